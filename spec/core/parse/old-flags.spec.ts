import { Command, command, option, parse, reopen } from "thrud";
import { breakingChanges, describe } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, words } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

const settings = { envPrefix: "APP", config: "app", abbreviations: true };
const App = commandWith({
  settings,
  options: {
    region: ["-r, --region <name>", { oldFlags: "-z, --zone" }],
    color: ["--color", { oldFlags: "--tint", default: true }],
    proxy: ["--[no-]proxy <url>", { oldFlags: "--via" }],
    tags: ["--tag <tag...>", { oldFlags: "--label" }],
  },
});

async function run(line, env = {}, config = {}) {
  const cwd = scratch({ "app.config.json": JSON.stringify(config) });
  let stderr = "";
  const values = await parse(App, words(line), { cwd, env, stderr: { write: (text) => (stderr += text) } });
  return { ...values, stderr: stderr.replaceAll(`${cwd}/`, "") };
}
const warning = (old, current) => `warning: ${old} is deprecated: use "${current}"\n`;

test.each([
  ["--region a", {}, {}, { region: "a", stderr: "" }],
  ["--zone a", {}, {}, { region: "a", stderr: warning('"--zone"', "--region") }],
  ["-za", {}, {}, { region: "a", stderr: warning('"-z"', "--region") }],
  ["--no-tint", {}, {}, { color: false, stderr: warning('"--no-tint"', "--no-color") }],
  ["--no-via", {}, {}, { proxy: false, stderr: warning('"--no-via"', "--no-proxy") }],
  ["--tag a --label b --label c", {}, {}, { tags: ["a", "b", "c"], stderr: warning('"--label"', "--tag") }],
  ["--t a", {}, {}, { tags: ["a"], stderr: "" }],
  ["", { APP_ZONE: "a" }, {}, { region: "a", stderr: warning('"APP_ZONE"', "APP_REGION") }],
  ["", { APP_ZONE: "a", APP_REGION: "b" }, {}, { region: "b", stderr: "" }],
  ["", {}, { zone: "a" }, { region: "a", stderr: warning('"zone" in app.config.json', "region") }],
  ["", {}, { noTint: true }, { color: false, stderr: warning('"noTint" in app.config.json', "no-color") }],
  ["", {}, { zone: "a", region: "b" }, { region: "b", stderr: expect.stringContaining('Only "region" counts') }],
])("%j with %j and the config %j", async (line, env, config, expected) => {
  expect(await run(line, env, config)).toMatchObject(expected);
});

test.each([["--help"], ["help --format man"], ["completion fish -- --"], ["--zoen a"]])(
  "%j does not show them",
  async (line) => {
    const { stdout, stderr } = await capture(line.startsWith("help") ? withSubcommand() : App, words(line));
    expect(stdout + stderr).toMatch(/region|unknown option/);
    expect(stdout + stderr).not.toMatch(/zone|tint|via\b|label/i);
  },
);

function withSubcommand() {
  class Base extends Command {
    @option("--region <name>", { oldFlags: "--zone" }) region;
  }
  @command("deploy")
  class Deploy extends Base {
    run() {
      this.context.say(this.region);
    }
  }
  @command("app", { subcommands: [Deploy] })
  @reopen("region", { oldFlags: "--area" })
  class Group extends Base {}
  return Group;
}

test.each(["deploy --zone a", "deploy --area a", "--area a deploy"])(
  "a group's old flags add to its subcommand's: %s",
  async (line) => {
    const { stdout, stderr } = await capture(withSubcommand(), words(line));
    expect([stdout, stderr.match(/deprecated/g).length]).toEqual(["a\n", 1]);
  },
);

test("a redeclared option stays the same option through its old flag", async () => {
  class Base extends Command {
    @option("--zone <name>") place;
  }
  @command("deploy")
  class Deploy extends Base {
    @option("--region <name>", { oldFlags: "--zone" }) place = undefined;
    run() {
      this.context.say(this.place);
    }
  }
  @command("app", { subcommands: [Deploy] })
  class Root extends Base {}
  expect((await capture(Root, words("--zone a deploy"))).stdout).toBe("a\n");
});

test("renaming breaks nothing until the old flags go", async () => {
  const versions = ["--zone", ["--region", { oldFlags: "--zone" }], "--region"];
  const [first, second, third] = await Promise.all(
    versions.map((x) => describe(commandWith({ settings, options: { x } }))),
  );
  expect(breakingChanges(first, second)).toEqual([]);
  expect(breakingChanges(second, third).map(({ message }) => message)).toEqual([
    "app: the flag --zone of --region was removed",
    'app: "env" of --region changed from "APP_ZONE" to "APP_REGION"',
  ]);
});

test.each([
  ["zone", '"oldFlags" names no flag'],
  ["--other", "--other is already a flag"],
])("%j is a mistake", async (oldFlags, text) => {
  const Wrong = commandWith({ options: { other: "--other", x: ["--x", { oldFlags }] } });
  expect((await capture(Wrong, [])).stderr).toContain(text);
});

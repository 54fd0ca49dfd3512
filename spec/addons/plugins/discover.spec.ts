import { Command, command } from "thrud";
import { describe } from "thrud/docs";
import { discover } from "thrud/plugins";
import { capture, verify } from "thrud/testing";
import { expect, test } from "vitest";
import { lines, words } from "../../helpers/commands.js";
import { executable, program, run, tool } from "../../helpers/processes.js";
import { tasks } from "../../helpers/runner.js";
import { project } from "../../helpers/scratch.js";

/** A module that says when it is loaded, and whose command says that it has run. */
const module = (name, decorators = "", members = "") =>
  executable(`import { Base } from "${"../".repeat(name.split("/").length)}base.js";
    console.error("(${name})");
    ${decorators} export default class extends Base { ${members} }`);
const RUN = 'run() { this.context.say([this.context.path.join(" "), this.stage, this.table].join()); }';

const place = program(
  `import { discover } from "thrud/plugins"; import { Base } from "../base.js";
  @command("app", { abbreviations: !!process.env.SHORT, subcommands: [discover(new URL("../commands/", import.meta.url))] })
  class App extends Base {
    @option("--color [when]") color; @option("--only <name...>", { greedy: true }) only;
    @command("own [word]") own(word) { console.log("declared", word); }
    @command("db reset") reset() { console.log("reset"); }
  }
  await start(App);`,
  {
    "base.js": executable('export class Base extends Command { @option("--stage <name>") stage = "dev"; }'),
    "outside.js": 'console.error("(outside)"); export default class { run() {} }',
    "commands/status.js": module("status", '@desc("Show it")', RUN),
    "commands/own.js": module("own", "", RUN),
    "commands/help.js": module("help", "", RUN),
    "commands/secret.mjs": module("secret", '@command("other", { hidden: true })', RUN),
    "commands/db/seed.js": module("db/seed", '@desc("Fill it")', `@argument("[table]") table; ${RUN}`),
    "commands/db/fresh.js": module(
      "db/fresh",
      "",
      'async run() { await this.context.invoke((await import("./named.js")).default); }',
    ),
    "commands/db/named.js": module("db/named", '@command("named")', RUN),
    "commands/cache/index.js": module("cache/index", '@desc("The cache")', RUN),
    "commands/cache/keys/drop.cjs":
      "exports.__esModule = true; exports.default = class { run() { console.log('dropped'); } };",
    "commands/broken.js": "export default class {",
    "commands/helper.js": "export const one = 1;",
    "commands/twice.js": "export default class { run() {} }",
    "commands/twice/index.js": "export default class { run() {} }",
    "commands/_private.js": module("_private", "", RUN),
    "commands/status.test.js": module("status.test", "", RUN),
    "commands/empty/notes.txt": "",
  },
);
const app = (line, env) => run(["app", ...words(line)], { ...place, env: { ...place.env, ...env } });
const loaded = (stderr) =>
  lines(stderr)
    .filter((line) => line.startsWith("("))
    .join("");

test.each([
  ["own status", "declared status", ""],
  ["--stage status db reset", "reset", ""],
  ["status --stage qa", "app status,qa,", "(status)"],
  ["--stage qa db seed status", "app db seed,qa,status", "(db/seed)"],
  ["db fresh --stage qa", "app db named,qa,", "(db/fresh)(db/named)"],
  ["secret", "app secret,dev,", "(secret)"],
  ["cache", "app cache,dev,", "(cache/index)"],
  ["cache keys drop", "dropped", "(cache/index)"],
  ["--color status", "app status,dev,", "(status)"],
  ["--only a b status", "app status,dev,", "(status)"],
  ["completion fish -- db s", "seed\tFill it", "(db/seed)"],
])("%j prints %j, and loads %j", async (line, stdout, modules) => {
  expect(await app(line)).toMatchObject({ exitCode: 0, stdout: `${stdout}\n`, stderr: modules.replaceAll(")", ")\n") });
});

test("an abbreviation loads what it could mean", async () => {
  const { stdout, stderr } = await app("s", { SHORT: "1" });
  expect([stdout, loaded(stderr)]).toEqual(["app status,dev,\n", "(secret)(status)"]);
});

test.each([
  ["../outside"],
  ["db/seed"],
  ["db", "../../outside"],
  ["..", "outside"],
  [`${place.cwd}/outside`],
  ["status.js"],
  ["status.test"],
  ["_private"],
  ["empty"],
  ["STATUS"],
  ["__proto__"],
])("%j is no command, and loads nothing", async (...line) => {
  const { exitCode, stderr } = await app(line);
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/^error: unknown command/)]);
});

test.each([
  ["statsu", 2, 'Did you mean "status"?'],
  ["broken", 1, `error: cannot load ${place.cwd}/commands/broken.js: Unexpected end of input`],
  ["helper", 1, 'helper.js has no command. Make a class its default export, or start its name with "_".'],
  [
    "twice",
    1,
    `"app twice" is a command of both ${place.cwd}/commands/twice.js and ${place.cwd}/commands/twice/index.js.`,
  ],
])("%j exits %i", async (line, exitCode, message) => {
  expect(await app(line)).toMatchObject({ exitCode, stderr: expect.stringContaining(message) });
});

test("help lists a level, and warns once of each that it cannot have", async () => {
  const { exitCode, stdout, stderr } = await app("--help");
  expect([exitCode, loaded(stderr)]).toEqual([0, "(cache/index)(secret)(status)"]);
  expect(stdout).toMatch(
    /Commands:\n {2}own \[word\]\n {2}db <command>\n {2}cache +The cache\n {2}status +Show it\n {2}help /,
  );
  expect(stderr.match(/^warning: .*?(broken|helper|twice)/gm)).toHaveLength(3);
  expect((await app("help db")).stdout).toMatch(/reset\n.*seed \[table\] +Fill it/s);
  expect((await app("help db seed")).stdout).toContain("Usage: app db seed [options] [table]");
});

test("generated docs have every one that loads", async () => {
  const { stdout, stderr } = await app("help --format json");
  expect(
    JSON.parse(stdout)
      .commands.map(({ path }) => path.slice(1).join(" "))
      .join(),
  ).toBe(",own,db,db reset,db fresh,db named,db seed,cache,cache keys,cache keys drop,secret,status");
  expect(stderr.match(/^warning/gm)).toHaveLength(3);
});

function appOn(files, settings = {}) {
  @command("app", { subcommands: [discover(`${project(files)}/commands`)], ...settings })
  class App extends Command {}
  return App;
}

test("verify reports what a run would only warn of, and each command's own mistakes", async () => {
  const App = appOn({
    "commands/good.js": "export default class { run() {} }",
    "commands/broken.js": 'throw new Error("no luck");',
    "commands/db/idle.js": "export default class Idle {}",
    "commands/short.js": executable('@command("short", { aliases: ["s"] }) export default class Short { run() {} }'),
    "commands/wrong.js": executable('export default class Wrong { @option("wrong") a; run() {} }'),
  });
  const { errors } = await verify(App).catch((error) => error);
  expect(errors.map(({ message }) => message).sort()).toEqual([
    expect.stringMatching(/^App: a command fails to load .*broken.js: no luck/),
    expect.stringContaining("Idle: it has nothing to run"),
    expect.stringContaining("Short: a found command cannot have these aliases"),
    expect.stringContaining('Wrong.a: "wrong" does not describe an option'),
  ]);
  const { stdout, stderr } = await capture(App, ["help", "--format", "markdown"]);
  expect([stdout, stderr]).toEqual([expect.stringContaining("app good"), expect.stringContaining("warning: Wrong.a")]);
});

test("a folder that is missing is reported, and a relative one is refused", async () => {
  expect((await capture(appOn({}), ["x"])).stderr).toMatch(/^warning: cannot load the commands in .*ENOENT/);
  await expect(verify(appOn({}))).rejects.toThrow("ENOENT");
  expect(() => discover("./commands")).toThrow('discover() cannot tell where "./commands" is.');
});

test("a default command finds its own", async () => {
  const folder = project({ "a#b %/seed.js": "export default class { run() { console.log('seeded'); } }" });
  @command("db", { subcommands: [discover(`${folder}/a#b %`)] })
  class Db {}
  const App = appOn({}, { subcommands: [Db], default: "db" });
  expect((await capture(App, ["seed"])).stdout).toBe("seeded\n");
  expect((await describe(App)).commands).toHaveLength(3);
});

test("under tsx a TypeScript module beats its compiled copy", async () => {
  const main = `import { command, start } from "thrud"; import { discover } from "thrud/plugins";
    await start(((App) => (command("app", { subcommands: [discover(new URL("commands", import.meta.url))] })(App), App))(class {}));`;
  const says = (word) => `export default class { run() { console.log("${word}"); } }`;
  const cwd = project({ "app.ts": main, "app.js": main, "commands/go.ts": says("ts"), "commands/go.js": says("js") });
  expect((await run([tool("tsx"), "app.ts", "go"], { cwd })).stdout).toBe("ts\n");
  expect((await run(["node", "app.js", "go"], { cwd })).stdout).toBe("js\n");
});

test("the runner finds tasks in a folder of JavaScript", async () => {
  const { said } = tasks(
    `import { discover } from "thrud/plugins";
    @command({ subcommands: [discover(new URL("./more/", import.meta.url))] })
    export default class { @command("all") @needs("db:seed") all() { console.log("all"); } }`,
    { "more/db/seed.js": 'export default class { run() { console.log("seed"); } }' },
  );
  expect([await said("all"), await said("db:seed"), await said("db seed")]).toEqual([
    ["seed", "all"],
    ["seed"],
    ["seed"],
  ]);
});

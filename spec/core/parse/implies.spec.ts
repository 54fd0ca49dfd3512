import { Command, command, decorate, include, option, parse, reopen, without } from "thrud";
import { breakingChanges, describe, toMarkdown } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, words } from "../../helpers/commands.js";

const App = commandWith({
  settings: { envPrefix: "APP" },
  options: {
    ci: ["--ci", { implies: { color: false, json: true, log: "ci.log", tags: ["ci"] } }],
    dev: ["--dev", { implies: { log: "dev.log", token: "hunter2" } }],
    color: ["--color", { default: true }],
    json: ["--json", { implies: { quiet: true }, conflicts: ["csv"] }],
    csv: "--csv",
    sheet: ["--sheet", { implies: { csv: true } }],
    quiet: ["--quiet", { implies: { json: true } }],
    log: ["--log <file>", { type: "path" }],
    tags: "--tag <tag...>",
    token: ["--token <token>", { secret: true }],
  },
});
const subclass = (...decorators) => decorate(class extends App {}, [command("app"), ...decorators]);

test.each([
  ["", {}, { color: true, json: false }],
  ["--no-ci", { APP_CI: "1" }, { color: true, json: false }],
  ["--ci", {}, { color: false, json: true, quiet: true, log: "/here/ci.log", tags: ["ci"] }],
  ["--color --ci --tag a --no-json", {}, { color: true, tags: ["a"], json: false, quiet: false }],
  ["--ci", { APP_COLOR: "yes" }, { color: true }],
  ["--ci --csv", {}, { csv: true, json: false, quiet: false }],
  ["--ci --dev", {}, { log: "/here/dev.log" }],
  ["--dev --ci", {}, { log: "/here/ci.log" }],
  ["--dev", { APP_CI: "1" }, { log: "/here/dev.log", color: false }],
])("%j with %j gives %j", async (line, env, values) => {
  expect(await parse(App, words(line), { env, cwd: "/here" })).toMatchObject(values);
});

test("an implied value is given: it satisfies required, has a source, and is held to the rules", async () => {
  const strict = await parse(subclass(reopen("token", { required: true })), [], { env: { APP_DEV: "1" } });
  expect([strict.token, strict.context.source("token")]).toEqual(["hunter2", "env"]);
  await expect(parse(App, words("--ci --sheet"))).rejects.toThrow(
    '"--json" (implied by "--ci") cannot be used with "--csv" (implied by "--sheet")',
  );
  expect((await capture(App, words("--ci --explain-options"))).stdout).toMatch(
    /--color = false\n +from: +implied by --ci/,
  );
});

test("each run gets its own copy, and a removed option keeps its default", async () => {
  (await parse(App, ["--ci"])).tags.push("more");
  expect(await parse(subclass(without("color")), ["--ci"])).toMatchObject({ tags: ["ci"], color: true });
});

test("it reaches into an included set, and up to a parent", async () => {
  class Output {
    @option("--plain", { implies: { color: false } }) plain = false;
    @option("--color") color = true;
  }
  @command("child")
  class Child extends Command {
    @include(Output) output;
    @option("--debug", { implies: { level: 3 } }) debug = false;
  }
  @command("app", { subcommands: [Child] })
  class Parent {
    @option("-v", { type: "count" }) level = 0;
  }
  const child = await parse(Parent, words("child --plain --debug"));
  expect([child.output.color, child.context.parent.level]).toEqual([false, 3]);
});

test.each([
  [{ colour: false }, 'a rule names "colour", which is no option or argument.'],
  [{ color: "no" }, "what it implies for --color must be true or false."],
  [{ tags: "a" }, "what it implies for --tag must be a list of values of type string."],
])("implying %j is a mistake", async (implies, message) => {
  await expect(parse(subclass(reopen("ci", { implies })), [])).rejects.toThrow(message);
});

test("help and generated docs show what is implied, but no secret", async () => {
  const { stdout } = await capture(App, ["-h"], { columns: 200 });
  expect(stdout).toContain("(implies: --no-color, --json, --log=ci.log, --tag=ci)");
  const description = await describe(App);
  expect(toMarkdown(description)).toContain("(implies: --log=dev.log, --token)");
  expect(stdout + JSON.stringify(description)).not.toContain("hunter2");
});

test("another implied value breaks scripts", async () => {
  const changes = breakingChanges(
    await describe(App),
    await describe(subclass(reopen("sheet", { implies: { quiet: true } }))),
  );
  expect(changes.map(({ message }) => message)).toEqual([
    'app: "implies" of --sheet for --csv changed from true to none',
    'app: "implies" of --sheet for --quiet changed from none to true',
  ]);
});

import { Command, command, option } from "thrud";
import { discover } from "thrud/plugins";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { words } from "../../helpers/commands.js";
import { project, scratch } from "../../helpers/scratch.js";

let conversions = 0;
const counted = (text) => ++conversions && text;

@command("app", { config: "app" })
class App extends Command {
  @option("--stage <name>", { type: counted }) stage = "dev";
  @option("--deploys <pair...>", { type: "pairs" }) deploys;
  @command("deploy", { aliases: ["d"] }) deploy() {
    this.context.say(this.stage);
  }
  @command("redeploy") redeploy() {
    return this.context.invoke(["deploy"]);
  }
  @command("db seed") seed() {
    this.context.say(this.stage);
  }
  @command("db reset") reset() {
    return this.context.invoke(["db", "seed"]);
  }
}

async function reading(table, line, Root = App) {
  const cwd = scratch({ "app.config.json": JSON.stringify(table) });
  const { stdout, stderr } = await capture(Root, words(line), { cwd });
  return [stdout.trim(), stderr.replaceAll(`${cwd}/app.config.json`, "FILE")];
}

const own = { stage: "own" };

test.each([
  [{ stage: "top", deploy: own }, "redeploy", "own"],
  [{ db: { stage: "group", seed: own } }, "db reset", "own"],
  [{ stage: "top", db: own }, "db reset", "own"],
  [{ redeploy: { stage: "caller" }, deploy: own }, "redeploy", "caller"],
  [{ db: { reset: { stage: "caller" }, seed: own } }, "db reset", "caller"],
  [{ stage: "top", deploy: own }, "redeploy --stage typed", "typed"],
])("with %j, the callee of %j has %j", async (table, line, stage) => {
  expect(await reading(table, line)).toEqual([stage, ""]);
});

test("a value that the file gives both caller and callee is converted once", async () => {
  conversions = 0;
  expect([await reading({ stage: "top" }, "redeploy"), conversions]).toEqual([["top", ""], 1]);
});

test.each([
  ["deplyo", "deploy", 'Did you mean "deploy"?'],
  ["d", "d", 'Did you mean "deploy"?'],
  ["db seed", "db seed", 'Write it as { "db": { "seed": { ... } } }.'],
  ["db:seed", "db seed", 'Write it as { "db": { "seed": { ... } } }.'],
  ["seed", "db seed", 'Write it as { "db": { "seed": { ... } } }.'],
  ["db.seed", "db seed", 'Write it as { "db": { "seed": { ... } } }.'],
])("the section %j is no section of %j, which is warned of", async (key, line, remedy) => {
  const warning = `warning: unknown section "${key}" in FILE\n  ${remedy}\n`;
  expect(await reading({ [key]: own }, line)).toEqual(["dev", warning]);
});

test("a pair without a plain value is named", async () => {
  expect((await reading({ deploys: { a: "1", b: null } }, "deploy"))[1]).toContain(
    'Expected one value for "b", not null.',
  );
});

test("a section within another is named in full", async () => {
  expect((await reading({ db: { sede: own } }, "db seed"))[1]).toContain(
    'section "db.sede" in FILE\n  Did you mean "seed"?',
  );
});

test.each([{ redeploy: own }, { deploys: { a: "b" } }, { d: "text" }, { "db seed": own }, { editor: own }])(
  "%j is not taken for a misnamed section",
  async (table) => {
    expect(await reading(table, "deploy")).toEqual(["dev", ""]);
  },
);

test("a key that is spelled as messages spell it is warned of", async () => {
  const warning =
    'warning: unknown key "db.seed.stage" in FILE\n  Write it as { "db": { "seed": { "stage": ... } } }.\n';
  expect(await reading({ "db.seed.stage": "own" }, "db seed")).toEqual(["dev", warning]);
});

const idle = "export default class { run() {} }";
const folder = project({ "env.js": idle, "cert/renew.js": idle, "stages.js": idle, "deplay.js": idle });

@command("app", { config: "app", subcommands: [discover(folder)] })
class Finding extends Command {
  @option("--stage <name>") stage;
  @option("--cert <file>") cert;
  @option("--env <pair...>", { type: "pairs" }) env;
  @option("--vars <pair...>", { type: "pairs" }) vars;
  @command("variables", { aliases: ["vars"] }) variables() {}
  @command("deploy") deploy() {
    this.context.say(JSON.stringify(this));
  }
}

test.each([{ env: own }, { cert: { renew: own } }, { stages: own }, { deplay: own }])(
  "%j is left to a command that is found in a folder",
  async (table) => {
    expect(await reading(table, "deploy", Finding)).toEqual(['{"env":{},"vars":{}}', ""]);
  },
);

test("a near miss is warned of among commands that are found, too", async () => {
  expect((await reading({ deplyo: own }, "deploy", Finding))[1]).toContain('Did you mean "deploy"?');
});

test("an alias, which names no section, does not hide an option's pairs", async () => {
  expect(await reading({ vars: own }, "deploy", Finding)).toEqual(['{"env":{},"vars":{"stage":"own"}}', ""]);
});

test("the remedy for a key within a section starts at the top of the file", async () => {
  expect((await reading({ db: { "seed.stage": "own" } }, "db seed"))[1]).toContain(
    'as { "db": { "seed": { "stage": ... } } }.',
  );
});

test("an object with none of the command's keys is left to other tools", async () => {
  expect(await reading({ db: { feed: { theme: "dark" } } }, "db seed")).toEqual(["dev", ""]);
});

test.each([
  [{ migrate: { database: "x" } }, '[database] is an argument of "app migrate"'],
  [{ migrate: { rows: 1 } }, '"app migrate" has no such option'],
  [{ migrate: { targte: 1 } }, 'Did you mean "target"?'],
  [{ migrate: { "//": "a note", target: 1 }, rows: 1, seed: { other: 1 } }, undefined],
])("%j: a key in the command's own section that it cannot use draws the warning %j", async (config, remedy) => {
  @command("app", { config: "app" })
  class App {
    @command("migrate [database]") @option("--target <n>") migrate() {}
    @command("seed") @option("--rows <n>") seed() {}
  }
  const cwd = scratch({ "app.config.json": JSON.stringify(config) });
  const { exitCode, stderr } = await capture(App, ["migrate"], { cwd });
  expect([exitCode, stderr]).toEqual([0, remedy ? expect.stringContaining(remedy) : ""]);
});

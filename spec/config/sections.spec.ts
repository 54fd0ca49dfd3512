import { Command, command, option } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { words } from "../support/commands.js";
import { scratch } from "../support/scratch.js";

let conversions = 0;
const counted = (text) => ++conversions && text;

@command("app", { config: "app", envPrefix: "APP" })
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

async function reading(table, line, env = {}) {
  const cwd = scratch({ "app.config.json": JSON.stringify(table) });
  const { stdout, stderr } = await capture(App, words(line), { cwd, env });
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

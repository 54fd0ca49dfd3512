import { expect, test } from "vitest";
import { lines } from "../../helpers/commands.js";
import { tasks } from "../../helpers/runner.js";

const SOURCE = `import { without } from "thrud";
@command("tasks", { config: "p" }) export default class extends Tasks {
  @option("--stage <name>") stage = "dev";
  @command("build") build() { console.log("build", this.stage); }
  @command("pack") @needs("build") pack() {}
  @command("deploy") @needs("pack") deploy() { console.log("deploy", this.stage); }
  @command("all") @needs("build", "deploy") all() {}
  @command("calls") async calls() { await this.invoke("build"); await this.invoke("deploy"); }
  @command("later") later() { return this.invoke("build"); }
  @command("web") @option("--zone <name>") web({ zone }) { console.log("web", zone); }
  @command("cdn") @option("--zone <name>") @needs("web") cdn({ zone }) { console.log("cdn", zone); }
  @command("count") @option("--limit <n>", { type: "integer", default: 3 }) count() {}
  @command("tell") @option("--limit <text>") @needs("count") tell() {}
  @command("plain") @without("stage") @needs("build") plain() {}
  @command("through") @needs("plain") through() {}
  @command("lint") lint() {}
  @command("check") @needs("build", "lint") check() {}
  @command("ship") @needs("build", "lint", "pack") ship() {}
  @command("db seed") seed() { console.log("seed", this.stage); }
  @command("db reset") @needs("seed") reset() { console.log("reset", this.stage); }
}`;
const prod = { stage: "prod" };

async function running(table, line) {
  const { stdout, stderr } = await tasks(SOURCE, {
    "p.config.json": JSON.stringify(table),
    "other.json": '{ "stage": "other" }',
    "empty.json": "{}",
  }).thrud(line);
  return [lines(stdout), stderr];
}

test.concurrent.each(["build deploy", "all", "calls"])(
  "in %j, a section that comes too late is warned of",
  async (line) => {
    expect(await running({ deploy: prod }, line)).toEqual([
      ["build dev", "deploy prod"],
      'warning: "build" is part of this run already, with another --stage, and does not run again for "pack"\n',
    ]);
  },
);

test.concurrent.each([
  [{ deploy: prod }, "deploy", ["build prod", "deploy prod"]],
  [{ deploy: prod, build: prod }, "all", ["build prod", "deploy prod"]],
  [{ deploy: prod, build: { stage: "qa" } }, "deploy", ["build prod", "deploy prod"]],
  [{ stage: "qa", build: prod }, "all", ["build prod", "deploy qa"]],
  [{ db: { stage: "qa", seed: prod } }, "db:reset", ["seed prod", "reset qa"]],
])("with %j, %j does %j without a warning", async (table, line, said) => {
  expect(await running(table, line)).toEqual([said, ""]);
});

test.concurrent.each([
  ["build later --stage prod", "build", "--stage", "later"],
  ["web cdn --zone eu", "web", "--zone", "cdn"],
  ["build deploy --config other.json", "build", "--stage", "pack"],
  ["build --stage qa pack --stage prod", "build", "--stage", "pack"],
  ["pack deploy --stage prod", "pack", "--stage", "deploy"],
  ["check ship --stage prod", "build", "--stage", "ship"],
  ["plain through --stage prod", "build", "--stage", "through"],
])("%j warns once that %j has another %s than %j", async (line, task, flag, needer) => {
  expect((await running({}, line))[1]).toBe(
    `warning: "${task}" is part of this run already, with another ${flag}, and does not run again for "${needer}"\n`,
  );
});

test.concurrent.each([
  "ship --stage prod",
  "ship --config other.json",
  "build deploy --stage dev",
  "check ship -- --stage prod",
  "check ship -- --config other.json",
  "web --zone eu cdn --zone eu",
  "later --stage prod",
  "through --stage prod",
  "ship --stage prod build --stage qa",
  "count tell --limit 3",
  "build deploy --no-config",
  "build deploy --config empty.json",
  "build --stage other deploy --config other.json",
  "check --config other.json deploy --config ./other.json",
])("%j loses no option, and draws no warning", async (line) => {
  expect((await running({}, line))[1]).toBe("");
});

test.concurrent.each([
  [prod, "check --stage qa deploy"],
  [{ ...prod, check: { stage: "qa" } }, "check deploy"],
  [prod, "build deploy --no-config"],
])("with %j, %j warns that the build is for another stage", async (table, line) => {
  expect((await running(table, line))[1]).toMatch(/^warning: "build" .* another --stage, .*\n$/);
});

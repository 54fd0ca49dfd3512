import { expect, test } from "vitest";
import { lines } from "../support/commands.js";
import { tasks } from "../support/runner.js";

const SOURCE = `@command("tasks", { config: "p" }) export default class extends Tasks {
  @option("--stage <name>") stage = "dev";
  @command("build") build() { console.log("build", this.stage); }
  @command("pack") @needs("build") pack() {}
  @command("deploy") @needs("pack") deploy() { console.log("deploy", this.stage); }
  @command("all") @needs("build", "deploy") all() {}
  @command("calls") async calls() { await this.invoke("build"); await this.invoke("deploy"); }
  @command("db seed") seed() { console.log("seed", this.stage); }
  @command("db reset") @needs("seed") reset() { console.log("reset", this.stage); }
}`;
const prod = { stage: "prod" };

async function running(table, line) {
  const { stdout, stderr } = await tasks(SOURCE, { "p.config.json": JSON.stringify(table) }).thrud(line);
  return [lines(stdout), stderr];
}

test.concurrent.each(["build deploy", "all", "calls"])(
  "in %j, a section that comes too late is warned of",
  async (line) => {
    expect(await running({ deploy: prod }, line)).toEqual([
      ["build dev", "deploy prod"],
      'warning: "build" is part of this run already, with another --stage, and does not run again for "deploy"\n',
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

import { Command, command, option, parse, reopen } from "thrud";
import { breakingChanges, describe } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

const withEnv = (env) =>
  commandWith({ options: { region: ["--region <name>", { env }] }, settings: { envFile: ".env" } });
const App = withEnv(["REGION", "ZONE"]);

test.each([
  [{ REGION: "a", ZONE: "b" }, "", "a"],
  [{ ZONE: "b" }, "", "b"],
  [{ REGION: "", ZONE: "b" }, "", "b"],
  [{}, "ZONE=b\nREGION=a", "a"],
  [{ ZONE: "b" }, "REGION=a", "b"],
  [{}, "", undefined],
])("of several variables, %j with the env file %j gives %j", async (env, file, region) => {
  expect((await parse(App, [], { env, cwd: scratch({ ".env": file }) })).region).toBe(region);
});

test("help lists them all, and --explain-options names the one that counted", async () => {
  expect((await capture(App, ["--help"])).stdout).toContain("(env: REGION, ZONE)");
  expect((await capture(App, ["--explain-options"], { env: { ZONE: "b" } })).stdout).toContain("variable ZONE");
});

test("a group's variables come before those that its subcommand inherits", async () => {
  class Base extends Command {
    @option("--region <name>", { env: ["REGION", "ZONE"] }) region;
  }
  @command("deploy")
  class Deploy extends Base {
    run() {}
  }
  @command("app", { subcommands: [Deploy] })
  @reopen("region", { env: ["A", "B"] })
  class Group extends Base {}
  expect((await capture(Group, ["deploy", "--help"])).stdout).toContain("(env: A, B, REGION, ZONE)");
});

test.each([
  ["ZONE", ["REGION", "ZONE"], 0],
  [["REGION", "ZONE"], "REGION", 1],
  [["REGION", "ZONE"], ["ZONE", "REGION"], 1],
])("going from %j to %j breaks %i things", async (before, after, count) => {
  expect(breakingChanges(await describe(withEnv(before)), await describe(withEnv(after)))).toHaveLength(count);
});

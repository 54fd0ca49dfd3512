import { Command, command, option, without } from "thrud";
import { asGenerator } from "thrud/generate";
import { verify } from "thrud/testing";
import { expect, test } from "vitest";
import { scratch } from "../../helpers/scratch.js";
import { generator, runIn } from "./support.js";

class Base extends Command {
  @option("--project <name>") project = "demo";
  @option("-n, --dry-run") dryRun = false;
}

const { Generator: Plain } = generator((files) => files.create("plain", "made"));

@command("readme")
class Readme extends asGenerator(Base) {
  async generate(files) {
    files.create("README", this.project);
    await this.context.invoke(Plain);
  }
}

@command("app", { subcommands: [Readme] })
class App extends Base {}

test.each([
  ["--project shop readme", {}, { README: "shop", plain: "made" }],
  ["-n readme", {}, {}],
  ["readme -n", {}, {}],
  ["readme --force", { README: "mine", plain: "mine" }, { README: "demo", plain: "made" }],
  ["readme --skip", { plain: "mine" }, { README: "demo", plain: "mine" }],
  ["readme --revoke", { README: "demo", plain: "made" }, {}],
])("a generator on the program's own base: %j turns %j into %j", async (line, before, after) => {
  const { stderr, tree } = await runIn(scratch(before), App, line);
  expect([stderr, tree]).toEqual(["", after]);
});

test("its options can be removed, and it has no mistakes", async () => {
  @without("revoke")
  class Final extends Readme {}
  expect((await runIn(scratch(), Final, "--revoke")).stderr).toContain('unknown option "--revoke"');
  expect((await runIn(scratch(), Final)).tree).toEqual({ README: "demo", plain: "made" });
  await verify(App, { warn: expect.unreachable });
});

test("the base has to be a Command", () => {
  expect(() => asGenerator(class {})).toThrow("asGenerator needs a class that extends Command.");
});

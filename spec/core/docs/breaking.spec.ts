import { command, decorate } from "thrud";
import { breakingChanges, describe } from "thrud/docs";
import { expect, test } from "vitest";
import { commandWith } from "../../helpers/commands.js";

const messages = async (before, after) =>
  breakingChanges(await describe(before), await describe(after)).map((change) => change.message);
const withOption = (x) => commandWith({ options: x ? { x, y: "-y" } : { y: "-y" } });

test.each([
  ["--x", undefined, "the option --x was removed"],
  ["-x, --xx", "--xx", "the flag -x of --xx was removed"],
  ["--x <a>", ["--x <a>", { required: true }], "--x is now required"],
  [undefined, ["--x <a>", { required: true }], "--x is now required"],
  [["--x <a>", { choices: ["a", "b"] }], ["--x <a>", { choices: ["a", "c"] }], "--x no longer accepts b"],
  ["--x <a>", ["--x <a>", { choices: ["a"] }], "--x now accepts only a"],
  ["--x <a>", ["--x <a>", { type: "url" }], '"type" of --x changed from "string" to "url"'],
  [["--x <a>", { default: "a" }], ["--x <a>", { default: "b" }], '"default" of --x changed from "a" to "b"'],
  ["--x [a]", "--x <a>", '"value" of --x changed from "optional" to "required"'],
  [["--x", { env: "X" }], "--x", '"env" of --x changed from "X" to none'],
  ["--x", ["--x", { conflicts: ["y"] }], "--x now conflicts with -y"],
  ["--x", ["--x", { requires: ["y"] }], "--x now needs -y"],
  [undefined, "--x <a>", undefined],
  ["--old <a>", ["--new, --old <b>", { desc: "Other", hidden: true, env: "X" }], undefined],
  [["--x <a>", { required: true, choices: ["a"] }], ["--x <a>", { default: "b", choices: ["a", "b"] }], undefined],
  [["--x", { default: false }], "--x", undefined],
])("from %j to %j: %s", async (before, after, message) => {
  expect(await messages(withOption(before), withOption(after))).toEqual(message ? [`app: ${message}`] : []);
});

test.each([
  [["a"], ["b"], "the command was removed"],
  [["a", { aliases: ["x"] }], ["a"], 'the alias "x" was removed'],
  [["a <x> [y]"], ["a <x>"], "the argument [y] was removed"],
  [["a [x]"], ["a <x>"], "<x> is now required"],
  [["a [x...]"], ["a [x]"], "[x...] now takes one word"],
  [["a <x>"], ["b <renamed> [more]", { aliases: ["a"] }], undefined],
])("from %j to %j: %s", async (before, after, message) => {
  const withMethod = (given) =>
    decorate(
      class {
        act() {}
      },
      [command("app")],
      { act: [command(...given)] },
    );
  expect(await messages(withMethod(before), withMethod(after))).toEqual(message ? [`app a: ${message}`] : []);
});

test.each([
  [{ formatVersion: 2 }, "Upgrade thrud"],
  [{ formatVersion: 1, commands: [{}] }, "no description"],
  ["{}", "no description"],
  [null, "no description"],
])("%j is refused", async (stored, text) => {
  const today = await describe(withOption());
  expect(() => breakingChanges(stored, today)).toThrow(text);
});

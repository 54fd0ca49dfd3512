import { decorate, parse, reopen } from "thrud";
import { breakingChanges, describe, toMan } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, lines, words } from "../../helpers/commands.js";

const App = commandWith({
  options: {
    color: ["-c, --color[=when]", { choices: ["always", "never"], implied: "always" }],
    backup: "--[no-]backup[=suffix]",
  },
  arguments: { files: "[files...]" },
});

test.each([
  ["--color never", { color: "always", files: ["never"] }],
  ["-c never", { color: "always", files: ["never"] }],
  ["--color=never a", { color: "never", files: ["a"] }],
  ["-cnever", { color: "never" }],
  ["--backup a", { backup: true, files: ["a"] }],
  ["--backup= a", { backup: "" }],
  ["--no-backup", { color: undefined, backup: false }],
])("%j gives %j", async (line, values) => {
  expect(await parse(App, words(line))).toMatchObject(values);
});

test("help and the man page show it, and Tab offers values only after the sign", async () => {
  expect((await capture(App, ["-h"])).stdout).toContain("-c, --color[=when]");
  expect(toMan(await describe(App))).toContain("\\-\\-color[=when]");
  const offered = async (...line) => lines((await capture(App, ["completion", "fish", "--", ...line])).stdout);
  expect(await offered("--color=n")).toEqual(["--color=never"]);
  expect(await offered("--color", "n")).toEqual([]);
});

test("a subclass can have it take the next word, which breaks scripts", async () => {
  const Sub = decorate(class extends App {}, [reopen("color", { flags: "-c, --color [when]" })]);
  expect(await parse(Sub, ["--color", "never"])).toMatchObject({ color: "never", files: [] });
  expect(breakingChanges(await describe(App), await describe(Sub))).toContainEqual(
    expect.objectContaining({ message: 'app: "attached" of --color changed from true to none' }),
  );
});

test("it cannot be greedy", async () => {
  const Greedy = commandWith({ options: { tags: ["--tag[=tag...]", { greedy: true }] } });
  await expect(parse(Greedy, [])).rejects.toThrow("App.tags: [=tag...] never takes the next word.");
});

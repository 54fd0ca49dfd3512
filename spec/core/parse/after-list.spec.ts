import { argument, Command, command, decorate, parse } from "thrud";
import { breakingChanges, describe } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, lines, words } from "../../helpers/commands.js";

const taking = (usage, settings = {}) =>
  commandWith({
    options: { force: "-f" },
    arguments: Object.fromEntries(
      words(usage).map((text) => [/\w+/.exec(text)[0], [text, settings[/\w+/.exec(text)[0]]]]),
    ),
  });

test.each([
  ["<src...> <dest>", "a b", { src: ["a"], dest: "b" }],
  ["<src...> <dest>", "a -f b -- -c d", { src: ["a", "b", "-c"], dest: "d", force: true }],
  ["[src...] <dest>", "a", { src: [], dest: "a" }],
  ["[src...] <dest>", "a b c", { src: ["a", "b"], dest: "c" }],
  ["<mode> <src...> <x> <y>", "m a b c", { mode: "m", src: ["a"], x: "b", y: "c" }],
  ["<mode> [src...] <x> <y>", "m a b c d e", { mode: "m", src: ["a", "b", "c"], x: "d", y: "e" }],
])("%s reads %j", async (usage, line, values) => {
  expect(await parse(taking(usage), words(line))).toMatchObject(values);
});

test("each word is cut and converted by the argument that it ends up in", async () => {
  const App = taking("<ids...> <name>", { ids: { type: "integer", split: "," } });
  expect(await parse(App, ["1", "2,3", "", "x,y"])).toMatchObject({ ids: [1, 2, 3], name: "x,y" });
});

test.each([
  ["<src...> <dest>", "a", "missing argument <dest>"],
  ["[src...] <x> <y>", "a", "missing argument <y>"],
  ["<src...> [dest]", "a", "App.dest: [dest] follows <src...>, which takes every word."],
  ["<src...> <x> <more...>", "a", "App.more: <more...> follows <src...>"],
  ["[a] [src...] <dest>", "a", "App.dest: <dest> follows [a], which is optional."],
])("%s refuses %j", async (usage, line, message) => {
  await expect(parse(taking(usage), words(line))).rejects.toThrow(message);
});

test("a method takes them, and a subclass can add one after its base's list", async () => {
  class Files extends Command {
    @argument("<files...>") files;
    @command("cp <src...> <dest>") cp(src, dest) {
      this.context.say(`${src} to ${dest}`);
    }
  }
  expect((await capture(Files, words("cp a b c"))).stdout).toBe("a,b to c\n");
  const Sub = decorate(class extends Files {}, [], { to: [argument("<to>")] });
  expect(await parse(Sub, words("a b c"))).toMatchObject({ files: ["a", "b"], to: "c" });
});

test.each([
  ["", ["in"]],
  ["in", ["in", "out"]],
  ["in in in", ["in", "out"]],
])("after %j, Tab offers %j", async (line, offered) => {
  const App = taking("<src...> <dest>", { src: { choices: ["in"] }, dest: { choices: ["out"] } });
  expect(lines((await capture(App, ["completion", "fish", "--", ...words(line), ""])).stdout)).toEqual(offered);
});

test("an argument that takes a word from the list breaks scripts, even with a default", async () => {
  const [old, now] = [taking("<src...>"), taking("<src...> <dest>", { dest: { default: "." } })];
  expect(breakingChanges(await describe(old), await describe(now)).map(({ message }) => message)).toEqual([
    "app: the number of arguments after the list changed from 0 to 1",
  ]);
});

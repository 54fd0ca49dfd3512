import { decorate, parse, reopen } from "thrud";
import { breakingChanges, describe, toMan } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, lines, words } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

const App = commandWith({
  settings: { config: "app", envPrefix: "APP", abbreviations: true },
  options: {
    color: "--[no-]color",
    wrap: ["-w, --wrap, -W, --no-wrap", { default: true }],
    fold: "--fold, -f, --no-fold, -F",
    proxy: ["-p, --[no-]proxy <url>", { default: "main", conflicts: ["direct"] }],
    direct: "--direct",
    size: ["--[no-]size <n>", { type: async (text) => text.length }],
    tags: ["--[no-]tag <tag...>", { default: ["all"] }],
    level: ["-v, --[no-]verbose", { type: "count" }],
  },
  arguments: { rest: "[rest...]" },
});
const cwd = scratch();

test.each([
  ["", { color: undefined, wrap: true, fold: false, proxy: "main", level: 0 }],
  ["--color", { color: true }],
  ["--color --no-color", { color: false }],
  ["--no-col", { color: false }],
  ["--no-wrap", { wrap: false }],
  ["-Wf", { wrap: false, fold: true }],
  ["-Ww -fF", { wrap: true, fold: false }],
  ["--no-proxy a", { proxy: false, rest: ["a"] }],
  ["--no-proxy -p a", { proxy: "a" }],
  ["--no-proxy --direct", { proxy: false, direct: true }],
  ["--no-size", { size: false }],
  ["--no-tag", { tags: [] }],
  ["--tag a --no-tag --tag b", { tags: ["b"] }],
  ["-vv --no-verbose -v", { level: 1 }],
])("%j gives %j", async (line, values) => {
  expect(await parse(App, words(line), { cwd, env: {} })).toMatchObject(values);
});

test.each([
  ["--no-proxy=a", "--no-proxy takes no value."],
  ["--no-config=a", '"--no-config" takes no file'],
  ["--proxy", "needs a value"],
])("%s is refused", async (line, text) => {
  expect(await capture(App, [line], { cwd })).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(text) });
});

test.each([
  ['{ "proxy": false, "no-color": true, "tag": false }', "", { proxy: false, color: false, tags: [] }],
  ['{ "noProxy": true, "no-wrap": true }', "", { proxy: false, wrap: false }],
  ['{ "no-proxy": false }', "", { proxy: "main" }],
  ['{ "proxy": "false" }', "", { proxy: "false" }],
  ['{ "proxy": "a" }', "--no-proxy", { proxy: false }],
  ["{ broken", "--no-config", { proxy: "main" }],
])("the file %s with %j gives %j", async (content, line, values) => {
  const cwd = scratch({ "app.config.json": content });
  expect(await parse(App, words(line), { cwd, env: {} })).toMatchObject(values);
});

test("--no-config beats the variable, and gives way to a program's own --config", async () => {
  expect((await parse(App, ["--no-config"], { env: { APP_CONFIG: "missing.json" } })).proxy).toBe("main");
  const Own = commandWith({ settings: { config: "app" }, options: { config: "--config" } });
  expect((await parse(Own, ["--config", "--no-config"], { cwd })).config).toBe(false);
});

test("new flags on a subclass replace the form", async () => {
  const Sub = decorate(class extends App {}, [
    reopen("color", { flags: "--color" }),
    reopen("proxy", { default: false }),
  ]);
  expect(await parse(Sub, [], { cwd })).toMatchObject({ color: false, proxy: false });
});

test("help, the man page and Tab show each form", async () => {
  const { stdout } = await capture(App, ["-h"]);
  for (const term of ["--[no-]color", "-f, --fold, -F, --no-fold", "-p, --[no-]proxy <url>", "--[no-]config <file>"]) {
    expect(stdout).toContain(term);
  }
  expect(toMan(await describe(App))).toContain("\\-\\-[no\\-]proxy <url>");
  const offered = lines((await capture(App, ["completion", "bash", "--", "app --", "--"])).stdout);
  expect(offered).toEqual(expect.arrayContaining(["--no-color", "--no-proxy", "--no-fold"]));
  expect(offered).not.toContain("--no-direct");
});

test.each([
  ["--x", "--[no-]x", ['"default" of --x changed from false to none']],
  ["--x", ["--[no-]x", { default: false }], []],
  ["--x", "--x, --no-x", []],
  ["--x <a>", "--[no-]x <a>", []],
  ["--[no-]x <a>", "--x <a>", ["the flag --no-x of --x was removed"]],
])("from %j to %j breaks %j", async (before, after, messages) => {
  const [old, now] = await Promise.all([before, after].map((x) => describe(commandWith({ options: { x } }))));
  expect(breakingChanges(old, now).map(({ message }) => message.slice("app: ".length))).toEqual(messages);
});

import { homedir } from "node:os";
import { parse } from "thrud";
import { expect, test } from "vitest";
import { commandWith, words } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

const App = commandWith({
  settings: { config: "app" },
  options: {
    dir: ["--dir <path>", { type: "path", env: "DIR" }],
    log: ["--log [file]", { type: "path", implied: "app.log" }],
    cache: ["--cache <path>", { type: "path", default: "~/.cache" }],
  },
  arguments: { files: ["[files...]", { type: "path" }] },
});
const HOME = scratch({ "mine.json": '{ "dir": "~/from-file", "log": true }' });

test.each([
  ["--log", {}, { log: "/here/app.log", cache: `${HOME}/.cache` }],
  ["--dir=~/notes", {}, { dir: `${HOME}/notes` }],
  ["--dir=~//etc", {}, { dir: `${HOME}/etc` }],
  ["--dir=~", {}, { dir: HOME }],
  ["--dir=./~", {}, { dir: "/here/~" }],
  ["--dir=~other/a", {}, { dir: "/here/~other/a" }],
  ["~ ~/a a~ -", {}, { files: ["/here/~", `${HOME}/a`, "/here/a~", "-"] }],
  ["", { DIR: "~/notes" }, { dir: `${HOME}/notes` }],
  ["--config=~/mine.json", {}, { dir: `${HOME}/from-file`, log: "/here/app.log" }],
  ["--dir=~/notes", { HOME: undefined }, { dir: `${homedir()}/notes` }],
])("%j with %j gives absolute paths", async (line, env, values) => {
  expect(await parse(App, words(line), { cwd: "/here", env: { HOME, ...env } })).toMatchObject(values);
});

import { Command, command, option, parse } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, words } from "../../helpers/commands.js";

const options = {
  force: "-f, -F, --force, --yes",
  one: "-1",
  name: "-n, --name <text>",
  color: "--color [when]",
  noVerify: "--no-verify",
  only: ["--only <name...>", { split: ",", default: ["all"] }],
  level: ["-v", { type: "count" }],
  token: ["-t, --token <token>", { secret: true, type: (text) => Promise.reject(new Error(`bad ${text}`)) }],
};
const App = commandWith({ options, arguments: { rest: "[rest...]" } });

test.each([
  ["--yes -F", { force: true }],
  ["--no-yes", { force: false }],
  ["-f=OFF", { force: false }],
  ["--force=Yes", { force: true }],
  ["--no-force=false", { force: true }],
  ["--force false", { force: true, rest: ["false"] }],
  ["--no-verify --verify", { noVerify: false }],
  ["-1 -2 -.5 --- -", { one: true, rest: ["-2", "-.5", "---", "-"] }],
  [["- a", "-- b", ""], { rest: ["- a", "-- b", ""] }],
  ["--color", { color: true }],
  ["--color -- x", { color: true, rest: ["x"] }],
  ["--only=", { only: [] }],
  ["-vfv -v", { level: 3, force: true }],
  ["-names", { name: "ames" }],
  ["-n==x", { name: "=x" }],
  ["—other help", { rest: ["—other", "help"] }],
  ["completion of bash", { rest: ["completion", "of", "bash"] }],
])("%j gives %j", async (line, values) => {
  expect(await parse(App, words(line))).toMatchObject(values);
});

test.each([
  ["-force", "unknown-option", 'Did you mean "--force"?'],
  ["-name x", "unknown-option", 'Did you mean "--name"?'],
  ["-name=x", "unknown-option", 'Did you mean "--name"?'],
  ["-no-force", "unknown-option", 'Did you mean "--no-force"?'],
  ["–-name=x", "unknown-option", 'Did you mean "--name"?'],
  ["--no-forse", "unknown-option", 'Did you mean "--no-force"?'],
  ["--no-name", "unknown-option", '"--no-name"'],
  ["--constructor", "unknown-option", '"--constructor"'],
  ["--name -- x", "missing-value", "--name=--"],
  ["-fn", "missing-value", '"-n" needs a value'],
  [["--\x1b[2J\u202e"], "unknown-option", '"--\\x1b[2J\\u202e"'],
])("%j is %s", async (line, code, text) => {
  const { error, stderr, exitCode } = await capture(App, words(line));
  expect([exitCode, error.code]).toEqual([2, code]);
  expect(stderr).toContain(text);
});

test.each([
  "--tokn=hunter2",
  "-xhunter2",
  "—token=hunter2",
  "--token hunter2",
  "--token -hunter2",
  "--name --token=hunter2",
  "--name -thunter2",
])("%s does not echo the secret", async (line) => {
  const { stderr, error, exitCode } = await capture(App, words(line));
  expect(exitCode).toBe(2);
  expect(stderr + JSON.stringify(error) + error.cause).not.toContain("hunter2");
});

test("a long word is cut short", async () => {
  const { stderr } = await capture(App, [`--${"x".repeat(1_000_000)}`]);
  expect(stderr).toContain('xxx..."');
  expect(stderr.length).toBeLessThan(200);
});

test("a million words parse", async () => {
  const argv = Array.from({ length: 1_000_000 }, (_, index) => ["a", "--only=b", "-v", "-f"][index % 4]);
  const { rest, only, level } = await parse(App, argv);
  expect([rest.length, only.length, level]).toEqual([250_000, 250_000, 250_000]);
  expect((await capture(commandWith({}), argv)).error.code).toBe("unexpected-argument");
});

const tail = "-- [tail...]";
test.each([
  [{ passthrough: true }, {}, "a -- -f", { rest: ["a", "--", "-f"], force: false }],
  [{ passthrough: true }, {}, "-f -- -x --help", { rest: ["-x", "--help"], force: true }],
  [{ passthrough: true }, { tail }, "a -f -- b -- c", { rest: ["a", "-f"], tail: ["b", "--", "c"] }],
  [{ doubleDash: "options" }, {}, "a -- -f b -- -f", { rest: ["a", "b", "-f"], force: true }],
  [{ doubleDash: "options" }, { tail }, "-- -f -- x", { rest: [], force: true, tail: ["x"] }],
  [{ abbreviations: true }, {}, "--na x --no-f", { name: "x", force: false }],
  [{ autoShort: true }, {}, "-c x -o a", { color: "x", noVerify: true, rest: ["a"] }],
])("with %j and %j, %j gives %j", async (settings, more, line, values) => {
  expect(
    await parse(commandWith({ options, arguments: { rest: "[rest...]", ...more }, settings }), words(line)),
  ).toMatchObject(values);
});

test.each([
  ["--tag a b deploy", "a,b"],
  ["--tag deploy deploy", "deploy"],
  ["deploy --tag a deploy", "a,deploy"],
])("a greedy list stops where a word names a subcommand: %s", async (line, tags) => {
  class Tagged extends Command {
    @option("--tag <tag...>", { greedy: true }) tags;
    @command("deploy") deploy() {
      this.context.say(this.tags.join());
    }
  }
  expect((await capture(Tagged, words(line))).stdout).toBe(`${tags}\n`);
});

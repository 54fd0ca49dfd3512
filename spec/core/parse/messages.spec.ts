import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith } from "../../helpers/commands.js";
import { shell } from "../../helpers/processes.js";

const App = commandWith({
  options: {
    port: ["--port <n>", { type: "integer" }],
    stage: ["--stage <name>", { choices: ["dev"] }],
    force: "--force",
    name: "--name <text>",
  },
});

test.each([
  ["--port=80 ", "It ends with a space. Expected a whole number"],
  ["--port= 80", "It starts with a space."],
  ["--port=80\r", "It ends with a carriage return"],
  ["--port=8\u00a0000", "It holds the invisible character U+00A0."],
  ["--stage=\u200bdev", "It holds the invisible character U+200B. Choose from: dev."],
  ["--stage=“dev”", "It has curly quotes"],
  ["--force='true'", "Its quotes are part of it."],
  ["--port=\u22121", "It has a typographic dash"],
  ["--port=８０", "It has full-width characters."],
  ["--force ", "It ends with a space."],
  [" ", "It is only spaces."],
  ["--port=x", "\n  Expected a whole number"],
])("the error for %j names what cannot be seen", async (word, text) => {
  expect(await capture(App, [word])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(text) });
});

test.each(["-x", "-a b", "-$HOME;*", "--it's", '-"q"!'])("the remedy for the value %j can be pasted", async (value) => {
  const { error } = await capture(App, ["--name", value]);
  const pasted = await shell(`printf '%s\\n' ${error.remedy.split("write ")[1]}`);
  expect(pasted.stdout).toBe(`--name=${value}\n`);
});

test.each([`-${"x".repeat(100)}`, "-a\nb"])(
  "a value that cannot be shown as it is stays out of the remedy",
  async (value) => {
    expect((await capture(App, ["--name", value])).error.remedy).toMatch(/write --name=<text>$/);
  },
);

test.each([
  [
    [],
    'missing options "--user" and "--host" and argument <file> for "app"\n  Give --user <name>.\n  Give --host <name>, or set HOST.',
    "user",
  ],
  [["--user=a", "b"], 'missing option "--host" for "app"\n  Give it with --host <name>, or set HOST.', "host"],
])("all that is missing from %j is named at once", async (line, text, key) => {
  const Login = commandWith({
    options: { user: ["--user <name>", { required: true }], host: ["--host <name>", { required: true, env: "HOST" }] },
    arguments: { file: "<file>" },
  });
  expect(await capture(Login, line)).toMatchObject({ stderr: expect.stringContaining(text), error: { key } });
});

test.each([
  ["--port abc", "Expected a whole number.\n"],
  ["--port 9007199254740993", "Expected a whole number from -9007199254740991 to 9007199254740991.\n"],
  ["use --force here", "If it is an argument, put -- before it.\n"],
  ["--tag", "Give one: --tag <tag>\n"],
])("%j gets the remedy %j", async (line, remedy) => {
  const Talker = commandWith({
    options: { port: ["--port <n>", { type: "integer" }], tags: "--tag <tag...>" },
    arguments: { text: "[words...]" },
  });
  expect((await capture(Talker, line.split(" "))).stderr).toContain(remedy);
});

import { ConfigError, parse } from "thrud";
import { breakingChanges, describe, toMan } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith } from "../../helpers/commands.js";
import { program, run } from "../../helpers/processes.js";
import { tasks } from "../../helpers/runner.js";
import { scratch } from "../../helpers/scratch.js";

const App = commandWith({
  settings: { envFile: ".env", envPrefix: "APP", config: "app" },
  options: { port: ["--port <n>", { type: "integer" }], name: "--name <text>" },
});
const holding = (content, more) => scratch({ ".env": content, ...more });

test.each([
  ["A=1\nB=two words", { A: "1", B: "two words" }],
  ["\ufeffA=1\r\n\r\n# note\r\nB=2\r\n", { A: "1", B: "2" }],
  [Buffer.from("\ufeffA=é\r\n", "utf16le"), { A: "é" }],
  ["  export A = 1  # note\nexport=2\nA=3", { A: "3", export: "2" }],
  ["A=p#ss\nB=#fff\nC= # note\nD=\nE=a=b", { A: "p#ss", B: "#fff", C: "", D: "", E: "a=b" }],
  ["A=' $B \\n' # note\nB=`it's \"so\"`\nC=it's", { A: " $B \\n", B: 'it\'s "so"', C: "it's" }],
  ['A="a\\nb \\"c\\" \\\\ \\d"\nB="one\r\n# two"', { A: 'a\nb "c" \\ \\d', B: "one\n# two" }],
  ["", {}],
])("file %# is read", async (content, env) => {
  expect((await parse(App, [], { cwd: holding(content), env: {} })).context.env).toEqual(env);
});

test.each([
  ["A=1\nhunter2\nB=2", "line 2: the line sets no variable"],
  ["\r\n\r\nA: hunter2", "line 3: the line sets no variable"],
  ['A="hunter2\nB=2', "line 1: the quotes round the value of A do not pair up"],
  ['X=1\nA="hunter2\nB="2"', "line 2: the quotes round the value of A do not pair up"],
  ["A=“hunter2”", "line 1: the value of A starts with a curly quote"],
  [Buffer.from("A=1\nB=hunter2é", "latin1"), "line 2: it is not valid UTF-8"],
])("bad file %# is named with its line, and help still works", async (content, text) => {
  const cwd = holding(content);
  const { exitCode, stderr } = await capture(App, [], { cwd });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(`cannot read env file ${cwd}/.env, ${text}`)]);
  expect(stderr).not.toContain("hunter2");
  await expect(parse(App, [], { cwd })).rejects.toBeInstanceOf(ConfigError);
  expect((await capture(App, ["-h"], { cwd })).stdout).toContain("Variables that are not set are read from .env.");
});

test("it lies beneath the real environment and above the config file, and leaks into no other run", async () => {
  const cwd = holding("APP_PORT=1\nAPP_NAME=file\nAPP_CONFIG=a.json", { "a.json": '{ "port": 2, "name": "config" }' });
  const env = { APP_NAME: "real" };
  expect(await parse(class extends App {}, [], { cwd, env })).toMatchObject({ port: 1, name: "real" });
  expect((await parse(App, [], { cwd, env: { APP_NAME: "" } })).name).toBe("config");
  await parse(App, [], { cwd });
  expect([env, process.env.APP_PORT]).toEqual([{ APP_NAME: "real" }, undefined]);
});

test("an error names the file, and a missing file or a folder is none", async () => {
  const cwd = holding("APP_PORT=x");
  await expect(parse(App, [], { cwd })).rejects.toThrow(`(from "APP_PORT" in ${cwd}/.env)`);
  for (const files of [{}, { ".env/bin/python": "" }]) {
    expect((await capture(App, [], { cwd: scratch(files) })).exitCode).toBe(0);
  }
});

test("start sets the process's variables, for constructors and git-style programs too", async () => {
  const place = program(
    `@command("app", { envFile: ".env", external: true }) class App {
      seen = process.env.WHO;
      @command("own") own() { console.log(this.seen); }
    }
    await start(App);`,
    { ".env": "WHO=me", "bin/app-other": "#!/bin/sh\necho $WHO" },
  );
  for (const word of ["own", "other"]) expect((await run(["app", word], place)).stdout).toBe("me\n");
});

test("the runner reads it beside the task file, for sh too", async () => {
  const { cwd, said } = tasks(
    `@command({ envFile: ".env" }) export default class extends Tasks {
      @command("show") async show() { await this.sh\`echo $A $B $C\`; }
    }`,
    { ".env": "A=file\nB=file\nC=file", "below/.env": "A=wrong" },
  );
  expect(await said("show C=typed", { cwd: `${cwd}/below`, env: { B: "real" } })).toEqual(["file real typed"]);
});

test("generated docs name it, and losing it breaks scripts", async () => {
  const [old, now] = await Promise.all(
    [{ envFile: ".env" }, {}].map((settings) => describe(commandWith({ settings }))),
  );
  expect(toMan(old)).toContain("are read from .env.");
  expect(breakingChanges(old, now).map(({ message }) => message)).toEqual([
    'app: "envFile" of the program changed from ".env" to none',
  ]);
});

import { text } from "node:stream/consumers";
import { Command, MissingOptionError, onError, option, required, resume } from "thrud";
import { ask, confirm, page, password, progress, select, spinner, status, style, table } from "thrud/terminal";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { launch, program } from "../../helpers/processes.js";

const running = (work, settings) =>
  capture(
    class extends Command {
      async run() {
        const result = await work(this.context);
        if (result !== undefined) this.context.say(JSON.stringify(result));
      }
    },
    [],
    settings,
  );

test("each prompt takes one line of stdin, asks on stderr, and leaves the rest", async () => {
  const choices = ["a", { value: "b", label: "Bee" }];
  const { stdout, stderr } = await running(
    async (context) => [
      await ask(context, "Name?"),
      await password(context, "Key?"),
      await confirm(context, "Sure?"),
      await select(context, "Which?", choices),
      await text(context.stdin),
    ],
    { stdin: "Zoë\r\nhunter2\nY\nBee\nthe rest" },
  );
  expect(JSON.parse(stdout)).toEqual(["Zoë", "hunter2", true, "b", "the rest"]);
  expect(stderr).toBe("Name?\nKey?\nSure? (yes or no)\nWhich? (a, b)\n");
});

test.each([
  ["", (context) => ask(context, "?", { default: "d" }), '"d"\n'],
  ["\n", (context) => confirm(context, "?", { default: false }), "false\n"],
  ["last", (context) => ask(context, "?"), '"last"\n'],
  ["-80\n", (context) => ask(context, "?", { type: "integer" }), "-80\n"],
  ["--help\n", (context) => ask(context, "?"), '"--help"\n'],
  ["\n", (context) => ask(context, "?", { type: "integer", default: 0 }), "0\n"],
  ["2\n", (context) => ask(context, "?", { type: "integer", choices: [1, 2] }), "2\n"],
  ["a b\n", (context) => ask(context, "?", { type: async (text) => text.split(" ") }), '["a","b"]\n'],
  ["/a/../b\n", (context) => ask(context, "?", { type: "path" }), '"/b"\n'],
  ["", (context) => select(context, "?", ["a", "b"], { default: "b" }), '"b"\n'],
])("with stdin %j, %s gives %j", async (stdin, work, stdout) => {
  expect((await running(work, { stdin })).stdout).toBe(stdout);
});

test.each([
  ["", (context) => confirm(context, "Delete?"), 'no answer to "Delete?"'],
  ["maybe\n", (context) => confirm(context, "Delete?", { default: true }), 'invalid answer "maybe"'],
  ["c\n", (context) => select(context, "?", ["a", "b"]), "Answer with: a, b."],
  ["1.5\n2\n", (context) => ask(context, "?", { type: "integer", default: 1 }), "Expected a whole number"],
  ["prdo\n", (context) => ask(context, "?", { choices: ["dev", "prod"] }), 'dev, prod.\n  Did you mean "prod"?'],
  ["x\n", (context) => ask(context, "?", { type: () => Promise.reject(new Error("Too short.")) }), "Too short."],
  ["", (context) => password(context, "Key?"), 'no answer to "Key?"'],
])("with stdin %j, %s fails", async (stdin, work, message) => {
  expect(await running(work, { stdin })).toMatchObject({
    exitCode: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("an open, silent pipe does not hang a prompt", async () => {
  const place = program(`import { ask } from "thrud/terminal";
    await start(class extends Command { async run() { console.log(await ask(this.context, "?"), await ask(this.context, "?", { default: "d", wait: 50 })); } });`);
  const { child, done } = launch(["app"], { ...place, input: null });
  child.stdin.write("first\n");
  expect(await done).toMatchObject({ exitCode: 0, stdout: "first d\n" });
});

test("a handler asks for a missing option and resumes", async () => {
  class App extends Command {
    @option("--port <n>", { type: "integer" }) @required port;
    @onError(MissingOptionError) async askFor(error) {
      return resume(await ask(this.context, `${error.flag}?`));
    }
    run() {
      this.context.say(`${this.port + 1}`);
    }
  }
  expect(await capture(App, [], { stdin: "80\n" })).toMatchObject({ exitCode: 0, stdout: "81\n", stderr: "--port?\n" });
});

test("progress is plain lines on stderr", async () => {
  const counted = await running((context) =>
    progress(context, "Copy", 1000, (bar) => {
      for (let n = 0; n < 250; n++) bar.advance();
      return "result";
    }),
  );
  expect(counted).toMatchObject({
    stdout: '"result"\n',
    stderr: "Copy...\nCopy: 100/1000\nCopy: 200/1000\nCopy: done\n",
  });
  const failed = await running((context) => spinner(context, "Fetch", () => Promise.reject("no")));
  expect(failed).toMatchObject({ exitCode: 1, stderr: "Fetch...\nFetch: failed\nerror: no\n" });
});

test("a table lines up in cells, and its cells stay text", async () => {
  const { stdout } = await running(async (context) => {
    await table(
      context,
      [
        ["日本", 5, "a\nb"],
        ["x", 1200],
      ],
      { head: ["Name", "N", "Note"] },
    );
    await page(context, "after");
  });
  expect(stdout).toBe("Name     N  Note\n日本     5  a\\nb\nx     1200\nafter\n");
});

test("status lines align, keep their order without being awaited, and stay text", async () => {
  const { stdout } = await running(async (context) => {
    status(context, "create", "a.ts");
    context.say("between");
    await status(context, "作成", "one\ntwo\x1b[2J\n");
    await status(context, "reinitialised", "b");
  });
  expect(stdout).toBe("      create  a.ts\nbetween\n        作成  one\n              two\\x1b[2J\nreinitialised  b\n");
});

test.each([
  [{}, "x x", "skip"],
  [{ FORCE_COLOR: "0" }, "x x", "skip"],
  [{ FORCE_COLOR: "1" }, "\x1b[1mx\x1b[22m \x1b[91mx\x1b[39m", "\x1b[1;33mskip\x1b[22;39m"],
  [{ FORCE_COLOR: "3" }, "\x1b[1mx\x1b[22m \x1b[38;2;255;0;0mx\x1b[39m", "\x1b[1;33mskip\x1b[22;39m"],
])("style and status follow the run's environment: %j", async (env, styled, verb) => {
  const work = async (context) => {
    const chalk = await style(context);
    context.say(`${chalk.bold("x")} ${chalk.hex("#ff0000")("x")}`);
    await status(context, "skip", "a", "yellow");
  };
  expect((await running(work, { env })).stdout).toBe(`${styled}\n        ${verb}  a\n`);
});

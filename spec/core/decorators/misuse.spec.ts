import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { run } from "../../helpers/processes.js";
import { project, write } from "../../helpers/scratch.js";

const CASES = [
  ["class App { @option force = false; run() {} }", "App.force: @option has to be called. Write @option(...)."],
  ["class App { @argument name; run() {} }", "App.name: @argument has to be called."],
  ["class App { @reflected.option force = false; run() {} }", "App.force: @option has to be called."],
  ['class App { @option("--a <a>") @defaultTo a; run() {} }', "App.a: @defaultTo has to be called."],
  ["class App { @include set; run() {} }", "App.set: @include has to be called."],
  ["class App { @command go() {} }", "App.go: @command has to be called."],
  ["class App { @reflected.command go() {} }", "App.go: @command has to be called."],
  ['class App { @command("go") @desc go() {} }', "App.go: @desc has to be called."],
  ["class App { @onError handle() {} run() {} }", "App.handle: @onError has to be called."],
  ["class App { @helpSection more() {} run() {} }", "App.more: @helpSection has to be called."],
  ["@command class App { run() {} }", "App: @command has to be called."],
  ["@without class App { run() {} }", "App: @without has to be called."],
  ['@command class Sub {} @command("app", { subcommands: [Sub] }) class App {}', "Sub: @command has to be called."],
  ['class App { @option("--a <a>") @required() a; run() {} }', "App.a: @required takes no arguments."],
  ['class App { @option("--a <a>") @required(true) a; run() {} }', "App.a: @required takes no arguments."],
  ["class App { @before() first() {} run() {} }", "App.first: @before takes no arguments."],
  ["class App { @after(() => {}) last() {} run() {} }", "App.last: @after takes no arguments."],
  ["class App { @required run() {} }", "App.run: @required cannot go on a method."],
];

describe.each([false, true])("with experimentalDecorators %s", (experimentalDecorators) => {
  test("a decorator that is called, or left bare, by mistake is named with its place", async () => {
    const source = `import { after, argument, before, command, defaultTo, desc, helpSection, include, onError, option,
        required, without } from "thrud";
      import * as reflected from "thrud/reflect";
      import { capture } from "thrud/testing";
      const said = [];
      ${CASES.map(([code]) => `{ ${code}; said.push((await capture(App, [])).stderr); }`).join("\n")}
      console.log(JSON.stringify(said));`;
    const tsconfigRaw = { compilerOptions: { experimentalDecorators } };
    const { code } = transformSync(source, { loader: "ts", target: "es2022", keepNames: true, tsconfigRaw });
    const { stdout, stderr } = await run([process.execPath, "app.js"], { cwd: write(project(), { "app.js": code }) });
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toEqual(CASES.map(([, message]) => expect.stringContaining(`error: ${message}`)));
  });
});

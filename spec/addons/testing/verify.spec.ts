import { argument, command, decorate, defaultTo, desc, include, lazy, option, reopen } from "thrud";
import { file } from "thrud/tasks";
import { capture, verify } from "thrud/testing";
import { expect, test } from "vitest";
import { program, run } from "../../helpers/processes.js";

function programWith(decorators, members) {
  class App {
    run() {}
    act() {}
  }
  return decorate(App, decorators, members);
}

const Options = decorate(class Shared {}, [], { a: [option("--a", { hiden: true })] });
const Bodiless = decorate(class Idle {}, [command("idle")]);
const load = async () => ({ default: programWith([], {}) });

test.each([
  [[desc("a"), desc("b")], {}, "App: @desc is there twice"],
  [[], { a: [option("--a <a>"), defaultTo("x"), defaultTo("y")] }, "App.a: @defaultTo is there twice"],
  [
    [],
    { act: [command("a"), command("b")] },
    "App.act: @command is there twice, and only one counts. For another name",
  ],
  [[], { act: [desc("a")] }, "App.act: @desc is on a method that is no subcommand. Add @command"],
  [[], { run: [desc("a")] }, "App.run: @desc is on a method that is no subcommand. Put it on the class."],
  [[command("greet <name>")], {}, 'App: "greet <name>" cannot name a program.'],
  [
    [],
    { a: [option("--a [n]", { type: "integer", implied: "1" })] },
    'App.a: "implied" of --a must be a value of type integer.',
  ],
  [[], { a: [option("--a [n...]", { choices: ["x"], implied: "y" })] }, '"implied" of --a must be a value among x.'],
  [
    [],
    { a: [option("--a <a>", { requierd: true })] },
    'App.a: @option has no setting "requierd". Did you mean "required"',
  ],
  [[], { a: [option("--a <a>", "The text")] }, "App.a: @option takes its settings as an object, not a string."],
  [[], { a: [argument("[a]", { group: "G" })] }, 'App.a: @argument has no setting "group". Remove it.'],
  [[reopen("a", { flag: "-a" })], { a: [option("--a")] }, 'App: @reopen has no setting "flag". Did you mean "flags"?'],
  [[], { set: [include(Options)] }, 'Shared.a: @option has no setting "hiden".'],
  [[command("app", { envprefix: "A" })], {}, 'App: @command has no setting "envprefix". Did you mean "envPrefix"?'],
  [[command("app", { builtins: { halp: false } })], {}, 'App: builtins has no setting "halp".'],
  [[command("app", { config: { name: "none", loader: {} } })], {}, 'App: config has no setting "loader".'],
  [[command("app", { subcommands: [lazy("l", "", load, { alias: "x" })] })], {}, 'lazy() has no setting "alias".'],
  [
    [],
    { act: [command("act", { default: undefined, version: "1" })] },
    '@command on a method has no setting "version".',
  ],
  [[command("app", { subcommands: [Bodiless] })], {}, "Idle: it has nothing to run."],
])("oversight %# runs, but verify reports it", async (decorators, members, message) => {
  const App = programWith(decorators, members);
  expect((await capture(App, [])).exitCode).toBe(0);
  expect((await verify(App).catch((error) => error)).errors.map((error) => error.message)).toEqual([
    expect.stringContaining(message),
  ]);
});

test.each([
  [[command("app foo")], {}],
  [[], { act: [file("out.txt"), desc("A file task")] }],
  [[], { a: [option("--a [n...]", { type: "integer", implied: 1 })] }],
  [[], { a: [option("--a [n]", { type: Number, implied: "anything" })] }],
])("sound program %# passes", async (decorators, members) => {
  await expect(verify(programWith(decorators, members))).resolves.toBeUndefined();
});

test("a program that is only parsed needs no body", async () => {
  await expect(verify(decorate(class {}, [command("app", { subcommands: [Bodiless] })]))).resolves.toBeUndefined();
});

const below = (members) => command("app", { subcommands: [programWith([command("sub")], members)] });
const out = (settings) => ({ out: [option("-o, --out <file>", settings)] });

test.each([
  [[below(out())], out(), ["App.out: -o is also the flag of a separate option, App.out,"]],
  [[], { ...out(), act: [command("act"), option("--out")] }, ["App.act: --out is also the flag of a separate option"]],
  [[], { deps: [option("--no-deps")] }, ['App.deps: "deps" is true when --no-deps is typed. For a switch']],
  [[below(out({ shared: true }))], out(), []],
  [[below(out())], out({ shared: false }), []],
  [[], { noDeps: [option("--no-deps")], skipTests: [option("--no-tests")], color: [option("--[no-]color")] }, []],
])("program %# passes, with its warnings", async (decorators, members, expected) => {
  const warnings = [];
  await verify(programWith(decorators, members), { warn: (message) => warnings.push(message) });
  expect(warnings).toEqual(expected.map((text) => expect.stringContaining(text)));
});

test("warnings go to stderr by default", async () => {
  const place = program(`import { verify } from "thrud/testing";
    class App { @option("--no-deps") deps = false; run() {} }
    await verify(App);`);
  expect(await run(["app"], place)).toMatchObject({
    exitCode: 0,
    stderr: expect.stringMatching(/^warning: App.deps: /),
  });
});

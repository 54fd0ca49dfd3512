import {
  after,
  argument,
  Command,
  command,
  DefinitionError,
  decorate,
  defaultTo,
  include,
  lazy,
  onError,
  option,
  parse,
  reopen,
  required,
  without,
} from "thrud";
import { capture, verify } from "thrud/testing";
import { expect, test } from "vitest";

const Twin = decorate(class Twin {}, [command("twin")]);

test.each([
  [[], { a: [option("-f")], b: [option("-f, --bee")] }, "App.b: -f is already a flag of App.a. Change one"],
  [
    [],
    { a: [argument("[a]")], b: [argument("<b>")] },
    "App.b: <b> follows [a], which is optional. Put required ones first.",
  ],
  [[], { a: [argument("[a...]")], b: [argument("[b]")] }, "App.b: [b] follows [a...], which takes every word."],
  [[], { a: [option("force")] }, 'App.a: "force" does not describe an option. Write it like'],
  [[], { a: [option("-force")] }, 'App.a: "-force" does not describe an option.'],
  [[], { a: [argument("name")] }, 'App.a: "name" does not describe an argument.'],
  [
    [],
    { a: [option("--a <n>", { type: "integer" }), defaultTo(1.5)] },
    "App.a: the default of --a must be a value of type integer.",
  ],
  [[], { a: [option("--a <n...>", { default: "x" })] }, "must be a list of values of type string"],
  [[], { a: [option("--a <n>", { choices: ["x"], default: "y" })] }, "must be a value among x"],
  [
    [],
    { a: [option("--no-verify", { default: true })] },
    'App.a: --no-verify cannot default to true. Declare "--verify"',
  ],
  [[], { a: [option("--a <n>", { type: "float" })] }, 'App.a: "float" is no type.'],
  [[], { a: [option("--a", { type: "integer" })] }, 'App.a: --a takes no value. Write "--a <value>".'],
  [[], { a: [option("--a <a>", { split: "," })] }, "App.a: only a list can be split"],
  [[], { a: [option("--a", { conflicts: ["--b"] })] }, 'App.a: a rule names "--b"'],
  [[], { a: [required] }, "App.a: this field is no option or argument, and inherits none. Add @option"],
  [[], { a: [after] }, "App.a: @after cannot go on a field. Put it on a method."],
  [[], { a: [include(undefined)] }, "App.a: @include needs another class."],
  [[], { context: [option("--context <c>")] }, 'App.context: thrud reserves the name "context".'],
  [[], { act: [option("--a")] }, "App.act: @option is on a method that is no subcommand."],
  [[], { act: [onError(undefined)] }, "App.act: @onError takes error classes."],
  [
    [without("nope")],
    { a: [option("--a")] },
    'App: @without names "nope", which is no option or argument here. Name one of: a.',
  ],
  [[reopen("nope", {})], {}, 'App: @reopen names "nope"'],
  [[command("app", { default: "nope" })], {}, 'App: its default "nope" is no subcommand.'],
  [[command("app", { subcommands: [Twin, Twin] })], {}, 'App: two subcommands are named "twin".'],
  [
    [command("app", { subcommands: [lazy(undefined, "", () => {})] })],
    {},
    'App: "undefined" cannot name a subcommand.',
  ],
  [[command("app", { subcommands: [undefined] })], {}, "App: its subcommands hold undefined."],
  [
    [command("app", { subcommands: [class Child extends Twin {}] })],
    {},
    "Child: a subcommand needs a name of its own.",
  ],
])("mistake %# names its place and remedy", async (decorators, members, message) => {
  class App extends Command {
    run() {}
    act() {}
  }
  const { error, exitCode, stderr } = await capture(decorate(App, decorators, members), []);
  expect(error).toBeInstanceOf(DefinitionError);
  expect(exitCode).toBe(1);
  expect(stderr).toContain(message);
});

test("verify lists every mistake of the tree once, while a run meets only those on its line", async () => {
  class Base {
    @option("--no-cache") noCache = true;
  }
  @command("one")
  class One extends Base {}
  @command("two")
  @without("nope")
  class Two extends Base {
    @option("two") two;
  }
  const subcommands = [One, lazy("two", "", async () => ({ default: Two })), lazy("three", "", async () => ({}))];
  @command("app", { subcommands })
  class App {
    @command("fine") fine() {}
    @command("bad [a] <b>") bad() {}
  }
  expect((await capture(App, ["fine"])).exitCode).toBe(0);
  const error = await verify(App).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(DefinitionError);
  expect(error.errors.map(({ message }) => message.split(":")[0]).sort()).toEqual([
    "App",
    "App.bad",
    "Base.noCache",
    "Two",
    "Two.two",
  ]);
  await expect(verify(Twin)).resolves.toBeUndefined();
});

test.each([[], ["--no-cache"], ["--cache"], ["--help"], ["--version"], ["--nope"]].map((line) => [line]))(
  "a wrong initialiser is a mistake with %j too",
  async (line) => {
    @command("app", { version: "1" })
    class App {
      @option("--no-cache") noCache = true;
      run() {}
    }
    expect((await capture(App, line)).error).toBeInstanceOf(DefinitionError);
  },
);

test("a command with nothing to run is a mistake only when it is asked to run", async () => {
  @command("install")
  class Install {
    @option("--force") force = false;
    execute() {}
  }
  @command("works")
  class Works extends Install {
    run() {}
  }
  @command("app", { subcommands: [Install, Works] })
  class App {}

  const message = "error: Install: it has nothing to run. Give it a method run(), or subcommands.\n";
  for (const line of [["install"], ["install", "surplus"]]) {
    expect(await capture(App, line)).toMatchObject({ exitCode: 1, stderr: message });
  }
  expect((await capture(Install, [])).stderr).toBe(message);
  for (const line of [["works"], ["--help"], ["install", "--help"]])
    expect((await capture(App, line)).exitCode).toBe(0);
  expect((await parse(App, ["install", "--force"])).force).toBe(true);
});

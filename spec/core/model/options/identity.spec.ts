import { readdirSync } from "node:fs";
import { Command, command, decorate, include, option, reopen, without } from "thrud";
import { FileGenerator } from "thrud/generate";
import { capture } from "thrud/testing";
import { describe, expect, test } from "vitest";
import { words } from "../../../helpers/commands.js";
import { scratch } from "../../../helpers/scratch.js";

const declaring =
  (members, decorators = []) =>
  (Base = Command) =>
    decorate(class extends Base {}, decorators, members);
const host = (flags = "--host <name>", settings = {}) => ({ host: [option(flags, settings)] });

/** `app copy`, which prints the parent's value of a key and its own. */
function program([ParentBase, parentMembers], [Base, members, decorators = []], read = (one) => one.host) {
  class Copy extends Base {
    run() {
      this.context.say(JSON.stringify([read(this.context.parent), read(this)]));
    }
  }
  decorate(Copy, [command("copy"), ...decorators], members);
  return decorate(class App extends ParentBase {}, [command("app", { subcommands: [Copy] })], parentMembers);
}

async function seen(App, line, settings) {
  const { stdout, stderr, error } = await capture(App, words(line), settings);
  return error ? error.code : [...JSON.parse(stdout), ...(stderr ? [stderr.split("\n")[0]] : [])];
}

const Base = declaring(host())();
const Mixin = declaring(host());
const exported = host();
const WARNING = 'warning: "--host" was given to "app", and does not reach the separate "--host" of "app copy"';

describe.each([
  ["a mixin", [Mixin()], [Mixin()]],
  ["a second copy of a base", [Base], [declaring(host())()]],
  ["a redeclaration", [Base], [Base, host("-H, --host <name>")]],
  ["a redeclaration in the parent", [Base, host("-H, --host <name>")], [Base]],
  ["a redeclaration on a mixin", [Mixin()], [Mixin(), host("-H, --host <url>", { desc: "Other" })]],
  ["a redeclaration that says shared: false", [Base], [Base, host("--host <name>", { shared: false })]],
  ["one decorator value", [Command, exported], [Command, exported]],
  ["shared: true", [Command, host()], [Command, host("-H, --host <url>", { shared: true })]],
  ["shared: true in the parent", [Command, host("--host <url>", { shared: true })], [Command, host()]],
])("an option that is shared by %s", (_way, parent, child) => {
  test.each([
    ["--host a copy", ["a", "a"]],
    ["copy --host b", [null, "b"]],
    ["--host a copy --host b", ["a", "b"]],
  ])("gives %j the values %j", async (line, values) => {
    expect(await seen(program(parent, child), line)).toEqual(values);
  });
});

test.each([
  ["each writes its own", [Command, host()], [Command, host()]],
  ["only one has it from a base", [Base], [Command, host()]],
  ["the descriptions differ", [Base], [declaring(host("--host <name>", { desc: "Other" }))()]],
  ["the types differ", [Base], [declaring(host("--host <name>", { type: String }))()]],
  ["a redeclaration is of another kind", [Base], [Base, host("--host [name]")]],
  ["a shared one is of another kind", [Base], [Command, host("--host [name]", { shared: true })]],
])("where %s, the options are separate, and a flag that stops short is warned of", async (_case, parent, child) => {
  const App = program(parent, child);
  expect(await seen(App, "--host a copy")).toEqual(["a", null, WARNING]);
  expect(await seen(App, "--host a copy --host b")).toEqual(["a", "b"]);
});

test.each([
  ["shared: false", [Mixin()], [Mixin(), {}, [reopen("host", { shared: false })]]],
  [
    "shared: false against shared: true",
    [Command, host(undefined, { shared: false })],
    [Command, host(undefined, { shared: true })],
  ],
  ["a redeclaration under another flag", [Base], [Base, host("--to <name>")]],
])("%s keeps them separate without a warning", async (_case, parent, child) => {
  expect(await seen(program(parent, child), "--host a copy")).toEqual(["a", null]);
});

test("a short flag that stops short is warned of too, unless it stands after the name", async () => {
  const App = program([Command, host("-H, --host <name>")], [Command, host()]);
  expect([await seen(App, "-H a copy"), await seen(App, "copy -H a")]).toEqual([
    ["a", null, WARNING],
    ["a", null],
  ]);
});

test("a method's own option is never its class's", async () => {
  @command("app")
  class App extends Command {
    @option("--host <name>", { shared: true }) host;
    @command("copy") @option("--host <name>") copy(options) {
      this.context.say(JSON.stringify([this.host, options.host]));
    }
  }
  expect(await seen(App, "--host a copy")).toEqual(["a", null, WARNING]);
});

test.each([
  ["server", ["a", "a"]],
  ["other", ["a", null, WARNING]],
])("a set that the parent includes as server and the subcommand as %s gives %j", async (field, values) => {
  const Server = Mixin(class {});
  const read = (one) => (one.server ?? one.other).host;
  const App = program([Command, { server: [include(Server)] }], [Command, { [field]: [include(Server)] }], read);
  expect(await seen(App, "--host a copy")).toEqual(values);
});

test.each([
  [
    "--host <name...>",
    {},
    "--host a --host b copy",
    [
      ["a", "b"],
      ["a", "b"],
    ],
  ],
  ["--host <name...>", {}, "--host a copy --host b", [["a"], ["b"]]],
  ["--host", { type: "count" }, "--host --host copy --host", [2, 1]],
  ["--host <pair>", { type: "pairs" }, "--host a=1 copy --host b=2", [{ a: "1" }, { b: "2" }]],
  ["--host", {}, "--host copy --no-host", [true, false]],
])("of %j %j from a mixin, %j gives %j", async (flags, settings, line, values) => {
  const mixin = declaring(host(flags, settings));
  expect(await seen(program([mixin()], [mixin()]), line)).toEqual(values);
});

test.each(["base", "mixin"])("what is typed before the name is cut as the subcommand of a %s says", async (way) => {
  const mixin = declaring(host("--host <name...>", { split: ";" }));
  const Parent = mixin();
  const App = program([Parent], [way === "base" ? Parent : mixin(), {}, [reopen("host", { split: "," })]]);
  expect((await seen(App, "--host a,b;c copy"))[1]).toEqual(["a", "b;c"]);
});

test("a flag before the name beats the subcommand's own variable, and the parent's variable flows down", async () => {
  const App = program([Base, host(undefined, { env: "OUTER" })], [Base, host(undefined, { env: "INNER" })]);
  expect(await seen(App, "--host a copy", { env: { INNER: "i" } })).toEqual(["a", "a"]);
  expect(await seen(App, "copy", { env: { OUTER: "o" } })).toEqual(["o", "o"]);
  expect(await seen(App, "copy", { env: { OUTER: "o", INNER: "i" } })).toEqual(["o", "i"]);
});

describe("rules that a mixin gives both commands", () => {
  const Login = declaring(
    {
      host: [option("--host <name>", { required: true, conflicts: ["local"] })],
      local: [option("--local")],
      user: [option("--user <name>", { requires: ["password"] })],
      password: [option("--password <text>")],
      token: [option("--token <text>")],
    },
    [command({ atLeastOne: [["user", "token"]] })],
  );
  const App = program([Login()], [Login()], (one) => `${one.host} ${one.token ?? one.password}`);

  test.each([
    ["copy --host a --token t", ["a t", "a t"]],
    ["--host a --token t copy", ["a t", "a t"]],
    ["--user u copy --host a --password p", ["a p", "a p"]],
    ["copy --token t", "missing-option"],
    ["copy --host a", "constraint"],
    ["--local copy --host a --token t", "constraint"],
  ])("hold wherever the flags stand: %j gives %j", async (line, values) => {
    expect(await seen(App, line)).toEqual(values);
  });
});

test("what a parent's own option implies or conflicts with holds for the subcommand's", async () => {
  const own = {
    qa: [option("--qa", { implies: { host: "qa" } })],
    local: [option("--local", { conflicts: ["host"] })],
  };
  const App = program([Mixin(), own], [Mixin()]);
  expect([await seen(App, "copy --qa"), await seen(App, "--local copy --host a")]).toEqual([
    ["qa", "qa"],
    "constraint",
  ]);
});

test("a value that only the subcommand allows may stand before its name", async () => {
  const Narrow = declaring(host(undefined, { choices: ["a"] }))();
  const App = program([Narrow], [Narrow, host(undefined, { choices: ["a", "b"] })]);
  expect(await seen(App, "--host b copy")).toEqual(["b", "b"]);
  const Reading = decorate(class extends Narrow {}, [command({ config: "app" })]);
  const cwd = scratch({ "app.config.json": '{ "copy": { "host": "b" } }' });
  expect(await seen(program([Reading], [Narrow, host(undefined, { choices: ["b"] })]), "copy", { cwd })).toEqual([
    "b",
    "b",
  ]);
  expect([await seen(App, "--host c copy"), await seen(App, "--host c copy --host a")]).toEqual([
    "invalid-value",
    "invalid-value",
  ]);
});

test("a subcommand that removes its option leaves the parent's", async () => {
  expect(await seen(program([Mixin()], [Mixin(), {}, [without("host")]]), "--host a copy")).toEqual(["a", null]);
});

test("the program's --dry-run is a generator's", async () => {
  @command("readme")
  class Readme extends FileGenerator {
    generate(files) {
      files.create("README.md", "generated\n");
    }
  }
  @command("app", { subcommands: [Readme] })
  class App {
    @option("-n, --dry-run") pretend = false;
  }
  const cwd = scratch();
  for (const line of ["--dry-run readme", "readme -n", "readme --dry-run"]) {
    expect(await capture(App, words(line), { cwd })).toMatchObject({ exitCode: 0 });
  }
  expect(readdirSync(cwd)).toEqual([]);
});

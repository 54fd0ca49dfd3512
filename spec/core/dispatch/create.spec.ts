import { argument, Command, command, defaultTo, dispatch, include, lazy, option, parse } from "thrud";
import { describe } from "thrud/docs";
import { needs } from "thrud/tasks";
import { capture, verify } from "thrud/testing";
import { expect, test } from "vitest";
import { lines, words } from "../../helpers/commands.js";
import { compile } from "../../helpers/compilers.js";
import { run } from "../../helpers/processes.js";
import { tasks } from "../../helpers/runner.js";
import { link, project } from "../../helpers/scratch.js";

const pause = () => new Promise((resolve) => setTimeout(resolve, 5));

class Login {
  @option("--user <name>") user = "nobody";
}

class Base extends Command {
  @option("--stage <name>") stage = "dev";
  constructor(db) {
    super();
    this.db = db.name;
  }
}

@command("db migrate")
class Migrate extends Base {
  @argument("[to]") to;
  @option("--tag <tag...>") #tags = ["first"];
  @include(Login) login;
  async run() {
    await pause();
    const { invoke, help, parent, path, say } = this.context;
    if (this.to === "nested") await invoke(Migrate, { to: "inner", stage: "other" });
    if (this.to === "both") await Promise.all([invoke(Migrate, { to: "a" }), invoke(Migrate, { to: "b" })]);
    if (this.to === "help") say((await help()).match(/--stage.*\((.*)\)/)[1]);
    say(
      [this.db, this.to, this.stage, parent.stage, this.#tags, this.login.user, this.context.path === path].join(" "),
    );
  }
}

@command("other")
class Other extends Base {
  run() {}
}

const real = (Class) => new Class({ name: "real" });

@command("app", { subcommands: [Migrate, Other], create: real, version: "1" })
class App extends Base {}

function singletons() {
  const made = new Map();
  return (Class) => made.get(Class) ?? made.set(Class, new Class({ name: "one" })).get(Class);
}

const said = async (line, create) => {
  const { stdout, stderr } = await capture(App, words(line), { create });
  return lines(stdout + stderr);
};

test("the root's create makes the instances, unless a test has its own", async () => {
  const fake = async (Class) => pause().then(() => new Class({ name: "fake" }));
  expect(await said("db migrate 3")).toEqual(["real 3 dev dev first nobody true"]);
  expect(await said("db migrate 3", fake)).toEqual(["fake 3 dev dev first nobody true"]);
  expect(await parse(App, ["db", "migrate", "4"], { create: fake })).toMatchObject({ db: "fake", to: "4" });
  let stdout = "";
  await dispatch(App, ["db", "migrate"], { create: fake, stdout: { write: (text) => (stdout = text) } });
  expect(stdout).toMatch(/^fake/);
});

test.each([
  ["db migrate", "App Migrate"],
  ["help other", "App Other"],
  ["--help", "App"],
  ["--version", "App"],
  ["completion fish -- other --", "App"],
  ["help --format json db", "App App App Migrate"],
])("%j asks for %s", async (line, names) => {
  const asked = [];
  const { exitCode } = await capture(App, words(line), { create: (Class) => asked.push(Class.name) && real(Class) });
  expect([exitCode, asked.join(" ")]).toEqual([0, names]);
});

test("an instance that is given twice keeps nothing from the last run", async () => {
  const create = singletons();
  expect(await said("db migrate 1 --stage prod --tag a --user me", create)).toEqual(["one 1 prod prod a me true"]);
  expect(await said("db migrate", create)).toEqual(["one  dev dev first nobody true"]);
  await parse(App, words("db migrate --stage qa"), { create });
  expect((await said("db migrate --help", create)).join()).toContain("(default: dev)");
  expect((await describe(App, { create })).commands.at(-1).options[0].default).toBe("dev");
});

test.each([
  ["nested", ["one inner other other first me true", "one nested prod prod first me true"]],
  ["both", ["one a prod prod first me true", "one b prod prod first me true", "one both prod prod first me true"]],
  ["help", ["default: dev", "one help prod prod first me true"]],
])("an instance that a command shares with its callee (%s) comes back as it was", async (to, expected) => {
  expect(await said(`db migrate ${to} --stage prod --user me`, singletons())).toEqual(expected);
});

test("runs that overlap on one instance keep their own values", async () => {
  const create = singletons();
  const results = await Promise.all(
    ["1 --stage a", "2", "3 --bad", "4 --stage b"].map((line) => said(`db migrate ${line}`, create)),
  );
  expect(results.map(([first]) => first.slice(0, 13))).toEqual([
    "one 1 a a fir",
    "one 2 dev dev",
    "error: unknow",
    "one 4 b b fir",
  ]);
});

test.each([
  [() => undefined, "App: create gave undefined for it. Return an instance"],
  [() => new Login(), "App: create gave a Login for it."],
  [() => Promise.reject(new Error("no database")), "no database"],
])("a create that fails is reported (%#)", async (create, message) => {
  expect(await capture(App, ["other"], { create })).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining(message),
  });
  await expect(verify(App, { create })).rejects.toThrow(message);
});

test("verify makes every command, lazy ones too", async () => {
  @command("app", { subcommands: [lazy("later", "", async () => ({ default: Other }))] })
  class Bare extends Command {}
  await verify(App);
  await verify(Bare, { create: real });
  await expect(verify(Bare)).rejects.toThrow("Other: it cannot be constructed");
});

test("a base that cannot be made without its service says why it was tried", async () => {
  class Both extends Base {
    @option("--size <n>") @defaultTo("s") size = "m";
  }
  class Sub extends Both {
    run() {}
  }
  expect((await capture(Sub, [], { create: real })).stderr).toContain(
    "Both: to tell a declared default from an initialiser",
  );
});

test("tasks are made by create, and cannot share an instance", async () => {
  const { said } = tasks(`@command({ create: async (Class) => new Class("real") })
    class App extends Tasks {
      constructor(readonly db) { super(); }
      @command("a") a() { console.log("a", this.db); }
      @command("b") @needs("a") b() { console.log("b", this.db); }
    }
    export default App;`);
  expect(await said("b")).toEqual(["a real", "b real"]);
  expect((await said("help b")).join()).toContain("Usage: thrud b");

  class Steps extends Command {
    @command("a") a() {}
    @command("b") @needs("a") b() {}
  }
  const create = singletons();
  expect((await capture(Steps, ["b"], { create })).stderr).toContain("create gave one instance of it to two tasks");
  expect((await capture(Steps, ["a"], { create })).exitCode).toBe(0);
});

test("tsyringe injects services, by the types that thrud/reflect reads too", async () => {
  const cwd = project({
    "app.ts": `import { Command, command, dispatch, option } from "thrud/reflect";
      import { capture, verify } from "thrud/testing";
      import { container, injectable, singleton } from "tsyringe";
      @singleton() class Database { calls = 0; name() { return "real " + ++this.calls; } }
      @singleton() @command("db migrate") class Migrate extends Command {
        @option() to?: number;
        constructor(private readonly db: Database) { super(); }
        run() { this.context.say(this.db.name() + " " + this.to); }
      }
      @injectable() @command("app", { subcommands: [Migrate], create: (Class) => container.resolve(Class) })
      class App extends Command {}
      await verify(App);
      await dispatch(App, ["db", "migrate", "--to", "3"]);
      await dispatch(App, ["db", "migrate"]);
      const fake = { calls: 0, name: () => "fake" };
      const create = (Class: new () => object) => new Class();
      console.log((await capture(App, ["db", "migrate"], { create: (Class) => (Class === Migrate ? new Migrate(fake) : create(Class)) })).stdout);`,
  });
  link(cwd, "tsyringe");
  expect(
    (await compile(cwd, 7, { experimentalDecorators: true, emitDecoratorMetadata: true, skipLibCheck: true })).stdout,
  ).toBe("");
  expect(lines((await run(["node", "app.js"], { cwd })).stdout)).toEqual([
    "real 1 3",
    "real 2 undefined",
    "fake undefined",
  ]);
});

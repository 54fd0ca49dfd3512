import {
  after,
  argument,
  before,
  Command,
  CommandError,
  command,
  defaultTo,
  include,
  lazy,
  MissingOptionError,
  onError,
  option,
  reopen,
  required,
  resume,
} from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { lines, words } from "../../helpers/commands.js";
import { launch, program } from "../../helpers/processes.js";
import { scratch } from "../../helpers/scratch.js";

let conversions = 0;
class Base extends Command {
  @option("--stage <name>") stage = "dev";
  @option("--match <pattern>", { type: (text) => ++conversions && new RegExp(text) }) match;
  @option("--key <key>", { secret: true }) key;
}
class Login {
  @option("--user <name>") user;
}

@command("backup")
class Backup extends Base {
  @argument("[tables...]") tables = ["all"];
  @option("--to <file>", { type: "path" }) @required to;
  @option("--level <n>", { type: "integer", min: 1, max: 9, conflicts: ["plain"] }) level;
  @option("--plain") plain;
  @option("--format <name>", { choices: ["sql", "csv"] }) format;
  @include(Login) login;
  run() {
    const { path, parent, source } = this.context;
    return { ...this, path, parent: parent.constructor.name, source: source("stage") };
  }
}

@command("db", { subcommands: [Backup] })
class Db {}

/** Runs `act` as the body of `app go`, and gives what it resolved to or threw. */
async function inBody(act, line = "", { subcommands = [Db], Root = Base, ...settings } = {}) {
  const outcome = {};
  @command("go")
  class Go extends Base {
    async run() {
      outcome.value = await act(this.context, this);
    }
  }
  @command("app", { subcommands: [Go, ...subcommands], envPrefix: "APP", config: "app" })
  class App extends Root {}
  return Object.assign(outcome, await capture(App, ["go", ...words(line)], { cwd: scratch(), ...settings }));
}

test.each([
  [
    { to: "/a", level: 3 },
    { to: "/a", level: 3, tables: ["all"], path: ["app", "db", "backup"], parent: "Db" },
  ],
  [
    { to: "/a", tables: ["--plain", "a b"] },
    { tables: ["--plain", "a b"], plain: false },
  ],
  [
    { to: "a", level: undefined },
    { to: expect.stringMatching(/^\/.+\/a$/), level: undefined },
  ],
  [{ to: "/a", "login.user": "me" }, { login: { user: "me" } }],
  [{ to: "/a", match: /x/i }, { match: /x/i }],
])("a class invoked with %o has %o", async (values, expected) => {
  expect((await inBody(({ invoke }) => invoke(Backup, values))).value).toMatchObject(expected);
});

test.each([
  [{}, 2, 'missing option "--to" for "app db backup"'],
  [{ to: null }, 2, 'missing option "--to"'],
  [{ to: "a", level: 10 }, 2, 'invalid value "10" for "--level"\n  Expected a number, from 1 to 9.'],
  [{ to: "a", level: "3" }, 2, "Expected a value of type integer."],
  [{ to: "a", format: "xml" }, 2, "Expected a value among sql, csv."],
  [{ to: "a", tables: "users" }, 2, "Expected a list of values"],
  [{ to: "a", level: 1, plain: true }, 2, '"--level" cannot be used with "--plain"'],
  [{ to: "a", key: 12345 }, 2, 'invalid value for "--key"'],
  [{ too: "a" }, 1, 'Backup: it was invoked with "too", which is no option or argument. Use one of: '],
])("a class invoked with %o exits %i", async (values, exitCode, message) => {
  const { stderr, ...rest } = await inBody(({ invoke }) => invoke(Backup, values));
  expect(rest.exitCode).toBe(exitCode);
  expect(stderr).toContain(message);
  expect(stderr.match(/error:/g)).toHaveLength(1);
});

test.each([
  [["db", "backup", "--to", "/a", "--level=3", "t"], 0, { level: 3, tables: ["t"] }],
  [["db", "backup", "--to", "/a", "--stage", "own"], 0, { stage: "own" }],
  [["db", "backup", "--to", "/a"], 0, { stage: "prod" }],
  [["db", "bakup"], 2, 'Did you mean "backup"?'],
  [["db"], 2, "Usage: app db"],
  ["db backup", 1, "context.invoke takes a class and its values, or a list of words"],
  [undefined, 1, "context.invoke takes a class"],
  [Db, 1, "Db: it was invoked, but has no method run()."],
])("invoke(%j) exits %i", async (given, exitCode, expected) => {
  const result = await inBody(({ invoke }) => invoke(given), "--stage prod");
  expect(result).toMatchObject({
    exitCode,
    ...(exitCode ? { stderr: expect.stringContaining(expected) } : { value: expected }),
  });
});

test.each([
  ["--stage prod", {}, { stage: "prod", source: "argv" }],
  ["", { env: { APP_STAGE: "qa" } }, { stage: "qa", source: "env" }],
  ["", {}, { stage: "dev", source: "default" }],
  ["--config other.json", { cwd: scratch({ "other.json": '{ "db": { "format": "csv" } }' }) }, { format: "csv" }],
  ["", { cwd: scratch({ "app.config.json": '{ "db": { "stage": "own" } }' }) }, { stage: "own", source: "config" }],
])("a caller with %j and %j passes on %j", async (line, settings, expected) => {
  expect((await inBody(({ invoke }) => invoke(Backup, { to: "a" }), line, settings)).value).toMatchObject(expected);
});

test("a shared value is converted once, and a callee's own leaves the caller's alone", async () => {
  conversions = 0;
  const { value } = await inBody(
    async (context, self) => [await context.invoke(Backup, { to: "a", stage: "x" }), self.stage, context.parent.stage],
    "--match a+ --stage prod",
  );
  expect([value, conversions]).toMatchObject([[{ match: /a+/, stage: "x" }, "prod", "prod"], 1]);
});

test("a default reaches the callee if it can hold it, and what was given is checked again", async () => {
  @reopen("stage", { choices: ["live", "test"] })
  class Strict extends Base {
    @defaultTo("test") stage = undefined;
    run() {
      return this.stage;
    }
  }
  @reopen("stage", { default: "live" })
  class Live extends Base {
    async run() {
      this.context.say(await this.context.invoke(Strict));
    }
  }
  expect((await inBody(({ invoke }) => invoke(Strict))).value).toBe("test");
  expect((await inBody(({ invoke }) => invoke(Strict), "--stage prod")).stderr).toContain("Choose from: live, test.");
  expect((await capture(Live, [])).stdout).toBe("live\n");
});

test("a callee runs every time, between its hooks, also below a lazy command", async () => {
  @command("say")
  class Say extends Command {
    @before open() {
      this.context.say("open");
    }
    @after close() {
      this.context.say("close");
    }
    run() {
      this.context.say(this.context.path.join(" "));
    }
  }
  const subcommands = [lazy("later", "", async () => ({ default: Say }))];
  const { stdout } = await inBody(({ invoke }) => invoke(Say).then(() => invoke(Say)), "", { subcommands });
  expect(lines(stdout)).toEqual(["open", "app later", "close", "open", "app later", "close"]);
});

class Failing extends Base {
  @option("--answer <how>") answer;
  @option("--own <key>", { secret: true }) own;
  @onError(CommandError) judge(error) {
    this.context.say("asked");
    if (this.answer === undefined) throw error;
    return Number(this.answer);
  }
  run() {
    throw new CommandError(`no ${this.own}`, { exitCode: 5 });
  }
}

test.each([
  [undefined, { exitCode: 5, stdout: "asked\n", stderr: "error: no ********\n" }],
  ["7", { exitCode: 7, stdout: "asked\n", stderr: "" }],
  ["0", { exitCode: 0, stdout: "asked\nwent on\n", stderr: "" }],
])("a callee's handler that answers %j gives %j", async (answer, expected) => {
  const act = ({ invoke, say }) => invoke(Failing, { answer, own: "hunter2" }).then(() => say("went on"));
  expect(await inBody(act)).toMatchObject(expected);
});

test("a caller may catch an error before the parent that they share reports it", async () => {
  class Root extends Command {
    @onError() report() {
      this.context.warn("reported");
    }
  }
  const caught = await inBody(({ invoke }) => invoke(Failing).catch((error) => error), "", { Root });
  expect(caught).toMatchObject({ exitCode: 0, stderr: "", value: expect.any(CommandError) });
  expect(await inBody(({ invoke }) => invoke(Failing), "", { Root })).toMatchObject({
    exitCode: 5,
    stderr: "reported\n",
  });
});

test("a handler that both inherit is asked once", async () => {
  @command("app")
  class Caller extends Failing {
    run() {
      return this.context.invoke(Failing);
    }
  }
  expect(await capture(Caller, [])).toMatchObject({ exitCode: 5, stdout: "asked\n" });
});

test("a handler may supply what a callee lacks", async () => {
  class Root extends Command {
    @onError(MissingOptionError) supply() {
      return resume("/given");
    }
  }
  expect((await inBody(({ invoke }) => invoke(Backup), "", { Root })).value).toMatchObject({ to: "/given" });
});

test("after a signal the callee cleans up first, the caller does not go on, and its hook may still invoke", async () => {
  const place = program(`
    const pause = (ms) => new Promise((done) => setTimeout(done, ms));
    class Wait { @after async close() { await pause(50); console.log("callee closed"); } run() { console.log("ready"); return pause(60_000); } }
    class Tidy { async run() { await pause(10); console.log("tidied"); } }
    class App extends Command {
      @after close() { return this.context.invoke(class extends Tidy {}); }
      async run() { await this.context.invoke(Wait); console.log("went on"); }
    }
    await start(class extends Command {
      @command("go") go() { return this.context.invoke(App); }
    });`);
  const { child, saw, done } = launch(["app", "go"], place);
  await saw("ready");
  child.kill("SIGINT");
  expect(await done).toMatchObject({ signal: "SIGINT", stdout: "ready\ncallee closed\ntidied\n", stderr: "" });
});

test.each(["help db", "db backup --help"])("invoking %j prints the help, and succeeds", async (line) => {
  expect(await inBody(({ invoke }) => invoke(words(line)))).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("Usage: app db"),
    stderr: "",
  });
});

test.each([
  ["--ci", {}, "junit"],
  ["--ci", { ci: false }, "pretty"],
  ["--ci --reporter tap", { ci: false }, "tap"],
])("after %j, a callee given %j has the reporter %j", async (line, values, reporter) => {
  class Reporting extends Command {
    @option("--ci", { implies: { batch: true } }) ci = false;
    @option("--batch", { implies: { reporter: "junit" } }) batch = false;
    @option("--reporter <name>") reporter = "pretty";
  }
  class Callee extends Reporting {
    run() {
      this.context.say(this.reporter);
    }
  }
  @command("app")
  class App extends Reporting {
    run() {
      return this.context.invoke(Callee, values);
    }
  }
  expect((await capture(App, words(line))).stdout).toBe(`${reporter}\n`);
});

test.each([
  ["--user me", "me"],
  ["", "nobody"],
])("with %j, a callee that includes the same set has the user %j", async (line, user) => {
  @reopen("account.user", { default: "nobody" })
  class Callee extends Command {
    @include(Login) account;
    run() {
      this.context.say(this.account.user);
    }
  }
  @command("go")
  @reopen("login.user", { default: "root" })
  class Go extends Command {
    @include(Login) login;
    run() {
      return this.context.invoke(Callee);
    }
  }
  @command("app", { subcommands: [Go] })
  class App {}
  expect((await capture(App, ["go", ...words(line)])).stdout).toBe(`${user}\n`);
});

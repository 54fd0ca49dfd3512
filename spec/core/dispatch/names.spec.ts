import { before, Command, command, decorate, desc, lazy, option, reopen, without } from "thrud";
import { describe } from "thrud/docs";
import { capture, verify } from "thrud/testing";
import { expect, test } from "vitest";
import { lines, words } from "../../helpers/commands.js";
import { tasks } from "../../helpers/runner.js";
import { scratch } from "../../helpers/scratch.js";

class Base extends Command {
  @option("--stage <name>") stage = "dev";
  tell(...more) {
    const { path, parent, source, say } = this.context;
    say(
      [path.join("/"), this.constructor.name, parent?.constructor.name, this.stage, source("stage"), ...more].join(" "),
    );
  }
}
class Leaf extends Base {
  run() {
    this.tell();
  }
}

@command("db migrate up", { aliases: ["u"] })
@desc("Go forward")
class Up extends Leaf {}

@command("cache", { aliases: ["c"], default: "show" })
@desc("The cache")
class Cache extends Base {
  @option("--shard <n>") shard;
  @before open() {
    this.context.say(`shard ${this.shard}`);
  }
}

@command("cache show")
class Show extends Leaf {}

@command("app", { config: "app", subcommands: [Up, Show, Cache, lazy("db dump", "", async () => ({ default: Leaf }))] })
class App extends Base {
  @command("db seed <file>")
  @option("--times <n>", { default: "1" })
  @reopen("stage", { default: "test" })
  seed(file, { times }) {
    this.tell(file, times, this.context.source("times"));
  }
  @command("cache clear") clear() {
    this.tell();
  }
  @command("remote") @option("--long") remote({ long }) {
    this.tell(long);
  }
  @command("remote add <name>") add(name, options) {
    this.tell(name, JSON.stringify(options));
  }
  @command("secret thing", { hidden: true }) thing() {}
}

test.each([
  ["db migrate up", "app/db/migrate/up Up App dev default"],
  ["db --stage qa migrate u", "app/db/migrate/up Up App qa argv"],
  ["db dump", "app/db/dump Leaf App dev default"],
  ["db seed a --times 2", "app/db/seed App  test default a 2 argv"],
  ["c --shard 1", "shard 1,app/cache/show Show Cache dev default"],
  ["cache --shard 2 clear --stage qa", "shard 2,app/cache/clear App  qa argv"],
  ["remote --long", "app/remote App  dev default true"],
  ["remote add x", "app/remote/add App  dev default x {}"],
])("%j runs %j", async (line, said) => {
  const { stdout, stderr } = await capture(App, words(line));
  expect(lines(stdout + stderr).join()).toBe(said);
});

test.each([
  [["db"], "Usage: app db [options] <command>"],
  [["db", "sed"], 'unknown command "sed" for "app db"\n  Did you mean "seed"?'],
  [["db seed"], 'unknown command "db seed"'],
  [["remote", "--long", "add", "x"], 'unknown option "--long" for "app remote add"'],
])("%j is a usage error", async (line, stderr) => {
  expect(await capture(App, line)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(stderr) });
});

test("help, completion, config and the description have a level for each word", async () => {
  const said = async (line, settings) => (await capture(App, words(line), settings)).stdout;
  expect(await said("help")).toMatch(/db <command>\n {2}cache, c +The cache\n {2}remote\n {2}help/);
  expect(await said("help db migrate")).toMatch(/up, u +Go forward/);
  expect(await said("completion fish -- db s")).toBe("seed\n");
  const cwd = scratch({ "app.config.json": '{ "db": { "seed": { "times": 5 } } }' });
  expect(await said("db seed a", { cwd })).toContain("a 5 config");
  expect((await describe(App)).commands.map(({ path }) => path.slice(1).join(" ")).slice(1, 6)).toEqual([
    "db",
    "db seed",
    "db migrate",
    "db migrate up",
    "db dump",
  ]);
  await verify(App);
});

test("a subclass takes such a name over, or removes it", async () => {
  @command("app")
  @without("remote add")
  class Sub extends App {
    @command("db seed") other() {
      this.context.say("other");
    }
  }
  expect((await capture(Sub, ["db", "seed"])).stdout).toBe("other\n");
  expect((await capture(Sub, ["remote", "add", "x"])).exitCode).toBe(2);
});

const named = (name, settings) => decorate(class extends Leaf {}, [command(name, settings)]);

test.each([
  [[named("a b"), named("a b")], 'two subcommands are named "a b"'],
  [[named("a b"), named("a", { subcommands: [named("b")] })], 'two subcommands are named "b"'],
  [[named("a <b>")], '"a <b>" cannot name a subcommand. Give it plain words'],
  [[named("a  b")], '"a  b" cannot name a subcommand.'],
  [[named("a b", { aliases: ["c d"] })], '"c d" cannot name a subcommand. Make an alias one word.'],
])("a mistake in the names is reported (%#)", async (subcommands, message) => {
  const { exitCode, stderr } = await capture(named("app", { subcommands }), ["a", "b"]);
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining(message)]);
});

test("under the runner the words are namespaces", async () => {
  const { said } = tasks(`export default class extends Tasks {
    @command("db create") create() { console.log("create"); }
    @command("db migrate [to]") @needs("create") migrate(to) { console.log("migrate", to); }
    @command("db dump") @file("dump.sql") dump({ target }) { fs.writeFileSync(target, ""); console.log(this.context.path.join(" ")); }
  }`);
  expect(await said("db:migrate[3] dump.sql db:dump")).toEqual([
    "create",
    "migrate 3",
    expect.stringContaining("dump"),
  ]);
  expect(await said("--all")).toEqual(["db:create", "db:migrate [to]", "db:dump"]);
});

test("a method keeps the commands below it to itself, whichever was run first", async () => {
  class Plain {
    @command("a") a() {}
    @command("a one") one() {}
    @command("b") b() {}
    @command("c") c() {}
    @command("c two") two() {}
  }
  const exitCodes = [];
  for (const line of ["a one", "b one", "c two", "c one"]) exitCodes.push((await capture(Plain, words(line))).exitCode);
  expect(exitCodes).toEqual([0, 2, 0, 2]);
});

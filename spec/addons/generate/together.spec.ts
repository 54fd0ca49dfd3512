import { existsSync } from "node:fs";
import { join } from "node:path";
import { after, argument, Command, command, without } from "thrud";
import { FileGenerator } from "thrud/generate";
import { expect, test } from "vitest";
import { tasks } from "../../helpers/runner.js";
import { scratch } from "../../helpers/scratch.js";
import { generator, runIn, treeOf } from "./support.js";

@command("part")
class Part extends FileGenerator {
  @argument("<name>") name;
  generate(files) {
    files.create(this.name, "part");
    files.append("index", `${this.name}\n`);
  }
  @after report() {
    this.context.warn(`${this.name}: ${existsSync(join(this.context.cwd, this.name))} [${this.written}]`);
  }
}

const whole = (more, files) =>
  generator(async (files, { context }) => {
    files.create("index", "");
    await context.invoke(Part, { name: "a" });
    await more?.(files, context);
  }, files);

test("an invoked generator stages with its caller, and its hooks wait for the files", async () => {
  const { run } = whole((files) => files.append("a", " and more"));
  const { said, stderr, tree } = await run();
  expect([said, tree]).toEqual([["create index", "create a"], { index: "a\n", a: "part and more" }]);
  expect(stderr).toBe("a: true [index,a]\n");
  expect((await run("--revoke")).tree).toEqual({});
});

test.each([
  ["a dry run", "--dry-run", () => {}, 0],
  ["a later failure", "", (files) => files.append("absent", "x"), 1],
  ["a later conflict", "", (files) => files.create("mine", "new"), 1],
  ["a failure that was caught", "", (_, { invoke }) => invoke(Part, { name: "../b" }).catch(() => {}), 1],
])("after %s, none of its files is written", async (_, line, more, code) => {
  const { exitCode, stderr, tree } = await whole(more, { mine: "mine" }).run(line);
  expect([exitCode, stderr, tree]).toEqual([code, expect.stringContaining("a: false []\n"), { mine: "mine" }]);
});

test("one that is reached through a plain command is still part of it", async () => {
  class Between extends Command {
    run() {
      return this.context.invoke(Part, { name: "b" });
    }
  }
  const { run } = whole((_, { invoke }) => invoke(Between));
  expect(await run("--dry-run")).toMatchObject({ exitCode: 0, said: ["create index", "create a", "create b"] });
  expect((await run()).tree.index).toBe("a\nb\n");
});

test("force and skip flow on, and can be given to one generator alone", async () => {
  const { run } = whole((_, { invoke }) => invoke(Part, { name: "b", skip: true, force: false }), {
    a: "mine",
    b: "mine",
  });
  expect((await run()).error.conflicts).toEqual(["a"]);
  expect((await run("--force")).tree).toMatchObject({ a: "part", b: "mine" });
});

test("one without --revoke or --dry-run does not write when its caller has them", async () => {
  @without("revoke", "dryRun")
  class Lasting extends Part {}
  const { run, cwd } = generator((_, { context }) => context.invoke(Lasting, { name: "a" }), { index: "" });
  for (const line of ["--dry-run", "--revoke"]) expect((await run(line)).tree).toEqual({ index: "" });
  const { tree } = await run();
  const said = ["a", "index"].map((name) => `skip ${name} (its generator has no --revoke)`);
  expect(await run("--revoke")).toMatchObject({ said, tree });
  expect((await runIn(cwd, Lasting, "a --revoke")).exitCode).toBe(2);
});

test("the failure of an invoked generator's hook fails the run", async () => {
  class Failing extends Part {
    report() {
      throw new Error("no network");
    }
  }
  const { run } = whole((_, { invoke }) => invoke(Failing, { name: "b" }));
  expect(await run()).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("no network"),
    tree: { b: "part" },
  });
});

test("a subclass adds to its base's files, and may replace one", async () => {
  class More extends Part {
    generate(files) {
      super.generate(files);
      files.create(this.name, "more");
    }
  }
  expect((await runIn(scratch({ index: "" }), More, "a")).tree).toEqual({ index: "a\n", a: "more" });
});

test("a plain command gets the result, and --json gives it or the conflicts", async () => {
  @command("app", { json: true, subcommands: [Part] })
  class App extends Command {
    @command("plain") async plain() {
      return { done: await this.context.invoke(Part, { name: "a" }) };
    }
  }
  const cwd = scratch({ index: "", b: "mine" });
  const json = async (line) => JSON.parse((await runIn(cwd, App, `${line} --json`)).stdout);
  expect((await json("plain")).done).toEqual([
    { path: "a", status: "create" },
    { path: "index", status: "update" },
  ]);
  expect((await json("part b")).error).toMatchObject({ code: "conflict", conflicts: ["b"] });
  expect(await json("part b --revoke")).toContainEqual({
    path: "b",
    status: "skip",
    note: "it is not as it was generated",
  });
});

test("under the runner it is a task, which writes where the user stands", async () => {
  const { cwd, said } = tasks(
    `import { FileGenerator } from "thrud/generate";
    @command("note") @needs("first") class Note extends FileGenerator {
      @argument("<name>") name;
      generate(files) { files.template(new URL("./note.eta", import.meta.url), this.name, this); }
    }
    @command("pair") class Pair extends FileGenerator {
      async generate() { for (const name of "xy") await this.context.invoke(Note, { name }); }
    }
    @command("tasks", { subcommands: [Note, Pair] }) export default class extends Tasks {
      @command("first") first() { this.context.say("first"); }
    }`,
    { "note.eta": "<%= it.name %>", "below/a": "mine" },
  );
  const below = { cwd: join(cwd, "below") };
  expect(await said("note a --force note b", below)).toEqual(["first", "       force  a", "      create  b"]);
  expect(await said("pair", below)).toEqual(["first", "      create  x", "      create  y"]);
  await said("note b pair -- --revoke", below);
  expect(treeOf(below.cwd)).toEqual({ a: "a" });
});

const list = (name) => (files) => [files.create("list", "# List\n"), files.append("list", `${name}\n`)];
const create = (text) => (files) => files.create("list", text);
const extend = (text) => (files) => files.create("list", files.read("list") + text);

test.each([
  ["siblings create the same", [list("one"), list("two")], undefined, "# List\none\ntwo\n"],
  ["siblings create different files", [create("one"), create("two")], undefined, undefined],
  ["a sibling builds on what it has read", [create("one"), extend(" two")], undefined, "one two"],
  ["a caller replaces what its callees staged", [list("one"), list("two")], create("own"), "own"],
])("when %s, no text is lost in silence", async (_, callees, own, expected) => {
  const { run } = generator(async (files, { context }) => {
    for (const body of callees) await context.invoke(generator(body).Generator);
    own?.(files);
  });
  const { tree, stderr } = await run();
  expect([tree.list, stderr]).toEqual([expected, expected ? "" : expect.stringContaining("has staged other content")]);
});

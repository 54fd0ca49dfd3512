import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const PACKAGE = `
  @command("build") @inputs("src", { env: ["MODE"] }) @outputs("dist", { clean: true })
  build() { for (const name of fs.readdirSync("src")) made("dist/" + name, read("src/" + name).replace(/ #.*/, "")); return 1; }
  @command("test") @needs("build") @inputs("spec") test() { console.log("test"); }
  @command("ship") @needs("test") @inputs() ship() { console.log("ship"); }
  @command("ask") async ask() { console.log(await this.invoke("build")); }`;
const FILES = { "src/a": "code", "spec/a": "spec" };

test.concurrent.each([
  ["touch -d tomorrow src/a dist/a", []],
  ["touch dist/.DS_Store", []],
  ["echo more >> spec/a", ["test", "ship"]],
  ["echo 'code # a comment' > src/a", ["dist/a"]],
  ["echo other > src/a", ["dist/a", "test", "ship"]],
  ["echo junk > dist/a", ["dist/a"]],
  ["rm dist/a", ["dist/a"]],
  ["rm -r dist", ["dist/a"]],
  ["mv src/a src/b", ["dist/b", "test", "ship"]],
])("after %s, %j run", async (change, ran) => {
  const { said, edit } = builder(PACKAGE, FILES);
  await said("ship");
  await edit(change);
  expect([await said("ship"), await said("ship")]).toEqual([ran, []]);
});

test("a skipped task says so, gives nothing to invoke, and a variable makes it stale", async () => {
  const { said, thrud } = builder(PACKAGE, FILES);
  expect(await said("ask")).toEqual(["dist/a", "1"]);
  expect(await thrud("ask")).toMatchObject({ stdout: "undefined\n", stderr: "skipped build (up to date)\n" });
  expect(await said("-n build", { env: { MODE: "" } })).toEqual(["would run build (the variable MODE changed)"]);
  expect(await said("-n build", { env: { OTHER: "1" } })).toEqual([]);
  expect((await thrud("-t build", { env: { MODE: "x" } })).stderr).toContain(
    "[start] build (the variable MODE changed)",
  );
});

test("clean: true removes what the last run made, and nothing else", async () => {
  const { said, edit } = builder(PACKAGE, { ...FILES, "dist/before": "" });
  await said("build");
  await edit("mv src/a src/b; touch dist/after");
  await said("build");
  expect(await edit("ls dist | xargs")).toBe("after b before");
});

test("an output names its task, and what reads it builds it first", async () => {
  const { said, thrud, edit } = builder(
    `${PACKAGE}
    @command("needs") @needs("./dist/a") needs() {}
    @command("reads") @inputs("dist/*") reads() {}
    @command("all") @inputs(".") all() {}
    @command("apart") @inputs("spec/*", "*.json") apart() {}
    @command("typo") @needs("dist/b") typo() {}`,
    FILES,
  );
  for (const name of ["dist", "dist/", "dist/a", "needs", "reads", "all"]) {
    expect([name, await said(name)]).toEqual([name, ["dist/a"]]);
    await edit("rm -r dist");
  }
  expect(await said("apart")).toEqual([]);
  for (const name of ["typo", "dist/b"]) {
    expect(await thrud(name)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/dist\/b.*not made|not made dist\/b/),
    });
  }
});

test("a task's own outputs are not its inputs, but a new file among both is", async () => {
  const { said, edit } = builder(
    `@command("gen") @inputs("src") @outputs("src/**/*.gen") gen() { made("src/deep/a.gen", Math.random()); }
    @command("format") @inputs("text") @outputs("text") format() { made("text/a", read("text/a").toUpperCase()); }`,
    { "src/a": "", "text/a": "a" },
  );
  expect([await said("gen format"), await said("gen format")]).toEqual([["src/deep/a.gen", "text/a"], []]);
  await edit("touch text/b");
  expect([await said("format"), await said("format")]).toEqual([["text/a"], []]);
});

test("tasks that share a folder do not make each other stale", async () => {
  const { said, edit } = builder(
    `@command("one") @inputs("a") @outputs("dist", { clean: true }) one() { made("dist/a", read("a")); }
    @command("two") @inputs("b") @outputs("dist", { clean: true }) two() { made("dist/b", read("b")); }`,
    { a: "1", b: "1" },
  );
  await said("one two");
  await edit("echo 2 > a");
  expect([await said("one two"), await said("one two"), await edit("ls dist | xargs")]).toEqual([
    ["dist/a"],
    [],
    "a b",
  ]);
});

test("a task with outputs alone always runs, and its dependants only when they differ", async () => {
  const { said } = builder(`
    @command("fetch") @outputs("data") fetch() { made("data", process.env.DATA); }
    @file("out") @needs("fetch") out() { made("out"); }`);
  const run = (DATA) => said("out", { env: { DATA } });
  expect([await run("1"), await run("1"), await run("2")]).toEqual([["data", "out"], ["data"], ["data", "out"]]);
});

test("each set of arguments has a record, and one's outputs do not pass for another's", async () => {
  const { said } = builder(`
    @command("lint <what>") @inputs() lint(what) { console.log(what); }
    @command("build <mode>") @inputs() @outputs("out") build(mode) { made("out", mode); }`);
  expect([await said("lint[a] lint[b]"), await said("lint[a] lint[c]")]).toEqual([["a", "b"], ["c"]]);
  expect([await said("build a"), await said("build b"), await said("build a")]).toEqual([["out"], ["out"], ["out"]]);
});

test("a rule's other output names it too", async () => {
  const { said, edit } = builder(
    '@rule("%.c", "%.y") @outputs("%.h") yacc({ target }) { made(target); made(target.replace(".c", ".h")); }',
    { "a.y": "" },
  );
  expect([await said("a.h"), await said("a.c")]).toEqual([["a.c", "a.h"], []]);
  await edit("rm a.h");
  expect(await said("a.c")).toEqual(["a.c", "a.h"]);
});

test("an output that is not made is named, and the task runs again", async () => {
  const { thrud, said } = builder('@command("build") @inputs() @outputs("dsit") build() { made("dist/a"); }');
  expect((await thrud("build")).stderr).toContain('"build" has not made dsit');
  expect(await said("build")).toEqual(["dist/a"]);
});

test.concurrent.each([
  ["rm dist/b", ["dist/a", "dist/b"]],
  ["echo 2 > in; sleep 0.05; touch dist/.DS_Store", ["dist/a", "dist/b"]],
  ["touch dist/.DS_Store", []],
])("a folder target after %s", async (change, ran) => {
  const { said, edit } = builder('@file("dist", "in") dist() { made("dist/a"); made("dist/b"); }', { in: "1" });
  await said("dist");
  await edit(change);
  expect([await said("dist"), await said("dist")]).toEqual([ran, []]);
});

test.each([
  ['@inputs(["a", "b"])', "@inputs takes paths"],
  ['@inputs("a", { evn: ["A"] })', 'no setting "evn"'],
  ['@inputs("a", { env: "A" })', "env takes names of variables"],
  ["@outputs()", "@outputs names no file"],
  ['@file("x", [], { depfile: true })', "a depfile is a path"],
])("%s is the author's mistake", async (declaration, problem) => {
  const { thrud } = builder(`@command("go") ${declaration} go() {}`);
  expect(await thrud("go")).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(problem) });
});

test("a prerequisite without outputs hands on its options and its code too", async () => {
  const { said, edit } = builder(`@option("--mode <m>") mode = "dev";
    @command("build") @inputs() build() { console.log(this.mode, "v1"); }
    @command("test") @needs("build") @inputs() test() { console.log("test"); }`);
  await said("test");
  expect(await said("test --mode prod")).toEqual(["prod v1", "test"]);
  await edit("sed -i s/v1/v2/ Thrudfile.ts");
  expect([await said("test --mode prod"), await said("test --mode prod")]).toEqual([["prod v2", "test"], []]);
});

test("packages that a task installs among its outputs count for what needs it", async () => {
  const { said, edit } = builder(
    `@command("stage") @inputs("lock") @outputs("pkg") stage() { made("pkg/node_modules/kit", read("lock")); }
    @command("zip") @needs("stage") @inputs() zip() { console.log("zip"); }`,
    { lock: "1" },
  );
  await said("zip");
  await edit("echo 2 > lock");
  expect([await said("zip"), await said("zip")]).toEqual([["pkg/node_modules/kit", "zip"], []]);
  await edit("rm -r pkg/node_modules");
  expect(await said("stage")).toEqual(["pkg/node_modules/kit"]);
});

import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { lacks } from "../../helpers/processes.js";

const compiling = (compiler) => `@rule("out/%.o", "src/%.c", { depfile: "deps/%.d" })
  async cc({ target, sources }) {
    console.log(target);
    await this.sh\`${compiler} -MMD -MP -MF \${target.replace(/^out(.*)o$/, "deps$1d")} -c \${sources} -o \${target}\`;
  }`;
const HEADERS = ["my header.h", "a#b.h", "cost$.h", "é:1.h", `${"long/".repeat(20)}name.h`];
const SOURCES = {
  "src/a.c": HEADERS.map((name) => `#include "${name}"\n`).join(""),
  "src/b.c": "int b;",
  ...Object.fromEntries(HEADERS.map((name) => [`src/${name}`, ""])),
};

test.skipIf(lacks("cc"))("a compiler's depfile names the headers", async () => {
  const { said, edit } = builder(compiling("cc"), SOURCES);
  const build = () => said("out/a.o out/b.o");
  expect([await build(), await build()]).toEqual([["out/a.o", "out/b.o"], []]);
  for (const name of HEADERS) {
    await edit(`echo >> 'src/${name}'`);
    expect([name, await build()]).toEqual([name, ["out/a.o"]]);
  }
  // Without records, the depfiles that are there still count.
  await edit("rm -r .thrud/state");
  expect(await build()).toEqual([]);
  await edit("echo >> src/a#b.h");
  expect(await build()).toEqual(["out/a.o"]);
  await edit("rm -r .thrud/state; echo >> src/a#b.h");
  expect(await build()).toEqual(["out/a.o"]);
  await edit("rm src/*.h; echo 'int a;' > src/a.c");
  expect([await build(), await build()]).toEqual([["out/a.o"], []]);
});

const listing = (text, files) =>
  builder(
    `@file("out", [], { depfile: "out.d" }) out() { made("out"); fs.writeFileSync("out.d", ${JSON.stringify(text)}); }`,
    files,
  );

test.concurrent.each([
  ["out: a \\\n  b\n", "b"],
  ["\ufeffout: a \\\r\n b\r\n\r\nb:\r\n", "b"],
  ["out out.d : a\nother: b # not c", "b"],
  ["out: a\\ b", "a b"],
  ["out: a\\\\\\ b", "a\\ b"],
  ["out: a\\:b", "a:b"],
  ["out: a:b", "a:b"],
  ["my\\ out: ./x/../b", "b"],
])("the depfile %j lists %j", async (text, name) => {
  const { said, edit } = listing(text, { a: "", [name]: "" });
  await said("out");
  await edit(`echo 2 | tee '${name}' c`);
  expect(await said("-n out")).toEqual([`would run out (${name} changed)`]);
});

test("a depfile that is not written, or is none, fails its task", async () => {
  const { thrud } = builder('@file("out", [], { depfile: "out.d" }) out() { made("out"); }');
  for (const ended of [await thrud("out"), await thrud("out")]) {
    expect(ended).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("has not written its depfile out.d") });
  }
  expect((await listing('{"a":1}').thrud("out")).stderr).toContain("its depfile out.d holds a line that is no rule");
});

const USING = `@file("out") out({ uses }) {
  const names = read("list").split(" ");
  made("out", read(names[0]));
  if (process.env.SAVE) fs.writeFileSync(names[0], "saved");
  uses(import.meta.dirname + "/list", names);
}`;
const USED = { list: "a folder later", a: "1", b: "1", "folder/x": "" };

test.concurrent.each([
  ["echo 2 > a", ["out"]],
  ["echo b > list", ["out"]],
  ["touch folder/new", ["out"]],
  ["touch later", ["out"]],
  ["rm -r .thrud/state", ["out"]],
  ["echo 2 > b", []],
])("uses, after %s", async (change, ran) => {
  const { said, edit } = builder(USING, USED);
  await said("out");
  await edit(change);
  expect([await said("out"), await said("out")]).toEqual([ran, []]);
});

test("a file that is saved during the build that first uses it is built again", async () => {
  const { said, read } = builder(USING, USED);
  await said("out", { env: { SAVE: "1" } });
  await said("out");
  expect(read("out")).toBe("saved");
});

test("a file that a plain prerequisite has just written is not taken for one that changed", async () => {
  const { said } = builder(
    `@command("write") write() { if (!fs.existsSync("a")) fs.writeFileSync("a", ""); } @needs("write") ${USING}`,
    { list: "a" },
  );
  expect([await said("out"), await said("out")]).toEqual([["out"], []]);
});

test.concurrent.each(["invoke", "execute"])("a target has used the files of what it runs by %s", async (how) => {
  const { said, edit } = builder(
    `@file("lib", "src/*") lib({ sources }) { made("lib", ...sources.map(read)); }
    @file("out") async out() { await this.${how}("lib"); made("out", read("lib")); }`,
    { "src/a": "1" },
  );
  expect([await said("out"), await said("out")]).toEqual([["lib", "out"], []]);
  for (const change of ["echo 2 > src/a", "touch src/b", "rm lib"]) {
    await edit(change);
    expect([change, await said("out"), await said("out")]).toEqual([change, ["lib", "out"], []]);
  }
});

test("a depfile that was written from another folder draws a warning, and its task stays stale", async () => {
  const { thrud } = builder(
    '@file("sub/a.o", "sub/a.c", { depfile: "sub/a.d" }) a() { made("sub/a.o"); made("sub/a.d", "a.o: a.c a.h"); }',
    { "sub/a.c": "", "sub/a.h": "" },
  );
  const stale = {
    stdout: "sub/a.o\nsub/a.d\n",
    stderr: expect.stringMatching(/^warning: the depfile sub\/a.d lists a.c, which/),
  };
  expect([await thrud("sub/a.o"), await thrud("sub/a.o")]).toMatchObject([stale, stale]);
});

test("an input that changes under a task is named", async () => {
  const { thrud } = builder('@command("pack") @inputs("in") pack() { made("in", "other"); }', { in: "" });
  expect((await thrud("pack")).stderr).toBe('warning: in changed while "pack" ran, so that will run again\n');
});

import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const FILES = {
  in: "1",
  "a.h": "h",
  "docs/deep/a.md": "a",
  "docs/.hidden": "",
  "docs/.git/index": "",
  "docs/node_modules/x": "",
  "far/b.md": "b",
  "app/(shop)/page.tsx": "",
  "app/[id]/page.tsx": "",
  "packages/one/src/a.ts": "",
};
const out = (declaration) => builder(`${declaration} out({ sources }) { made("out", ...sources); }`, FILES);

test.concurrent.each([
  ['@file("out", "in")', "echo 2 > in", "in changed"],
  ['@file("out", "in")', "touch -d tomorrow in", "in is newer"],
  ['@file("out", "in")', "touch -d '1 year ago' in", "in changed"],
  ['@file("out", "in")', "cp -p in old; printf 2 > in; touch -r old in", "in changed"],
  ['@file("out", "in", { by: "content" })', "cp -p in old; printf 2 > in; touch -r old in", "in changed"],
  ['@file("out", "in", { by: "content" })', "chmod +x in", "in changed"],
  ['@file("out", "docs")', "echo b > docs/deep/a.md", "docs/deep/a.md changed"],
  ['@file("out", "docs/", { by: "content" })', "echo b > docs/deep/a.md", "docs/deep/a.md changed"],
  ['@file("out", "docs")', "echo b > docs/.hidden", "docs/.hidden changed"],
  ['@file("out", "docs")', "touch -d '1 year ago' docs/new", "docs/new was added"],
  ['@file("out", "docs")', "rm docs/deep/a.md", "docs/deep/a.md was removed"],
  ['@file("out", "docs")', "mv docs/deep/a.md docs/deep/b.md", "docs/deep/b.md was added"],
  ['@file("out", "docs")', "ln -s ../far docs/link; ln -s .. docs/deep/up", "docs/link/b.md was added"],
  ['@file("out", "docs")', "mkfifo docs/pipe", "docs/pipe was added"],
  ['@file("out", "docs")', "ln -s nowhere docs/broken", "docs/broken was added"],
  ['@file("out", "docs/**")', "echo b > docs/.hidden", "docs/.hidden changed"],
  ['@file("out", "app/(shop)/*.tsx")', "echo b > 'app/(shop)/page.tsx'", "app/(shop)/page.tsx changed"],
  ['@file("out", "app/*/(new).tsx")', "touch 'app/[id]/(new).tsx'", "app/[id]/(new).tsx was added"],
  ['@file("out", "app/[id]/*.tsx")', "echo b > 'app/[id]/page.tsx'", "app/[id]/page.tsx changed"],
  ['@file("out", "in") @needs("a.h")', "echo 2 > a.h", "a.h changed"],
  ['@file("out", "in") @needs("*.h")', "touch b.h", "b.h was added"],
  ['@file("out", "in") @needs("docs")', "touch docs/new", "docs/new was added"],
  ['@file("out") @inputs("packages/*/src")', "touch packages/one/src/b.ts", "packages/one/src/b.ts was added"],
  ['@command("h") @needs("a.h") h() {} @file("out") @needs("h")', "echo 2 > a.h", "a.h changed"],
  [
    '@file("out", ["in", "a.h"])',
    'sed -i \'s/"in", "a.h"/"a.h", "in"/\' Thrudfile.ts',
    "its inputs are in another order",
  ],
])("%s is stale after: %s", async (declaration, change, reason) => {
  const { said, edit } = out(declaration);
  await said("out");
  await edit(change);
  expect(await said("-n out")).toContain(`would run out (${reason})`);
  expect([await said("out"), await said("out")]).toEqual([["out"], []]);
});

test.concurrent.each([
  ['@file("out", "in", { by: "content" })', "touch -d tomorrow in"],
  ['@file("out", "in") @inputs("a.h")', "touch -d tomorrow a.h"],
  ['@file("out", "in")', "cp -p in copy; mv copy in"],
  ['@file("out", "docs")', "echo 2 | tee docs/.git/index docs/node_modules/x; mkdir docs/empty"],
  ['@file("out", "docs/**")', "echo 2 > docs/.git/index"],
  ['@file("out", ["docs", "!docs/deep"])', "echo 2 > docs/deep/a.md"],
  ['@file("out", ["docs", "!**/*.md"])', "echo 2 > docs/deep/a.md"],
  ['@file("out", ".")', "true"],
  ['@file("out", "*")', "true"],
])("%s stays fresh after: %s", async (declaration, change) => {
  const { said, edit } = out(declaration);
  await said("out");
  await edit(change);
  expect(await said("out")).toEqual([]);
});

test.concurrent.each([
  ['["docs/**", "!**/x"]', "docs/deep/a.md"],
  ['["./far/", "in"]', "far/ in"],
  ['"@(in|a.h)*"', "a.h in"],
  ['"{far,docs}/**/*.(md|txt)"', "docs/deep/a.md far/b.md"],
  ['"app/*/page.tsx"', "app/(shop)/page.tsx app/[id]/page.tsx"],
])("the body of a target with the sources %s is told %j", async (sources, told) => {
  const { said, read } = out(`@file("out", ${sources})`);
  await said("out");
  expect(read("out")).toBe(told);
});

test("globs and exclusions reach above the task file's folder", async () => {
  const { edit, said, read } = builder(
    '@file("out", ["../{a,b}/*.ts", "!**/*.test.ts"]) out({ sources }) { made("out", ...sources); }',
    { "a/x.ts": "", "b/x.ts": "", "b/x.test.ts": "" },
  );
  await edit("mkdir site; mv Thrudfile.ts site");
  await said("-C site out");
  expect(read("site/out")).toBe("../a/x.ts ../b/x.ts");
});

test("a glob or an input that matches nothing is named once", async () => {
  const { thrud } = builder(`
    @rule("%.o", ["scr/*.h"]) o({ target }) { made(target); }
    @command("all") @needs("a.o", "b.o", "lib/*.a") @inputs("tsconfg.json") all() {}`);
  expect(await thrud("all")).toMatchObject({
    exitCode: 0,
    stderr: ["scr/*.h", "lib/*.a", "tsconfg.json"].map((path) => `warning: "${path}" matches no file\n`).join(""),
  });
});

test.each(["time", "content"])("a source that is saved while its build runs is built again, by %s", async (by) => {
  const { said, edit, read } = builder(
    `@file("out", "in", { by: "${by}" }) out() {
      if (process.env.SAVE) fs.writeFileSync("in", "2");
      made("out", read("in"));
    }`,
    { in: "1" },
  );
  await said("out", { env: { SAVE: "1" } });
  // Even when it is then put back as it was.
  await edit("printf 1 > in");
  await said("out");
  expect(read("out")).toBe("1");
});

test("plain tasks pass on the targets that they need", async () => {
  const { said, edit } = builder(
    `@file("lib", "in") lib() { made("lib", read("in")); }
    @command("inner") @needs("lib") inner() {}
    @command("outer") @needs("inner") outer() {}
    @file("out") @needs("outer") out() { made("out", read("lib")); }`,
    { in: "1" },
  );
  await said("out");
  await edit("echo 2 > in");
  expect([await said("out"), await said("out")]).toEqual([["lib", "out"], []]);
});

test("a target that was rebuilt in an earlier run makes its dependants stale", async () => {
  const { said, edit } = builder(
    `@file("lib", "in") async lib() { await this.sh\`cp -p in lib\`; }
    @file("out", "lib") out() { made("out"); }`,
    { in: "1" },
  );
  await said("out");
  await edit("echo 2 > in; touch -d '1 year ago' in; $THRUD lib");
  expect(await said("out")).toEqual(["out"]);
});

test.concurrent.each(["gen/*.js", "gen/a.js", "gen", "./gen/", "{gen,x}/**/*.js"])(
  "the source %s builds gen first",
  async (source) => {
    const { said, read } = builder(
      `@file("gen/", "in") gen() { made("gen/a.js", "made"); }
    @file("out", "${source}") out() { made("out", read("gen/a.js")); }
    @command("all") @needs("out", "gen", "./gen/") all() {}`,
      { in: "" },
    );
    expect([await said("out"), await said("all"), read("out")]).toEqual([["gen/a.js", "out"], [], "made"]);
  },
);

test("a folder builds the targets in it first, unless they need its reader", async () => {
  const { said } = builder(
    `@file("src/made.ts") gen() { made("src/made.ts"); }
    @file("src/last.ts") @needs("between") last() { made("src/last.ts"); }
    @command("between") @needs("out") between() {}
    @file("out", "src") out() { made("out"); }`,
    { "src/a.ts": "" },
  );
  expect(await said("out")).toEqual(["src/made.ts", "out"]);
});

test("a rule's old target is no source once its own source is gone, unless it was edited", async () => {
  const { said, thrud, edit } = builder(
    `@rule("out/%.o", "gen/%.c") o({ target }) { made(target); }
    @rule("gen/%.c", "src/%.y") c({ target }) { made(target); }
    @command("all") @needs("out/a.o") all() {}
    @file("listed", "out/a.o") listed() {}
    @file("globbed", "out/*.o") globbed({ sources }) { made("globbed"); console.log(sources.join()); }`,
    { "src/a.y": "", "src/b.y": "" },
  );
  await said("all out/b.o globbed");
  await edit("rm src/a.y");
  for (const name of ["all", "listed"]) {
    const stderr = expect.stringContaining(`"${name}" needs "out/a.o", whose source src/a.y does not exist`);
    expect(await thrud(name)).toMatchObject({ exitCode: 1, stderr });
  }
  expect(await thrud("globbed")).toMatchObject({
    stdout: "globbed\nout/b.o\n",
    stderr: expect.stringContaining("out/*.o leaves out out/a.o"),
  });
  await edit("echo mine > gen/a.c");
  expect(await said("all")).toEqual(["out/a.o"]);
});

test("a missing source names the task that wanted it", async () => {
  const { thrud } = builder('@file("out", "gone") out() {} @command("all") @needs("out") all() {}');
  expect((await thrud("all")).stderr).toMatch(/all -> out\n.*its source gone does not exist/);
});

test("a prerequisite that does not make its target is named, and what needs it stays stale", async () => {
  const { thrud, said } = builder('@file("never") never() {} @file("out", "never") out() { made("out"); }');
  expect((await thrud("out")).stderr).toContain('"never" has not made never');
  expect(await said("out")).toEqual(["out"]);
});

test("--rerun treats one task as stale", async () => {
  const { said, thrud } = builder(`
    @file("a") a() { made("a"); }
    @file("b") b() { made("b"); }
    @command("check [what]") @inputs() check() { console.log("check"); }
    @command("all") @needs("a", "b", "check[x]") all() {}`);
  await said("all");
  expect(await said("--rerun b all")).toEqual(["b"]);
  expect(await said("--rerun a --rerun check all")).toEqual(["a", "check"]);
  expect(await said("--rerun ./a")).toEqual(["a"]);
  expect(await thrud("--rerun a b")).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("no part of this run"),
  });
  expect(await thrud("--rerun chek all")).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('"check"') });
});

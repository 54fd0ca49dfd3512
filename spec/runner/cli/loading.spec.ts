import { readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../helpers/processes.js";
import { TASK_IMPORTS, THRUD, tasks } from "../../helpers/runner.js";
import { scratch, write } from "../../helpers/scratch.js";

const oneTask = (body, heading = "") =>
  `${heading} export default class extends Tasks { @command("go") go() { ${body} } }`;
const namespace = (text, heading) => `${TASK_IMPORTS}\n${oneTask(`console.log("${text}")`, heading)}`;

test("the cache notices a change in any imported file, even one that keeps its size and time", async () => {
  const { cwd, said } = tasks(
    oneTask(
      "console.log(a, data.n, plain)",
      'import { a } from "./lib/a.js"; import data from "./data.json"; import { plain } from "./plain.js";',
    ),
    {
      "lib/a.ts": 'export { b as a } from "./b";',
      "lib/b.ts": "export const b: number = 1;",
      "data.json": '{ "n": 1 }',
      "plain.js": "export const plain = 1;",
    },
  );
  expect(await said("go")).toEqual(["1 1 1"]);
  const { atime, mtime } = statSync(join(cwd, "lib/b.ts"));
  write(cwd, { "lib/b.ts": "export const b: number = 2;" });
  utimesSync(join(cwd, "lib/b.ts"), atime, mtime);
  expect(await said("go")).toEqual(["2 1 1"]);
  write(cwd, { "data.json": '{ "n": 3 }', "plain.js": "export const plain = 4;" });
  expect(await said("go")).toEqual(["2 3 4"]);
});

test("a warm run does not load esbuild, and a damaged cache is made again", async () => {
  const { cwd, said } = tasks(
    oneTask('console.log(Object.keys(require.cache).some((name) => name.includes("esbuild")))'),
  );
  expect([await said("go"), await said("go")]).toEqual([["true"], ["false"]]);
  for (const name of readdirSync(join(cwd, ".thrud/cache"))) {
    write(cwd, { [`.thrud/cache/${name}`]: "{ broken" });
    expect(await said("go")).toEqual(["true"]);
  }
});

test("the dialect follows the tsconfig, and what that extends", async () => {
  const { cwd, said } = tasks(
    `const tell = (_, context) => console.log(typeof context);
    export default class extends Tasks { @tell @command("go") go() {} }`,
    { "tsconfig.json": '{ "extends": "./base.json" }', "base.json": "{}" },
  );
  expect(await said("go")).toEqual(["object"]);
  write(cwd, { "base.json": '{ "compilerOptions": { "experimentalDecorators": true } }' });
  expect(await said("go")).toEqual(["string"]);
});

test("import.meta.url and stack traces point at the sources", async () => {
  const { cwd, thrud } = tasks(
    oneTask("console.log(import.meta.url); fail()", 'import { fail } from "./a b/fail.ts";'),
    {
      "a b/fail.ts": "type T = 1;\n\nexport function fail(): never {\n  throw new Error(import.meta.url);\n}",
    },
  );
  const { stdout, stderr } = await thrud("go");
  expect(stdout).toBe(`file://${cwd}/Thrudfile.ts\n`);
  expect(stderr).toContain(`Error: file://${cwd}/a%20b/fail.ts`);
  expect(stderr).toMatch(/a b\/fail.ts:4:9.*\n.*Thrudfile.ts:2:/);
  expect(stderr).not.toContain("dist/");
  expect((await thrud("--trace go")).stderr).toContain("dist/");
});

test.each([
  ["class {", /cannot compile .*\n.*Thrudfile.ts:2:\d+: /],
  ['import "./gone.js";', /Thrudfile.ts:2:8: cannot find ".\/gone.js"/],
  ["export const a = 1;", /has no tasks\n {2}Make a class its default export/],
])("%j is a clear error", async (source, stderr) => {
  expect(await tasks(source).thrud("go")).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(stderr) });
});

test("files in thrud/ and in the user's config folder add namespaces, and local ones win", async () => {
  const home = scratch({
    "thrud/tasks/db.ts": namespace("personal db"),
    "thrud/tasks/notes.ts": namespace("personal notes"),
    "thrud/tasks/plain.mjs": `${TASK_IMPORTS} export default decorate(class { run() { console.log("plain"); } }, [])`,
  });
  const { said } = tasks(oneTask(""), {
    "thrud/db.ts": namespace("local db"),
    "thrud/x.ts": namespace("named", '@command("own")'),
    "thrud/helper.ts": "export const a = 1;",
  });
  const env = { XDG_CONFIG_HOME: home };
  expect(await said("db:go own:go notes:go plain", { env })).toEqual(["local db", "named", "personal notes", "plain"]);
  expect(await said("db:go", { env, cwd: scratch() })).toEqual(["personal db"]);
});

test("without a task file it points to --init, which replaces nothing", async () => {
  const cwd = scratch();
  expect(await run([THRUD], { cwd })).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("thrud --init") });
  write(cwd, { "Thrudfile.js": "mine" });
  expect(await run([THRUD, "--init"], { cwd })).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("already exists"),
  });
  expect([readdirSync(cwd), readFileSync(join(cwd, "Thrudfile.js"), "utf8")]).toEqual([["Thrudfile.js"], "mine"]);
});

test.each([
  ["thrud/db.ts", "class {", /db.ts:1:7: /],
  ["thrud/db.js", 'throw new Error("no server");', /no server/],
])("a broken %s is named, and fails only what asks for it", async (name, source, cause) => {
  const { thrud } = tasks(
    `export default class extends Tasks {
      @command("go [word]") @needs("out") go() {} @file("out") out() { fs.writeFileSync("out", ""); }
      @command("all") @needs("db:go") all() {}
    }`,
    { [name]: source },
  );
  const env = { XDG_CONFIG_HOME: scratch({ "thrud/tasks/db.ts": namespace("personal db") }) };
  const stderr = expect.stringMatching(new RegExp(`^warning: .*${name} is left out: .*${cause.source}`));
  for (const line of ["go", "--all"]) expect(await thrud(line, { env })).toMatchObject({ exitCode: 0, stderr });
  for (const line of ["db:go", "go db:go", "all"]) {
    const failed = { exitCode: 1, stdout: "", stderr: expect.stringMatching(new RegExp(`error: [^]*${cause.source}`)) };
    expect(await thrud(line, { env })).toMatchObject(failed);
  }
});

test("a file whose namespace is taken is named", async () => {
  const { cwd, thrud } = tasks(oneTask('console.log("own")'), {
    "thrud/db.ts": namespace("first"),
    "thrud/go.ts": namespace("hidden"),
    "thrud/other.ts": namespace("second", '@command("db")'),
  });
  expect(await thrud("go db:go")).toMatchObject({
    exitCode: 0,
    stdout: "own\nfirst\n",
    stderr:
      `warning: ${cwd}/thrud/go.ts is left out: the Thrudfile has "go" already. Rename one.\n` +
      `warning: ${cwd}/thrud/other.ts is left out: ${cwd}/thrud/db.ts has "db" already. Rename one.\n`,
  });
});

test.each([
  ["utf16le", "\ufeff", 'console.log("café")', { exitCode: 0, stdout: "café\n" }],
  ["latin1", "", 'console.log("tea") /* café */', { exitCode: 0, stdout: "tea\n" }],
  [
    "latin1",
    "",
    'console.log("café")',
    { exitCode: 1, stderr: expect.stringContaining("ts:2: it is not valid UTF-8") },
  ],
])("a task file in %s is never garbled: %s%s", async (encoding, mark, body, end) => {
  const { thrud } = tasks("", { "Thrudfile.ts": Buffer.from(`${mark}${TASK_IMPORTS}\r\n${oneTask(body)}`, encoding) });
  expect(await thrud("go")).toMatchObject(end);
});

test("an uncaught error shows one short line, and its place in the source", async () => {
  const { thrud } = tasks(`export default class extends Tasks {
    @command("go") go() { setTimeout(() => { throw new Error("late"); }); }
  }`);
  const { stderr } = await thrud("go");
  expect(stderr).toMatch(/Error: late\n.*Thrudfile.ts:3:/);
  expect(stderr.length).toBeLessThan(1000);
});

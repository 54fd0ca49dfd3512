import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "thrud/bundle";
import { expect, test } from "vitest";
import { run } from "../../helpers/processes.js";
import { project, scratch, write } from "../../helpers/scratch.js";

/** Bundles `main.ts`, or the first file, and then deletes the sources and thrud. */
async function shipped(files, external = []) {
  const cwd = project(files);
  const [entry] = Object.keys(files);
  await bundle(join(cwd, entry), { bin: join(cwd, "dist/app.cjs"), external });
  for (const name of [entry, "node_modules/thrud"]) rmSync(join(cwd, name));
  const XDG_CACHE_HOME = scratch();
  /** The second run comes from the cache, and must end as the first did. */
  const twice = async (...words) => {
    const once = () => run([join(cwd, "dist/app.cjs"), ...words], { cwd, env: { XDG_CACHE_HOME } });
    const first = await once();
    expect(await once()).toEqual(first);
    return first;
  };
  return { cwd, twice, isCached: () => readdirSync(XDG_CACHE_HOME).length > 0 };
}

const APP = `import { Command, command, lazy, option, start } from "thrud";
  @command("app", { version: "1.0.0", subcommands: [lazy("late", "", () => import("./late.js"))] })
  export class App extends Command {
    @command("greet <name>") @option("--loud") greet(name: string) { console.log("hello", name); }
    @command("fail") fail() {
      throw new Error("boom");
    }
  }
  await start(App);`;
const LATE = 'console.log("loaded"); export default class { run() { console.log("late"); } }';

test("a program with a top-level await, help and lazy commands runs without its sources", async () => {
  const { twice, isCached } = await shipped({ "main.ts": APP, "late.ts": LATE });
  expect(await twice("greet", "you")).toMatchObject({ exitCode: 0, stdout: "hello you\n", stderr: "" });
  expect((await twice("late")).stdout).toBe("loaded\nlate\n");
  expect((await twice("greet", "--help")).stdout).toContain("--loud");
  expect(await twice("gret")).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('Did you mean "greet"?') });
  expect(isCached()).toBe(true);
});

test("a stack names the user's source and line, and nothing of thrud's", async () => {
  const { cwd, twice } = await shipped({ "main.ts": APP, "late.ts": LATE });
  const { exitCode, stderr } = await twice("fail");
  expect(exitCode).toBe(1);
  expect(stderr.replace(/_?App/, "App")).toMatch(`error: boom\n    at App.fail (${cwd}/main.ts:6:13)\n`);
  expect(stderr).not.toMatch(/thrud\/|\.cjs/);
});

test.each([
  [
    "main.ts",
    'import { join } from "path"; import * as os from "node:os"; console.log(join("a", "b") + os.EOL.length);',
    "a/b1",
  ],
  ["main.ts", 'console.log(typeof (await import("node:fs")).default.statSync); export const one = 1;', "function"],
  [
    "main.ts",
    'console.log(new URL("../x", import.meta.url).href.slice(-2), import.meta.dirname.slice(-4));',
    "/x dist",
  ],
  ["main.ts", '#!/usr/bin/env node\nif (import.meta.main) console.log("main");', "main"],
  ["main.cjs", 'if (require.main === module) console.log(require("path").basename(__dirname)); exports.a = 1;', "dist"],
])("%s: %s", async (name, source, expected) => {
  const { twice, isCached } = await shipped({
    [name]: source,
    "package.json": '{ "type": "module", "sideEffects": false }',
  });
  expect(await twice()).toMatchObject({ exitCode: 0, stdout: `${expected}\n`, stderr: "" });
  expect(isCached()).toBe(true);
});

const PACKAGES = {
  "node_modules/esm/package.json": '{ "type": "module", "exports": { "import": "./index.js" } }',
  "node_modules/esm/index.js": 'console.log("esm"); await 1; export let n = 1; export default () => n++;',
  "node_modules/cjs/sub.js": 'console.log("cjs"); module.exports = { word: "before" };',
};

test("an external package loads as Node would load it, when the module that imports it first runs", async () => {
  const main = `import cjs from "cjs/sub.js"; console.log(cjs.word);
    if (process.argv[2]) await import("./late.js");
    if (process.argv[3]) console.log((await import("esm")).n, require("cjs/sub.js") === cjs);`;
  const late = 'import add, { n } from "esm"; add(); console.log(n);';
  const { cwd, twice, isCached } = await shipped({ "main.ts": main, "late.ts": late, ...PACKAGES }, ["esm", "cjs"]);
  write(cwd, { "node_modules/cjs/sub.js": 'console.log("cjs"); module.exports = { word: "after" };' });
  expect(await twice()).toMatchObject({ stdout: "cjs\nafter\n", stderr: "" });
  expect(await twice("late", "more")).toMatchObject({ stdout: "cjs\nafter\nesm\n2\n2 true\n", stderr: "" });
  expect(isCached()).toBe(true);
});

test("a program with a computed import() runs without the cache", async () => {
  const { twice, isCached } = await shipped({ "main.ts": "await import(process.argv[2]);", ...PACKAGES });
  expect(await twice("esm")).toMatchObject({ exitCode: 0, stdout: "esm\n", stderr: "" });
  expect(isCached()).toBe(false);
});

test.each([
  ['throw new Error("early");', 1],
  ["await new Promise(() => {});", 13],
  ["process.exit(0); await new Promise(() => {});", 0],
])("%s exits %i, as it does under Node", async (source, exitCode) => {
  expect((await (await shipped({ "main.ts": source })).twice()).exitCode).toBe(exitCode);
});

test.each([
  ["none.ts", "out.cjs", /none\.ts: there is no such file/],
  ["main.ts", "out.js", /has to end in "\.cjs"/],
  ["main.ts", "mine.cjs", /mine\.cjs is no launcher, so it is not replaced/],
  ["broken.ts", "out.cjs", /cannot bundle .*\n.*broken\.ts:1:8: Could not resolve "\.\/gone"/],
])("bundling %s to %s is an error, and writes nothing", async (entry, bin, message) => {
  const cwd = project({ "main.ts": "", "broken.ts": 'import "./gone";', "mine.cjs": "mine" });
  const before = readdirSync(cwd);
  await expect(bundle(join(cwd, entry), { bin: join(cwd, bin) })).rejects.toThrow(message);
  expect([readdirSync(cwd), readFileSync(join(cwd, "mine.cjs"), "utf8")]).toEqual([before, "mine"]);
});

test("a program holds thrud's parser once, although help, completion and invoke all use it", async () => {
  const { cwd } = await shipped({ "main.ts": APP, "late.ts": LATE });
  expect(readFileSync(join(cwd, "dist/app.program.cjs"), "utf8").match(/async enterDefault\(/g)).toHaveLength(1);
});

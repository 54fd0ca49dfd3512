import {
  chmodSync,
  chownSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { bundle } from "thrud/bundle";
import { expect, test } from "vitest";
import { run } from "../../helpers/processes.js";
import { project, scratch, write } from "../../helpers/scratch.js";

const MAIN = `function long() { return [${Array.from({ length: 300 }, (_, n) => `Math.abs(${n})`)}].length; }
  const say = () => console.log("first");
  if (process.argv[2] === "long") long();
  say();`;
/** Prints whether V8 took compiled code from the launcher. */
const SPY = `const vm = require("node:vm");
  vm.Script = class extends vm.Script {
    constructor(...all) { super(...all); console.error(this.cachedDataRejected === false ? "hit" : "miss"); }
  };`;

async function launcher() {
  const cwd = project({ "main.ts": MAIN, "spy.cjs": SPY });
  await bundle(join(cwd, "main.ts"), { bin: join(cwd, "app.cjs") });
  const home = scratch();
  const folder = join(home, ".cache/thrud");
  const go = async (words = [], env = {}, node = ["node"]) => {
    const line = [...node, "-r", "./spy.cjs", "app.cjs", ...words];
    const { exitCode, stdout, stderr } = await run(line, { cwd, env: { HOME: home, XDG_CACHE_HOME: "", ...env } });
    return `${exitCode} ${stdout.trim()} ${stderr.trim()}`;
  };
  return { cwd, home, folder, go, entry: () => join(folder, readdirSync(folder)[0]) };
}

test("the second run starts from compiled code, and writes nothing", async () => {
  const { go, entry } = await launcher();
  expect(await go()).toBe("0 first miss");
  const { ino } = statSync(entry());
  expect(await go()).toBe("0 first hit");
  expect(statSync(entry()).ino).toBe(ino);
});

test("another kind of run adds its functions, and no word is stored", async () => {
  const { go, entry } = await launcher();
  await go(["--version"]);
  const { size } = statSync(entry());
  await go(["long", "--token=hunter2"]);
  expect(statSync(entry()).size).toBeGreaterThan(size + 3000);
  expect(readFileSync(entry(), "latin1")).not.toMatch(/hunter2|--token/);
});

test.each([
  ["cut short", (bytes) => bytes.subarray(0, 100)],
  ["empty", () => ""],
  ["changed in one byte", (bytes) => bytes.fill(bytes[200] ^ 1, 200, 201)],
  ["partly zeroed", (bytes) => bytes.fill(0, 100, 400)],
])("a cache file that is %s is replaced", async (_, damage) => {
  const { go, entry } = await launcher();
  await go();
  writeFileSync(entry(), damage(readFileSync(entry())));
  expect([await go(), await go()]).toEqual(["0 first miss", "0 first hit"]);
});

test("an edit that keeps the program's length and time is noticed", async () => {
  const { cwd, go } = await launcher();
  const program = join(cwd, "app.program.cjs");
  utimesSync(program, 1000, 1000);
  await go();
  writeFileSync(program, readFileSync(program, "utf8").replace("first", "other"));
  utimesSync(program, 1000, 1000);
  expect([await go(), await go()]).toEqual(["0 other miss", "0 other hit"]);
});

test("code from another Node is not used", async () => {
  const { cwd, go } = await launcher();
  write(cwd, { "other.cjs": 'Object.defineProperty(process, "version", { value: "v99.0.0" });' });
  await go();
  expect(await go([], {}, ["node", "-r", "./other.cjs"])).toBe("0 first miss");
  expect(await go()).toBe("0 first hit");
  expect(await go([], {}, ["node", "--no-opt"])).toBe("0 first miss");
});

test.skipIf(!process.env.NODES)("each real Node keeps code of its own", async () => {
  const { go } = await launcher();
  const others = readdirSync(process.env.NODES).filter((name) => !name.startsWith("."));
  const nodes = ["node", ...others.map((name) => join(process.env.NODES, name, "bin/node"))];
  for (const result of ["0 first miss", "0 first hit"]) {
    for (const node of nodes) expect(await go([], {}, [node])).toBe(result);
  }
});

test("eight first runs at once all work, and leave one whole file", async () => {
  const { go, folder } = await launcher();
  for (const result of await Promise.all(Array.from({ length: 8 }, () => go()))) expect(result).toMatch(/^0 first /);
  expect(readdirSync(folder)).toHaveLength(1);
  expect(await go()).toBe("0 first hit");
});

test.each([
  ["cannot be written", { HOME: "/proc/nowhere" }],
  ["is a file", { HOME: "/etc/passwd" }],
  ["is not set", { HOME: "" }],
])("a home folder that %s costs only time", async (_, env) => {
  const { go } = await launcher();
  expect([await go([], env), await go([], env)]).toEqual(["0 first miss", "0 first miss"]);
});

test("NODE_DISABLE_COMPILE_CACHE turns it off", async () => {
  const { go, home } = await launcher();
  expect(await go([], { NODE_DISABLE_COMPILE_CACHE: "1" })).toBe("0 first miss");
  expect(readdirSync(home)).toEqual([]);
});

test("a folder or a file that others can write to is not trusted", async () => {
  const { go, folder, entry } = await launcher();
  await go();
  chmodSync(entry(), 0o666);
  expect([await go(), await go()]).toEqual(["0 first miss", "0 first hit"]);
  chmodSync(folder, 0o777);
  expect([await go(), await go()]).toEqual(["0 first miss", "0 first miss"]);
});

test.skipIf(process.geteuid() !== 0)("root makes no folder in another user's home", async () => {
  const { go, home } = await launcher();
  chownSync(home, 1234, 1234);
  await go();
  expect(readdirSync(home)).toEqual([]);
});

test("the folder keeps the newest 32 files", async () => {
  const { go, folder } = await launcher();
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (let n = 1; n <= 40; n++) utimesSync(join(write(folder, { [`old${n}`]: "" }), `old${n}`), n, n);
  await go();
  expect(readdirSync(folder)).toHaveLength(32);
  expect(readdirSync(folder)).not.toContain("old9");
  expect(await go()).toBe("0 first hit");
});

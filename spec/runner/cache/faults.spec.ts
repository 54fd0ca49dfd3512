import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { COPY, cached, forge } from "../../helpers/caches.js";
import { shell } from "../../helpers/processes.js";
import { THRUD } from "../../helpers/runner.js";

/** With FAIL set the body changes nothing, so that the tree shows what a restore has done. */
const GUARDED = COPY.replace(', { clean: "all" }', "").replace(
  "await this",
  'if (process.env.FAIL) throw new CommandError("ran"); await this',
);
const TREE = "find . -path ./.thrud -prune -o -printf '%p %y %s\\n' | sort";
const bytes = (change) => (file) => writeFileSync(file, change(readFileSync(file)));
const header = (change) => (file) => forge(file, change);
const adding = (...added) =>
  header(({ result }) => result.files.push(...added) && result.files.sort((a, b) => (a.path < b.path ? -1 : 1)));
const renaming = (path) => header(({ result }) => Object.assign(result.files[1], { path }));
const OUTSIDE = /names .*, which is outside the task's outputs or leads out of them/;

describe.concurrent("a bad entry is a miss with one warning, and leaves the tree as it was", () => {
  test.for([
    ["cut short", bytes((all) => all.subarray(0, -70)), /is damaged/],
    ["empty", bytes(() => ""), /is damaged/],
    ["changed in one bit", bytes((all) => all.fill(all[40] ^ 1, 40, 41)), /is damaged/],
    ["for another key", header((all) => Object.assign(all, { key: "0".repeat(64) })), /is for another key/],
    ["too large", header(({ result }) => Object.assign(result.files[1], { size: 9e9 })), /is larger than 8 GB/],
    ["longer than it says", header((_, all) => Buffer.concat([all, Buffer.alloc(1e6)])), /is damaged/],
    ["shorter than it says", header(() => Buffer.alloc(0)), /is damaged/],
    ["of other bytes than it says", header(() => Buffer.from("2")), /is damaged/],
    ["setuid", header(({ result }) => Object.assign(result.files[1], { mode: 0o4755 })), /is damaged/],
    ["of another shape", header((all) => Object.assign(all, { result: { files: 1 } })), /is damaged/],
    ...["src/a", "dist/../src/a", "../escaped", "/tmp/escaped", "dist/.git/config", "dist//a"].map((path) => [
      `naming ${path}`,
      renaming(path),
      OUTSIDE,
    ]),
    [
      "leading through its own link",
      adding({ kind: "link", path: "dist/l", target: "../src" }, { kind: "folder", path: "dist/l/x", mode: 0o755 }),
      OUTSIDE,
    ],
  ])("%s", async ([, damage, message], { expect }) => {
    const { how, thrud, edit, entries } = cached(GUARDED);
    await how();
    damage(entries()[0]);
    const before = await edit(`rm -r dist; ${TREE}`);
    const { stderr } = await thrud("build", { env: { FAIL: "1" } });
    expect(stderr.match(/^warning.*/gm)).toEqual([expect.stringMatching(message)]);
    expect([stderr, await edit(TREE)]).toEqual([expect.stringContaining("\n  ran"), before]);
  });
});

test.concurrent("a glob that starts with ** admits no path outside the project", async () => {
  const { how, edit, entries } = cached(
    '@command("build") @inputs("src") @outputs("**/*.gen") @cache() build() { made("a.gen", "1"); }',
  );
  await how();
  forge(entries()[0], ({ result }) => Object.assign(result.files[0], { path: "../a.gen" }));
  await edit("rm a.gen");
  expect(await how()).toMatch(OUTSIDE);
});

test.concurrent("a damaged entry is replaced by the run that follows", async () => {
  const { how, edit, entries } = cached();
  await how();
  await edit(`rm -r dist; echo > ${entries()[0]}`);
  expect(await how()).toBe(
    'ran build, warning: the entry for "build" in the local cache is damaged, so it is not used',
  );
  await edit("rm -r dist");
  expect(await how()).toBe("restored build");
});

test.concurrent("with a secret, only entries that are signed with it are used", async () => {
  const { how, edit } = cached();
  const withSecret = async (THRUD_CACHE_SECRET) =>
    (await edit("rm -rf dist")) + (await how("build", { THRUD_CACHE_SECRET }));
  await how();
  const refused = /^ran build, warning: .* is not signed with THRUD_CACHE_SECRET/;
  expect(await withSecret("first")).toMatch(refused);
  expect(await withSecret("first")).toBe("restored build");
  expect(await withSecret("second")).toMatch(refused);
});

test.concurrent("nothing is written through a link of the user's", async () => {
  const { how, thrud, edit } = cached(GUARDED);
  await how();
  await edit("rm -r dist .thrud/state; mkdir mine; ln -s mine dist");
  expect((await thrud("build", { env: { FAIL: "1" } })).stderr).toContain(
    'warning: cannot restore "build": dist is in the way',
  );
  expect(await edit("ls mine; readlink dist")).toBe("mine");
});

test.concurrent.each([
  [{ THRUD_CACHE_DIR: "src/a/store" }, /cannot use the local cache: ENOTDIR/],
  [{ THRUD_CACHE_SIZE: "much" }, /THRUD_CACHE_SIZE is "much", and is ignored/],
  [{ THRUD_CACHE_WRITE: "please" }, /THRUD_CACHE_WRITE is "please"/],
  [
    { THRUD_CACHE_URL: "http://127.0.0.1/cache?token=hunter2" },
    /^ran build, warning: THRUD_CACHE_URL is ignored\. [^,]*$/,
  ],
])("%j costs one warning", async (env, message) => {
  const result = await cached().how("build", env);
  expect([result, result.match(/warning:/g)]).toEqual([expect.stringMatching(message), ["warning:"]]);
});

test.concurrent("a disk that is too full for the outputs is a miss, and leaves the tree as it was", async () => {
  const { cwd, how, edit } = cached(GUARDED, { "src/a": "1", "src/big": "x".repeat(3_000_000) });
  await how();
  const before = await edit(`rm -r dist; ${TREE}`);
  // A write beyond this limit fails, as one to a full disk does.
  const { stderr } = await shell(`trap '' XFSZ; ulimit -f 2000; FAIL=1 ${THRUD} build`, { cwd });
  expect(stderr).toMatch(/^warning: cannot restore "build": EFBIG[^\n]*\nerror/);
  expect([await edit(TREE), await edit("ls .thrud/temporary")]).toEqual([before, ""]);
});

test.concurrent("a kill during a restore leaves the task stale", async () => {
  const kill = `const fs = require("fs"), { renameSync } = fs;
    fs.renameSync = (from, to) => (renameSync(from, to), to.endsWith("dist/a") && process.kill(process.pid, "SIGKILL"));`;
  const { how, thrud, edit } = cached(COPY, { "src/a": "1", "src/b": "1", "src/same": "", "kill.cjs": kill });
  await edit("$THRUD build; echo 2 | tee src/a > src/b; $THRUD build; printf 1 | tee src/a > src/b");
  expect((await thrud("build", { env: { NODE_OPTIONS: "-r ./kill.cjs" } })).signal).toBe("SIGKILL");
  expect(await how()).toMatch(/^restored build/);
  expect(await edit("diff -r src dist; ls .thrud/temporary")).toBe("");
});

test("a large output is streamed in both directions", async () => {
  // `HUGE=1024 npm test` tries a gigabyte.
  const megabytes = Number(process.env.HUGE ?? 320);
  const { said, edit } = cached(
    `@command("build") @inputs("src") @outputs("big") @cache() async build() { await this.sh\`truncate -s ${megabytes}M big\`; }
    @command("peak") @needs("build") peak() { console.log(fs.statSync("big").size / 2 ** 20, process.resourceUsage().maxRSS / 1024); }`,
  );
  for (const _ of ["store", "restore"]) {
    const [size, peak] = (await said("peak"))[0].split(" ").map(Number);
    expect([size, peak < 300]).toEqual([megabytes, true]);
    expect(await edit("rm big; $THRUD -n build")).toContain("would restore");
  }
});

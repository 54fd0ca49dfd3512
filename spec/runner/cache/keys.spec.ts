import { describe, expect, test } from "vitest";
import { COPY, cached } from "../../helpers/caches.js";
import { scratch } from "../../helpers/scratch.js";

const building = (decorators, body = "") =>
  `@option("--mode <m>") mode = "a"; @option("--verbose") verbose = false;
  @command("build") ${decorators} @outputs("out") @cache() async build() { ${body}; made("out", String(Math.random())); }`;
const FILES = { "src/a": "1", "core.src": "1", other: "1" };
const CORE = '@command("core") @inputs("core.src") @outputs("core.out") core() { made("core.out", read("core.src")); }';
const MID = '@command("mid") @needs("core") @inputs("other") @outputs("mid.out") mid() { made("mid.out"); }';

describe.concurrent("a change gives another key, and undoing it restores", () => {
  const SRC = '@inputs("src")';
  test.each([
    ["an input's bytes", building(SRC), "printf 2 > src/a", "printf 1 > src/a"],
    ["an input's executable bit", building(SRC), "chmod +x src/a", "chmod -x src/a"],
    ["an input's name", building(SRC), "mv src/a src/b", "mv src/b src/a"],
    ["the code", building(SRC, '"one".length'), "sed -i s/one/two/ Thrudfile.ts", "sed -i s/two/one/ Thrudfile.ts"],
    [
      "a task two steps below",
      `${CORE} ${MID} ${building(`${SRC} @needs("mid")`)}`,
      "printf 2 > core.src",
      "printf 1 > core.src",
    ],
    [
      "the inputs of a prerequisite without outputs",
      `@command("core") @inputs("core.src") core() {} ${building(`${SRC} @needs("core")`)}`,
      "printf 2 > core.src",
      "printf 1 > core.src",
    ],
    [
      "an invoked task's inputs",
      `${CORE} ${building(SRC, 'await this.invoke("core")')}`,
      "printf 2 > core.src; $THRUD core",
      "printf 1 > core.src; $THRUD core",
    ],
  ])("%s", async (_, members, change, undo) => {
    const { how, edit, read } = cached(members, FILES);
    await how();
    const first = read("out");
    await edit(change);
    expect(await how()).toContain("ran build");
    await edit(undo);
    expect(await how()).toMatch(/restored build$/);
    expect([read("out"), await how()]).toEqual([first, expect.stringMatching(/skipped build$/)]);
  });

  test.each([
    ["an option that it reads", building(SRC, "this.mode"), "build --mode b", {}],
    ["a declared variable", building('@inputs("src", { env: ["VITE_*"] })'), "build", { VITE_A: "1" }],
    ["a typed variable", building(SRC), "build STAGE=prod", {}],
  ])("%s", async (_, members, line, env) => {
    const { how } = cached(members, FILES);
    const results = [await how(), await how(line, env), await how(), await how(line, env), await how(line, env)];
    expect(results).toEqual(["ran build", "ran build", "restored build", "restored build", "skipped build"]);
  });
});

test.concurrent("an option that is not read, a time and an undeclared variable are no part of the key", async () => {
  const { how, edit } = cached(building('@inputs("src")'), FILES);
  await how();
  await edit("rm out; touch -d yesterday src/a");
  expect(await how("build --mode b --verbose THRUD_CACHE_SIZE=1GB", { OTHER: "1" })).toBe("restored build");
});

test.concurrent("what a run reads may depend on what it has read", async () => {
  const { how } = cached(building('@inputs("src")', 'this.mode === "b" && this.verbose'), FILES);
  const lines = ["build", "build --mode b", "build --mode b --verbose"];
  for (const line of lines) expect(await how(line)).toBe("ran build");
  for (const line of [...lines, "build --verbose"]) expect(await how(line)).toBe("restored build");
});

test.concurrent("arguments and settings of the shell count", async () => {
  const { how, edit } = cached(
    '@command("build <name>") @inputs("src") @outputs("out") @shell({ env: { A: process.env.A } }) @cache() build(name) { made("out", name); }',
    FILES,
    'import { shell } from "thrud/tasks";',
  );
  expect([await how("build a"), await how("build b"), await how("build a")]).toEqual([
    "ran build[a]",
    "ran build[b]",
    "restored build[a]",
  ]);
  await edit("rm out");
  expect(await how("build a", { A: "1" })).toBe("ran build[a]");
});

test.concurrent.each([
  ["uses", '@file("out", "src/a") @cache() out({ uses }) { uses("other", "later"); made("out", read("other")); }'],
  [
    "a depfile",
    '@file("out", "src/a", { depfile: "out.d" }) @cache() out() { made("out", read("other")); made("out.d", "out: other"); }',
  ],
])("files that %s names count, also after a restore in a new checkout", async (kind, members) => {
  const env = { THRUD_CACHE_DIR: scratch() };
  const [first, second] = [cached(members, FILES), cached(members, FILES)];
  await first.how("out", env);
  expect([await second.how("out", env), await second.how("out", env)]).toEqual(["restored out", "skipped out"]);
  await second.edit("printf 2 > other");
  expect([await second.how("out", env), second.read("out")]).toEqual(["ran out", "2"]);
  await second.edit("printf 1 > other");
  expect([await second.how("out", env), second.read("out")]).toEqual(["restored out", "1"]);
  await second.edit("touch later");
  expect(await second.how("out", env)).toBe(kind === "uses" ? "ran out" : "skipped out");
});

test.concurrent("a large source that is compared by time counts by its bytes", async () => {
  const members = `@file("big", "seed") big() { fs.writeFileSync("big", read("seed").repeat(2_000_000)); }
    @command("mid") @needs("big") @inputs("other") mid() {}
    ${building('@inputs("src") @needs("mid")')}`;
  const env = { THRUD_CACHE_DIR: scratch() };
  await cached(members, { ...FILES, seed: "a" }).how("build", env);
  expect(await cached(members, { ...FILES, seed: "a" }).how("build", env)).toMatch(/restored build$/);
  expect(await cached(members, { ...FILES, seed: "b" }).how("build", env)).toMatch(/ran build$/);
});

test.concurrent.each([
  ['made("dist/a", "at " + process.cwd())', "ran build"],
  ['made("dist/a", "x".repeat(1024 * 1024 - 9) + process.cwd())', "ran build"],
  ['made("dist/a"); fs.symlinkSync(process.cwd() + "/src", "dist/b")', "ran build"],
  ['made("dist/a", "anywhere")', "restored build"],
])("an output that holds the checkout's path is only for that checkout: %s", async (body, elsewhere) => {
  const members = `@command("build") @inputs("src") @outputs("dist") @cache() build() { ${body}; }`;
  const env = { THRUD_CACHE_DIR: scratch() };
  const first = cached(members);
  await first.how("build", env);
  expect(await cached(members).how("build", env)).toBe(elsewhere);
  await first.edit("rm -r dist");
  expect(await first.how("build", env)).toBe("restored build");
});

test.concurrent.each([
  ["@cache()", "ran build"],
  ["@cache({ portable: true })", "restored build"],
])("%s on another platform", async (decorator, result) => {
  const { how, edit } = cached(COPY.replace("@cache()", decorator), {
    "src/a": "",
    "arm.cjs": 'Object.defineProperty(process, "arch", { value: "mips" });',
  });
  await how();
  await edit("rm -r dist");
  expect(await how("build", { NODE_OPTIONS: "-r ./arm.cjs" })).toBe(result);
});

const npm = (packages) => JSON.stringify({ packages });
const pnpm = (packages, snapshots) => `lockfileVersion: '9.0'\n\npackages:\n\n${packages}\nsnapshots:\n\n${snapshots}`;
const resolution = (name, hash, more = "") => `  '${name}':\n    resolution: {integrity: sha512-${hash}${more}}\n\n`;
test.concurrent.each([
  [
    "package-lock.json",
    ".package-lock.json",
    npm({ a: { version: "1", integrity: "x", resolved: "https://one.example/a" } }),
    npm({
      a: { version: "1", integrity: "x", resolved: "https://two.example/a" },
      mac: { version: "1", optional: true },
    }),
    npm({ a: { version: "1", integrity: "y" } }),
  ],
  [
    "pnpm-lock.yaml",
    ".pnpm/lock.yaml",
    pnpm(resolution("@s/a@1", "x"), "  '@s/a@1(b@2)': {}\n"),
    pnpm(
      resolution("@s/a@1", "x", ", tarball: https://two.example/a") + resolution("mac@1", "m"),
      "  '@s/a@1(b@2)': {}\n\n  mac@1:\n    optional: true\n",
    ),
    pnpm(resolution("@s/a@1", "y"), "  '@s/a@1(b@2)': {}\n"),
  ],
])(
  "with %s, what is installed counts, but not its registry or optional packages",
  async (lock, note, first, same, other) => {
    const env = { THRUD_CACHE_DIR: scratch() };
    const how = (text) =>
      cached(building(`@inputs("${lock}")`), { [lock]: "", [`node_modules/${note}`]: text }).how("build", env);
    expect([await how(first), await how(same), await how(other)]).toEqual(["ran build", "restored build", "ran build"]);
  },
);

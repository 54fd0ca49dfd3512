import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Disk } from "../../../../src/runner/engine/files/disk.js";
import { GitIgnore } from "../../../../src/runner/engine/files/gitignore.js";
import { builder } from "../../../helpers/builds.js";
import { project } from "../../../helpers/scratch.js";

const ALL = '@inputs(".", { gitignore: true })';
const COMMIT = "git -c user.name=a -c user.email=a@example.com commit -qm a";
const FILES = {
  ".gitignore": "*.log\n.env*\ndist/\n",
  "src/a.js": "",
  "src/a.log": "",
  "dist/a.js": "",
  "lib/a.log": "",
};
const go = (declaration) => `@command("go") ${declaration} go() { console.log("go"); }`;
const write = (file) => `mkdir -p $(dirname ${file}); echo 2 > ${file}`;

test.concurrent.each([
  [ALL, "true", "src/new.js", "src/a.log"],
  [ALL, "true", "src/.env.local", "dist/.env"],
  [ALL, "git add -f src/a.log", "src/a.log", "lib/a.log"],
  [ALL, "git add -f dist/a.js", "dist/a.js", "dist/b.js"],
  [ALL, "printf '!a.log\\n*.js' > src/.gitignore", "src/a.log", "src/a.js"],
  [ALL, "mkdir -p .git/info; echo /notes > .git/info/exclude", "src/notes", "notes"],
  [ALL, "echo notes > .git/mine; git config core.excludesFile $PWD/.git/mine", "src/a.js", "src/notes"],
  [ALL, "cd lib; git init -q; echo '*.tmp' > .gitignore", "lib/a.log", "lib/a.tmp"],
  [
    ALL,
    `cd lib; git init -q; echo '*.tmp' | tee .gitignore a.tmp; git add -f .; ${COMMIT}; cd ..
    git submodule -q add ./lib lib; git submodule -q absorbgitdirs`,
    "lib/a.tmp",
    "lib/b.tmp",
  ],
  ['@inputs("**/*.js", { gitignore: true })', "true", "src/a.js", "dist/a.js"],
  ['@inputs(".", "src/a.log", { gitignore: true })', "true", "src/a.log", "lib/a.log"],
  ['@inputs("src", "dist", { gitignore: true })', "true", "dist/a.js", "src/a.log"],
  ['@inputs("src", { gitignore: true }) @inputs("lib")', "true", "lib/a.log", "src/a.log"],
  [`@inputs("lib") ${ALL}`, "true", "lib/a.log", "src/a.log"],
])("%s after %j reads %s but not %s", async (declaration, setup, counted, ignored) => {
  const { said, thrud, edit } = builder(go(declaration), FILES);
  await edit(`git init -q; ${setup}`);
  expect((await thrud("go")).stderr).toBe("");
  await edit(`${write(ignored)}; mkdir src/empty`);
  expect(await said("go")).toEqual([]);
  await edit(write(counted));
  expect(await said("go")).toEqual(["go"]);
});

test.concurrent("a project below the repository's root follows the rules above it", async () => {
  const { said, edit } = builder(go('@inputs(".", "../lib", { gitignore: true })'), FILES);
  await edit("git init -q; mv Thrudfile.ts src; echo /src/notes >> .gitignore; touch src/b.log; git add -f src/b.log");
  await said("-C src go");
  await edit("echo 2 | tee src/a.log lib/a.log src/notes");
  expect(await said("-C src go")).toEqual([]);
  await edit(write("src/b.log"));
  expect(await said("-C src go")).toEqual(["go"]);
});

test.concurrent.each([
  ["out", '@outputs("out")', "go"],
  ["out/", '@outputs("out")', "go"],
  ["out/*", '@outputs("out")', "go"],
  ["out/", '@file("out/a.js")', "go"],
  ["*.js\n*.map", '@outputs("out/**/*.{js,map}")', "go"],
  ["*.map", '@outputs("out/**/*.{js,map}")', "out/a.js go"],
  ["*.map", '@outputs("out")', "out/a.js go"],
])("with %j ignored, a reader of what %s makes runs: %s", async (rules, outputs, ran) => {
  const { said, edit } = builder(`@command("make") ${outputs} make() { made("out/a.js"); } ${go(ALL)}`, {
    ".gitignore": rules,
  });
  await edit("git init -q");
  expect((await said("go")).join(" ")).toBe(ran);
});

test.concurrent("ignored outputs count for a task that needs their producer", async () => {
  const { said, edit } = builder(
    `@command("make") @inputs("in") @outputs("dist") make() { made("dist/a.js", read("in")); }
    @command("other") @inputs(".", "!in", { gitignore: true }) other() { console.log("other"); }
    ${go('@needs("make") @inputs("src", { gitignore: true })')}`,
    { ...FILES, in: "1" },
  );
  await edit("git init -q; $THRUD go other; echo 2 > in");
  expect(await said("go other")).toEqual(["dist/a.js", "go"]);
});

test.concurrent.each([
  ["the project is in no git repository", "true", {}],
  ["git is not installed", "git init -q", { PATH: "/nowhere" }],
  ["git failed", "git init -q; echo damaged > .git/index", {}],
])("when %s, every file counts and there is one warning", async (reason, setup, env) => {
  const { thrud, said, edit } = builder(go('@inputs("src", "lib", { gitignore: true })'), FILES);
  await edit(setup);
  expect((await thrud("go", { env })).stderr).toMatch(new RegExp(`^warning: ${reason}.*leaves nothing out\n$`));
  await edit(write("src/a.log"));
  expect(await said("go", { env })).toEqual(["go"]);
});

test.concurrent("twenty packages share two git processes", async () => {
  const names = Array.from({ length: 20 }, (_, index) => `p${index}`);
  const { said, edit, read, cwd } = builder(
    names
      .map(
        (name) => `@command("${name}") @inputs("${name}", { gitignore: true }) @outputs("${name}/dist")
        ${name}() { made("${name}/dist/a"); }`,
      )
      .join("\n"),
    { ...FILES, ...Object.fromEntries(names.map((name) => [`${name}/a.log`, ""])) },
  );
  await edit("git init -q");
  expect(await said(names.join(" "), { env: { GIT_TRACE: join(cwd, "trace.log") } })).toHaveLength(20);
  expect(read("trace.log").match(/built-in: git/g)).toHaveLength(2);
});

test.concurrent("gitignore has to be true or false", async () => {
  const { thrud } = builder(go('@inputs(".", { gitignore: "yes" })'));
  expect((await thrud("go")).stderr).toContain("gitignore is a switch");
});

test("the rules leave out the files that git does", () => {
  const parents = ["", "a/", "b/", "a/a/", "a/b/", "b/a/c d/"];
  const names = ["x.js", "X.JS", "ab", "1", ".c", "#a", "!a", "{a,b}", "[a]", "a "];
  const cwd = project(Object.fromEntries(parents.flatMap((parent) => names.map((name) => [parent + name, ""]))));
  const git = (...args) => execFileSync("git", args, { cwd, encoding: "utf8" });
  git("init", "-q");
  const segment = fc.constantFrom(
    ...["*", "**", "a", "b", "?", "a*", "*.js", "**b", "[ab]", "[!a]*", "[[:digit:]]", "[a-c]?", "[", ".*", "c d"],
    ...["{a,b}", "\\#a", "#a", "\\!a", "\\[a]", "a\\ ", "ab "],
  );
  const rule = fc
    .tuple(
      fc.constantFrom("", "", "!", "/", "!/"),
      fc.array(segment, { minLength: 1, maxLength: 3 }),
      fc.constantFrom("", "", "/", "\r"),
    )
    .map(([start, segments, end]) => start + segments.join("/") + end);
  const rules = fc.array(rule, { maxLength: 6 }).map((lines) => `${lines.join("\n")}\n`);
  const disk = new Disk(cwd);
  const ignore = new GitIgnore(disk, expect.fail);
  const property = fc.property(rules, rules, (outer, inner) => {
    writeFileSync(join(cwd, ".gitignore"), outer);
    writeFileSync(join(cwd, "a/.gitignore"), inner);
    disk.clearCache();
    const expected = git("ls-files", "-z", "--others", "--exclude-standard").split("\0").slice(0, -1);
    const kept = expected.filter((file) => !file.startsWith("node_modules"));
    expect(disk.listFolder(".", ignore).paths.toSorted()).toEqual(kept.sort());
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

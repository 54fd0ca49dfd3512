import { expect, test } from "vitest";
import { builder } from "../../../helpers/builds.js";

const NAMES = `css/main.css css/_part.css css/.swap.css ch/1.md ch/02.md ch/9.md ch/12.md ch/13.md ch/b.md
  src/a.txt src/b.txt src/c.txt src/fixtures/x.txt src/fixtures/used/a.json
  packages/README.md packages/a/src/index.js packages/a/package.json packages/b/lib/index.js`;
const FILES = Object.fromEntries(NAMES.split(/\s+/).map((name) => [name, "1"]));

test.concurrent.each([
  ["css/[!_]*.css", "css/main.css"],
  ["ch/{1..12}.md", "ch/1.md ch/12.md ch/9.md"],
  ["ch/{01..12}.md", "ch/02.md ch/12.md"],
  ["ch/{13..1..4}.md", "ch/1.md ch/13.md ch/9.md"],
  ["ch/{9,{a..c}}.md", "ch/9.md ch/b.md"],
  ["src/@(a|b).txt", "src/a.txt src/b.txt"],
  ["src/(a|b).txt", "src/a.txt src/b.txt"],
  ["src/!(a).txt", "src/b.txt src/c.txt"],
  ["@(css|src)/[am]*", "css/main.css src/a.txt"],
  ["packages/*", "packages/README.md"],
  ["packages/*/", "packages/a/ packages/b/"],
  ["packages/*/{src,*.json}", "packages/a/package.json packages/a/src"],
])("the sources %s are %s", async (glob, sources) => {
  const { thrud, read } = builder(`@file("out", "${glob}") out({ sources }) { made("out", ...sources); }`, FILES);
  expect([(await thrud("out")).stderr, read("out")]).toEqual(["", sources]);
});

test.concurrent.each([
  ["{../a,b}/*.txt", 'has ".." after a wildcard or in braces'],
  ["ch/{1..99999}.md", "has more than 10000 numbers"],
])("the glob %s is refused", async (glob, message) => {
  const { thrud } = builder(`@file("out", "${glob}") out() { made("out"); }`, FILES);
  expect(await thrud("out")).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(message) });
});

test.concurrent.each([
  ['@inputs("packages/*/")', "packages/a/src/index.js", "packages/README.md"],
  ['@inputs("packages", "!packages/*/")', "packages/README.md", "packages/a/src/index.js"],
  ['@inputs("css", "!css/[!_]*")', "css/_part.css", "css/main.css"],
  ['@inputs("ch", "!ch/{1..12}.md")', "ch/13.md", "ch/12.md"],
  ['@inputs("src", "!src/@(a|b).txt")', "src/c.txt", "src/b.txt"],
  ['@inputs("src", "!src/fixtures", "src/fixtures/used")', "src/fixtures/used/a.json", "src/fixtures/x.txt"],
  ['@inputs("src", "!**/fixtures", "src/fixtures/used")', "src/fixtures/used/a.json", "src/fixtures/x.txt"],
  ['@inputs("src", "!src/fixtures") @inputs("src/fixtures/used")', "src/fixtures/used/a.json", "src/fixtures/x.txt"],
  ['@inputs("src", "!src/fixtures", "src/fixtures", "!**/*.json")', "src/fixtures/x.txt", "src/fixtures/used/a.json"],
  ['@inputs("src/fixtures/used", "src", "!src/fixtures")', "src/a.txt", "src/fixtures/used/a.json"],
  ['@inputs("!src/fixtures", "src", "src/fixtures/*.txt")', "src/a.txt", "src/fixtures/x.txt"],
  ['@inputs("src/a.txt", "src", "!**/*.txt")', "src/a.txt", "src/b.txt"],
])("%s reads %s but not %s", async (declaration, counted, leftOut) => {
  const { said, edit } = builder(`@command("go") ${declaration} go() { console.log("go"); }`, FILES);
  await said("go");
  await edit(`echo 2 > ${leftOut}`);
  expect(await said("go")).toEqual([]);
  await edit(`echo 2 > ${counted}`);
  expect(await said("go")).toEqual(["go"]);
});

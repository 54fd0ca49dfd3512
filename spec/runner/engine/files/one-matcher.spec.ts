import fc from "fast-check";
import { expect, test } from "vitest";
import { Watchlist } from "../../../../src/runner/engine/check/watchlist.js";
import { ProjectFiles } from "../../../../src/runner/engine/project-files.js";
import { project } from "../../../helpers/scratch.js";

const FOLDERS = ["a", "ab", "_b", ".c", "12", "(g)"];
const NAMES = ["a.js", "b.ts", "_x.js", ".d.ts", "7.md", "11.md", "ba"];
const PARENTS = ["", ...FOLDERS.flatMap((one) => [`${one}/`, `${one}/a/`, `${one}/.c/`, `${one}/ab/12/`])];
const TREE = PARENTS.flatMap((parent) => NAMES.map((name) => `top/${parent}${name}`)).sort();
const SEGMENTS =
  `* ** ** ? a* *.js *.{js,ts} [!_]* [a-b]* {1..12} {1..12}.md @(a|ab) (a|_b) !(a) !(*.js) +(a|b) {a,.c} {a/a,ab}
  {a,*.md} {**/a,12} a ab a.js (g) .*`.split(/\s+/);

const globs = fc
  .tuple(fc.array(fc.constantFrom(...SEGMENTS), { minLength: 1, maxLength: 4 }), fc.constantFrom("", "", "/"))
  .map(([segments, end]) => `top/${segments.join("/")}${end}`);

test("what a glob lists is what it matches, excludes and watches", async () => {
  const cwd = project(Object.fromEntries(TREE.map((file) => [file, ""])));
  const files = new ProjectFiles(cwd, { declared: new Map(), isOrphan: () => false }, { write: () => {} });
  const { patterns, disk } = files;
  await patterns.load();
  const listed = (...list) => [...new Set(patterns.files(patterns.select(list)))].filter((file) => disk.exists(file));
  const foldersAbove = (file) => [...file.matchAll(/\//g)].map(({ index }) => file.slice(0, index));
  let listsWithFiles = 0;

  const property = fc.property(globs, (text) => {
    const [glob] = patterns.select([text]).included;
    fc.pre(typeof glob !== "string");
    const found = listed(text).sort();
    if (found.length) listsWithFiles++;
    expect(TREE.filter((file) => glob.selects(file))).toEqual(found);

    // A `!` also takes out the folders that a final wildcard matches.
    const takenOut = new Set([...found, ...(text.endsWith("/") ? [] : listed(`${text}/`))]);
    expect(listed("top", `!${text}`).sort()).toEqual(TREE.filter((file) => !takenOut.has(file)));

    const task = { id: "", name: "", prerequisites: [], neededFiles: [text] };
    const watchlist = new Watchlist([task], files, 0);
    const isWatched = (file) =>
      watchlist.affectsInputs(disk.absolute(file), false) &&
      foldersAbove(file).every((folder) => watchlist.affectsInputs(disk.absolute(folder), true));
    expect(TREE.filter(isWatched)).toEqual(found);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  expect(listsWithFiles).toBeGreaterThan(150);
});

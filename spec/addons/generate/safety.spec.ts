import { linkSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { program, run as runProgram } from "../../helpers/processes.js";
import { generator, treeOf } from "./support.js";

test.each([
  ["read and created", (files) => files.create("a/list", [...new Set([...files.read("a/list"), "c"])].join(""))],
  ["copied onto itself", (files) => files.copy("a/list", "a/list")],
  ["rendered onto itself", (files) => files.template("a/list", "a/list")],
  ["in a folder that is copied onto itself", (files) => files.folder("a", "a")],
])("--revoke keeps a file that was %s", async (_, body) => {
  const { run } = generator(body, { "a/list": "ab" });
  const { tree } = await run("--force");
  expect(await run("--revoke")).toMatchObject({ tree, said: ["skip a/list (it was made from what it held before)"] });
});

test("--revoke leaves what has keep, and takes the rest out of a kept file", async () => {
  const keep = { keep: true };
  const { run } = generator(
    (files) => {
      files.create("made", "start\n", keep);
      files.append("made", "own\n");
      files.copy("t/x", "copied", keep);
      files.template("t/x", "rendered", {}, keep);
      files.folder("t", "folder", {}, keep);
      files.link("linked", "made", keep);
      files.prepend("routes", "import\n", keep);
      files.insert("routes", "shared\n", { after: "mark", keep: true });
      files.append("routes", "own\n");
      files.create("own", "");
    },
    { "t/x": "x", routes: "mark\n" },
  );
  const { own, ...generated } = (await run()).tree;
  const { tree, said } = await run("--revoke");
  expect(tree).toEqual({ ...generated, made: "start\n", routes: "import\nmark\nshared\n" });
  expect(said).toContain("skip copied (other parts may need it)");
});

test("move moves files, links and folders, and a second run does nothing", async () => {
  const { run, cwd } = generator(
    (files) => {
      files.move("old", "src/new");
      files.move("lib", "src/lib");
      files.move("one", "one/index");
      files.append("src/new", "more\n");
    },
    { old: "#!mine\n", "lib/[name].eta": "<%", one: "1" },
  );
  symlinkSync("nowhere", join(cwd, "lib/link"));
  const moved = { "src/new": "#!mine\nmore\n", "src/lib/[name].eta": "<%", "src/lib/link": "-> nowhere" };
  expect((await run()).tree).toEqual({ ...moved, "one/index": "1" });

  const again = generator((files) => files.move("old", "new"), { old: "mine" });
  expect((await again.run()).said.sort()).toEqual(["create new", "remove old"]);
  expect((await again.run()).said).toEqual(["identical new"]);
  expect(await again.run("--revoke")).toMatchObject({
    said: ["skip new (move() cannot be undone)"],
    tree: { new: "mine" },
  });
});

test.each([
  ["move", (files) => files.move("d/old", "new")],
  ["copy and remove", (files) => [files.copy("d/old", "new"), files.remove("d")]],
  ["two moves", (files) => [files.move("d/old", "between"), files.move("between", "new")]],
  ["read, create and remove", (files) => [files.create("new", files.read("d/old")), files.remove("d/old")]],
])("after %s, a skipped destination leaves the source", async (_, body) => {
  const before = { "d/old": "only copy", new: "other" };
  const { run } = generator(body, before);
  expect(await run()).toMatchObject({ exitCode: 1, tree: before });
  expect(await run("--skip")).toMatchObject({
    exitCode: 0,
    tree: before,
    stdout: expect.stringMatching(/skip +d\/old \(/),
  });
  const { tree } = await run("--force");
  expect([tree.new, tree["d/old"]]).toEqual(["only copy", undefined]);
});

test.each([symlinkSync, linkSync])("a source stays if its copy is the same file, through %o", async (makeLink) => {
  const { run, cwd } = generator((files) => [files.copy("old", "new"), files.remove("old")], { old: "mine" });
  makeLink(join(cwd, "old"), join(cwd, "new"));
  expect(await run()).toMatchObject({
    tree: { old: "mine" },
    said: expect.arrayContaining(["skip old (its copy is the same file)"]),
  });
});

test.each([
  [(files) => files.move("gone", "new"), "cannot move gone: there is no such file"],
  [(files) => files.move("old", "a/../new"), 'may not have ".." in it'],
  [(files) => files.move("old", "new/"), "has no name for the file"],
  [(files) => [files.move("old", "new"), files.create("new", "")], "cannot create new: a file has been moved there"],
])("a move that cannot be made changes nothing: %#", async (body, message) => {
  const { stderr, tree } = await generator(body, { old: "mine" }).run("--force");
  expect([stderr, tree]).toEqual([expect.stringContaining(message), { old: "mine" }]);
});

test("moving a generated file leaves the user's file of that name, and can be revoked", async () => {
  const { run } = generator((files) => [files.create("a", "made"), files.move("a", "b")], { a: "mine" });
  expect((await run()).tree).toEqual({ a: "mine", b: "made" });
  expect((await run("--revoke")).tree).toEqual({ a: "mine" });
});

/** Runs a generator in a process whose `fs` first passes each path through `rewrite`. */
async function withPatchedFs(rewrite, body, files) {
  const place = program(
    `import fs from "node:fs";
    import path from "node:path";
    import { FileGenerator } from "thrud/generate";
    const { readdirSync } = fs;
    for (const name of ["lstatSync", "readFileSync", "readdirSync", "openSync", "renameSync"]) {
      const real = fs[name];
      fs[name] = (file, ...rest) => real(typeof file === "string" ? (${rewrite})(file) : file, ...rest);
    }
    await start(class extends FileGenerator { generate(files) { ${body} } });`,
    files,
  );
  expect(await runProgram(["app"], place)).toMatchObject({ exitCode: 0, stderr: "" });
  return treeOf(join(place.cwd, "src"));
}

test.each([
  'files.move("src/button", "src/Button")',
  'files.copy("src/button", "src/Button"); files.remove("src/button")',
])("on a disk that ignores case, %s renames the file", async (body) => {
  const ignoringCase = `(file) => {
      const folder = path.dirname(file);
      const name = folder.endsWith("/src") && readdirSync(folder).find((one) => one.toLowerCase() === path.basename(file).toLowerCase());
      return name ? path.join(folder, name) : file;
    }`;
  expect(await withPatchedFs(ignoringCase, body, { "src/button": "mine" })).toEqual({ Button: "mine" });
});

test("templates may lie in a zip file, as under Yarn's Plug'n'Play", async () => {
  const unzipping = '(file) => file.replace("pack.zip/", "unzipped/")';
  const files = { "pack.zip": "", "unzipped/t/a.eta": "<%= 1 %>" };
  expect(await withPatchedFs(unzipping, 'files.folder("pack.zip/t", "src")', files)).toEqual({ a: "1" });
});

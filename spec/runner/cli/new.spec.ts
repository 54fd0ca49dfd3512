import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { treeOf } from "../../addons/generate/support.js";
import { run } from "../../helpers/processes.js";
import { THRUD } from "../../helpers/runner.js";
import { scratch } from "../../helpers/scratch.js";

const thrud = (cwd, ...words) => run([THRUD, ...words], { cwd });
const manifestIn = (...parts) => JSON.parse(readFileSync(join(...parts, "package.json"), "utf8"));

test.each([
  ["web", "web", "cd web\n"],
  ["tools/Café's <%= 1 %>", "cafe-s-1", "cd 'tools/Café'\\''s <%= 1 %>'\n"],
  ["../beside/db_tool", "db_tool", "cd ../beside/db_tool\n"],
  ["./-x", "x", "cd ./-x\n"],
  [".", "here", "Next:\n  npm install\n"],
])("--new %s makes %s", async (folder, name, step) => {
  const cwd = join(scratch({ "here/notes": "mine" }), "here");
  expect(await thrud(cwd, "--new", folder)).toMatchObject({ exitCode: 0, stdout: expect.stringContaining(step) });
  expect(manifestIn(cwd, folder)).toMatchObject({ name, bin: { [name]: `dist/${name}.cjs` } });
  expect(treeOf(cwd).notes).toBe("mine");
});

test.each([
  [["--new", "app"], { "app/package.json": "mine" }, 1, "nothing was written:\n    app/package.json\n  Move it out"],
  [["--new", "app"], { "app/Thrudfile.js": "mine" }, 1, "Thrudfile.js already exists"],
  [["--new", "app"], { app: "mine" }, 1, "there is no folder"],
  [["--new", "語"], {}, 2, "Use a name with a Latin letter"],
  [["--new", "thrud"], {}, 2, "That is the name of its task runner."],
  [["--new", "my", "app"], {}, 2, "--new"],
  [["--new", "app", "--init"], {}, 2, "--init"],
  [["-C", "in", "--new", "app"], { "in/a": "" }, 2, "--directory"],
])("%j among %j writes nothing", async (words, files, exitCode, message) => {
  const cwd = scratch(files);
  expect(await thrud(cwd, ...words)).toMatchObject({ exitCode, stderr: expect.stringContaining(message) });
  expect(treeOf(cwd)).toEqual(files);
});

test.each(["new", "old", "old/new", "../beside"])("--new %s names files as from the working folder", async (folder) => {
  const cwd = join(scratch({ "here/old/notes": "" }), "here");
  expect((await thrud(cwd, "-n", "--new", folder)).stdout).toContain(`create  ${folder}/README.md\n`);
});

test("--init writes one file, in the folder of -C", async () => {
  const cwd = scratch({ "app/notes": "" });
  expect((await thrud(cwd, "-C", "app", "--init")).stdout).toContain("create  Thrudfile.ts\n");
  expect(Object.keys(treeOf(cwd))).toEqual(["app/Thrudfile.ts", "app/notes"]);
});

test.each(["--init", "--new=app"])("--dry-run %s only says what it would write", async (word) => {
  const cwd = scratch();
  expect((await thrud(cwd, "--dry-run", word)).stdout).toMatch(/create .*Thrudfile\.ts\n(?!Wrote)/);
  expect(treeOf(cwd)).toEqual({});
});

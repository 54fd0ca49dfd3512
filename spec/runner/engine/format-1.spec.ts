// The fixture's state/ and built/ are what commit 4ec75ba wrote for its Thrudfile, the last build being killed.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const ALL = "out/all out/hashed NEWS";

async function upgraded() {
  const project = builder("");
  cpSync(join(import.meta.dirname, "fixtures/format-1"), project.cwd, { recursive: true });
  // Git keeps no times, so they are put back in the order in which the files were written.
  await project.edit(`mkdir .thrud; mv state .thrud; mv built out; n=9
    for files in 'src/*' 'out/?.txt' 'out/all out/hashed out/killed NEWS' '.thrud/state/*'; do
      touch -d "$((n--)) hours ago" $files
    done`);
  return project;
}

test.concurrent.each([
  ["true", []],
  ["touch src/b.txt", ["out/b.txt", "out/all"]],
  ["echo 2 > src/b.txt", ["out/b.txt", "out/all", "out/hashed"]],
  ["echo 2 > src/b.txt; touch -d '2 days ago' src/b.txt", ["out/hashed"]],
  ["rm out/b.txt", ["out/all"]],
])("after %s, format 1 decides as it did: %j", async (change, ran) => {
  const { thrud, said, edit } = await upgraded();
  await edit(change);
  const stdout = ran.map((name) => `${name}\n`).join("");
  expect([await thrud(ALL), await said(ALL)]).toMatchObject([{ stdout, stderr: "" }, []]);
});

test("it is carried over target by target, and its files go when all are", async () => {
  const { said, edit } = await upgraded();
  await said(ALL);
  await edit("echo 2 > src/b.txt; touch -d '2 days ago' src/b.txt");
  expect(await said("out/all")).toEqual(["out/b.txt", "out/all"]);
  expect(await said("-n out/killed")).toEqual(["would run out/killed (its last build did not finish)"]);
  await said("out/killed");
  expect(await edit("ls .thrud/state")).toMatch(/^[\w-]+\.records$/);
});

test.each(["true", `$THRUD ${ALL}`])(
  "--clean after %s loses nothing that format 1 took for its own",
  async (before) => {
    const { thrud, edit } = await upgraded();
    await edit(`echo mine > out/hashed; ${before}`);
    const { stdout, stderr } = await thrud("--clean");
    expect(stdout).toContain("removed out/all\n");
    expect(stderr).toContain("kept out/hashed: it was changed after its build");
    expect(await edit("cat out/hashed .thrud/kept/*/NEWS | xargs")).toBe("mine mine more");
  },
);

test("a damaged file of format 1 costs a rebuild and a warning", async () => {
  const { thrud, said, edit } = await upgraded();
  await edit("truncate -s 20 .thrud/state/*");
  expect(await thrud("out/hashed")).toMatchObject({
    stdout: "out/hashed\n",
    stderr: expect.stringContaining("damaged"),
  });
  expect(await thrud("out/a.txt")).toMatchObject({ stdout: "out/a.txt\n", stderr: "" });
  expect(await said("out/hashed out/a.txt")).toEqual([]);
});

import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { TASK_IMPORTS } from "../../helpers/runner.js";

const INNER = `${TASK_IMPORTS}
  export default class extends Tasks {
    @command("who") who() { console.log("inner"); }
    @command("gen") @inputs("source") @outputs("made") gen() { fs.copyFileSync("source", "made"); }
    @command("show") @inputs(import.meta.dirname + "/made") show() { console.log(fs.readFileSync("made", "utf8")); }
  }`;

async function linked() {
  const project = builder('@command("who") who() { console.log("outer"); }', {
    "real/Thrudfile.ts": INNER,
    "real/source": "one",
    "real/sub/other": "",
  });
  await project.edit("ln -s real whole; ln -s real/sub part");
  return project;
}

test.concurrent.each(["--file whole/Thrudfile.ts", "-C whole", "-C part", "-C part -f ../Thrudfile.ts"])(
  "%s is the same project as its real path",
  async (flags) => {
    const { said, edit } = await linked();
    expect([await said("-C real show"), await said(`${flags} show`)]).toEqual([["one"], []]);
    await edit("printf two > real/source");
    expect(await said(`${flags} show who`)).toEqual(["two", "inner"]);
  },
);

test("a task file that is a link runs in the folder of the link", async () => {
  const { said, edit, has } = await linked();
  await edit("mkdir other; ln -s ../real/Thrudfile.ts other; touch other/source");
  await said("-C other gen");
  expect([has("other/made"), has("real/made")]).toEqual([true, false]);
});

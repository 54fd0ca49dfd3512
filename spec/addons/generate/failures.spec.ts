import { lstatSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { program, run, shell } from "../../helpers/processes.js";
import { scratch } from "../../helpers/scratch.js";
import { generator, treeOf } from "./support.js";

const generating = (body) =>
  program(`import { FileGenerator } from "thrud/generate";
    await start(class extends FileGenerator { generate(files) { ${body} } });`).env;

test("an error in generate leaves the disk as it was", async () => {
  const { run } = generator((files) => {
    files.create("new/a", "");
    throw new Error("halfway");
  });
  const { exitCode, stdout, tree } = await run();
  expect([exitCode, stdout, tree]).toEqual([1, "", {}]);
});

test("when a write fails midway, what was written is put back", async () => {
  const env = generating(`
    files.create("forced", "new"); files.append("edited", "more\\n"); files.link("link", "new"); files.remove("old");
    files.chmod("script", 0o600); files.create("new/a", ""); files.create("new/deep/too-large", "x".repeat(1e6));`);
  const cwd = scratch({ forced: "mine", edited: "mine\n", "old/a/b": "mine", script: "#!/bin/sh" });
  symlinkSync("forced", join(cwd, "link"));
  const state = () =>
    Object.entries(treeOf(cwd)).map(([name, text]) => {
      const { mode, mtimeMs } = lstatSync(join(cwd, name));
      return [name, text, mode, mtimeMs];
    });
  const before = state();
  expect(await shell("ulimit -f 100; app --force", { cwd, env })).toMatchObject({
    exitCode: 1,
    stdout: "",
    stderr: "error: cannot write new/deep/too-large: file too large\n  All files are as they were.\n",
  });
  expect(state()).toEqual(before);
});

test("a signal during the writing lets it finish", async () => {
  const env = generating(`
    const system = process.getBuiltinModule("node:fs"), { openSync } = system;
    system.openSync = (...args) => { if (args[0].endsWith("/b")) process.kill(process.pid, "SIGINT"); return openSync(...args); };
    for (const name of "abc") files.create(name, name);`);
  const cwd = scratch();
  await run(["app"], { cwd, env });
  expect(treeOf(cwd)).toEqual({ a: "a", b: "b", c: "c" });
});

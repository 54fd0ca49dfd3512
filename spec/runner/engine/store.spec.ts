import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { baseEnv, shell } from "../../helpers/processes.js";
import { THRUD } from "../../helpers/runner.js";

const TWO = `@file("a", "in") a() { made("a", read("in")); }
  @file("b", "a") b() { made("b", read("a")); if (process.env.KILL) process.kill(process.pid, "SIGKILL"); }
  @command("wipe") wipe() { fs.rmSync(".thrud", { recursive: true }); }`;

async function built() {
  const project = builder(TWO, { in: "1" });
  await project.said("b");
  return project;
}

test.concurrent.each([
  "sed -i 's/]}$/,0,1]}/' .thrud/state/*",
  "sed -i 's/,[0-9]*,\\([0-9]*\\)]}$/,99,\\1]}/' .thrud/state/*",
  "echo junk > .thrud/state/1++x+y.journal",
  "mkdir .thrud/state/folder.records",
  "rm -r .thrud/state; touch .thrud/state",
])("damage costs one rebuild and one warning: %s", async (damage) => {
  const { thrud, edit } = await built();
  await edit(damage);
  expect([await thrud("b"), await thrud("b")]).toMatchObject([
    { exitCode: 0, stdout: "a\nb\n", stderr: expect.stringMatching(/^warning: [^\n]*damaged[^\n]*\n$/) },
    { exitCode: 0, stdout: "", stderr: "" },
  ]);
});

test("a killed run keeps what it had finished, even if its last line is cut short", async () => {
  const { thrud, edit } = await built();
  await edit(`echo 2 > in; KILL=1 $THRUD b; for file in .thrud/state/*.journal; do printf '{"form' >> $file; done`);
  expect(await thrud("b")).toMatchObject({ stdout: "b\n", stderr: "" });
  expect(await edit("ls .thrud/state .thrud/locks")).toMatch(/^.thrud\/locks:\s+.thrud\/state:\s+\S+\.records$/);
});

test("a task may delete the records while they are in use", async () => {
  const { said, edit } = await built();
  await edit("echo 2 > in");
  expect([await said("a wipe b"), await said("b")]).toEqual([["a", "b"], []]);
});

test("a dry run writes no record", async () => {
  const { said, edit } = await built();
  await edit("rm -r .thrud/state; $THRUD -n b; test ! -e .thrud/state; echo 2 > in");
  expect(await said("b")).toEqual(["a", "b"]);
});

test("in a read-only folder a fresh build succeeds, and a stale one says why it cannot", async () => {
  const { cwd, edit } = await built();
  // Nothing is read-only for root.
  const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};
  const thrud = () => spawnSync(process.execPath, [THRUD, "b"], { cwd, env: baseEnv, encoding: "utf8", ...user });
  await edit("chmod -R a+rX,a-w . && chmod u+w in");
  const fresh = thrud();
  await edit("echo 2 > in");
  const stale = thrud();
  await edit("chmod -R u+w .");
  expect(fresh).toMatchObject({ status: 0, stdout: "", stderr: "" });
  expect(stale).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/cannot write to .*\.thrud.*\n.*read-only/),
  });
});

test("a disk that takes no more stops the build before its body, and the next run is right", async () => {
  const { cwd, said, edit } = await built();
  await edit("echo 2 > in");
  expect(await shell(`ulimit -f 0; ${THRUD} b`, { cwd })).toMatchObject({
    exitCode: 1,
    stdout: "",
    stderr: expect.stringMatching(/cannot write to .*\.thrud\/state: EFBIG/),
  });
  expect(await said("b")).toEqual(["a", "b"]);
});

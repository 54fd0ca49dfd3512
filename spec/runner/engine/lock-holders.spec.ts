import { spawn } from "node:child_process";
import { readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { Locks } from "../../../src/runner/engine/state/locks.js";
import { RunnerIdentity } from "../../../src/runner/engine/state/runner-identity.js";
import { builder } from "../../helpers/builds.js";
import { lacks } from "../../helpers/processes.js";
import { project } from "../../helpers/scratch.js";

describe("the locks of different tasks", () => {
  const locksIn = (folder, inherited = "") => new Locks(folder, new RunnerIdentity(), inherited);

  test.each([
    [["dist"], ["dist"], true],
    [["dist"], ["lib", "dist/a.js"], true],
    [["lib", "dist/a\nb.js"], ["dist"], true],
    [["."], ["dist"], true],
    [["dist"], ["dist2"], false],
    [["dist/a"], ["dist/b"], false],
    [[], ["."], false],
    [["."], [], false],
  ])("with the outputs %j and %j exclude each other: %s", (first, second, excludes) => {
    const folder = project({});
    const held = locksIn(folder).tryAcquire("first", first);
    const other = locksIn(folder);
    const attempt = () => other.tryAcquire("second", second);
    expect(attempt()).toEqual(excludes ? `${process.pid}` : expect.any(Object));
    held.release();
    expect(attempt()).toEqual(expect.any(Object));
  });

  test("do not exclude each other within one runner, or for a nested runner", () => {
    const folder = project({});
    const parent = locksIn(folder);
    const names = ["a", "b"].map((key) => parent.tryAcquire(key, ["dist"]).name);
    expect(locksIn(folder, names[0]).tryAcquire("c", ["dist"])).toBe(`${process.pid}`);
    expect(locksIn(folder, names.join(" ")).tryAcquire("c", ["dist"])).toEqual(expect.any(Object));
  });
});

describe.skipIf(lacks("ps"))("without /proc", () => {
  const HIDE_PROC = `const fs = require("node:fs");
    for (const call of ["readFileSync", "readlinkSync"]) {
      const real = fs[call];
      fs[call] = (file, ...rest) => real(String(file).startsWith("/proc/") ? "/nowhere" : file, ...rest);
    }`;
  const env = { NODE_OPTIONS: "--require ./hide-proc.cjs" };

  /** Starts a runner whose task blocks the event loop, and so cannot renew its lock, until the file `go` exists. */
  async function busy() {
    const built = builder(
      '@file("out") out() { made("out"); execSync("until test -e go; do sleep 0.05; done"); }',
      { "hide-proc.cjs": HIDE_PROC },
      'import { execSync } from "node:child_process";',
    );
    const first = built.start("out", { env });
    await first.saw("out");
    const kill = async () => {
      first.child.kill("SIGKILL");
      await first.done;
      await built.edit("touch go");
    };
    return { ...built, first, kill };
  }

  test("a busy runner keeps a lock that it has not renewed", async () => {
    const { start, first, edit } = await busy();
    await edit("touch -t 200001010000 .thrud/locks/*");
    const second = start("out", { env });
    await second.saw(`waiting for another thrud (process ${first.child.pid})`);
    await edit("touch go");
    expect(await second.done).toMatchObject({ exitCode: 0, stdout: "" });
  });

  test("a killed runner's lock does not block", async () => {
    const { thrud, kill } = await busy();
    await kill();
    expect(await thrud("out", { env })).toMatchObject({
      stdout: "out\n",
      stderr: expect.not.stringContaining("waiting"),
    });
  });

  test("nor does it when a later process has the runner's id", async () => {
    const { thrud, kill, cwd } = await busy();
    await kill();
    const later = spawn("sleep", ["60"]);
    onTestFinished(() => void later.kill());
    const folder = join(cwd, ".thrud/locks");
    const [name] = readdirSync(folder);
    const anHourAgo = (Date.now() - 3_600_000).toString(36);
    const renamed = name.replace(/\.\d+\+/, `.${later.pid}+`).replace(/\+\w+\./, `+${anHourAgo}.`);
    renameSync(join(folder, name), join(folder, renamed));
    expect(await thrud("out", { env })).toMatchObject({
      stdout: "out\n",
      stderr: expect.not.stringContaining("waiting"),
    });
  });
});

// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are the source of task files
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { run } from "../../helpers/processes.js";

const isAlive = async (pid) => /^\s*[^Z\s]/.test((await run(["ps", "-o", "stat=", "-p", pid])).stdout);

/** A project whose task starts a line with an orphan, a child and a clean-up, and goes on once it is ready. */
const napping = (then, earlier) =>
  builder(
    `@command("nap") async nap() {
      const sh = this.sh({ quiet: true });
      for (let n = 0; n < ${earlier}; n++) await sh\`true\`;
      await sh\`sleep 30 > /dev/null 2>&1 & echo $! > finished\`;
      const line = sh\`trap "touch cleaned; exit" TERM; (sleep 30 & echo $! > orphan); sleep 30 & echo $! > child; touch ready; wait\`;
      while (!fs.existsSync("ready")) await new Promise((resolve) => setTimeout(resolve, 10));
      console.log("ready");
      ${then};
      await line;
    }`,
  );

const ENDINGS = [
  ["process.exit(0)", { exitCode: 0 }],
  ['setTimeout(() => { throw new Error("stray"); })', { exitCode: 1 }],
  ['process.kill(process.pid, "SIGINT")', { signal: "SIGINT" }],
  ['process.kill(process.pid, "SIGTERM")', { signal: "SIGTERM" }],
  ['process.kill(process.pid, "SIGHUP")', { signal: "SIGHUP" }],
];

test.concurrent.each([0, 10].flatMap((earlier) => ENDINGS.map(([ending, end]) => [ending, earlier, end])))(
  "at %s after %i lines, a running line is gone, and a finished line's job is not",
  async (ending, earlier, end) => {
    const { cwd, thrud } = napping(ending, earlier);
    expect(await thrud("nap")).toMatchObject(end);
    const pids = ["orphan", "child", "finished"].map((name) => readFileSync(join(cwd, name), "utf8").trim());
    expect(await Promise.all(pids.map(isAlive))).toEqual([false, false, true]);
    process.kill(Number(pids[2]));
    expect(existsSync(join(cwd, "cleaned"))).toBe(true);
  },
);

// Compares the working tree with an earlier commit, by default the last release, in one run and on the same work.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { measure, median, printTable, ratio, runOnce } from "./measure.js";
import { thrudMonorepo } from "./monorepo.js";
import { HELP, HELPED, INSTALL, INSTALLED } from "./startup.js";
import { emptyTask, upToDate } from "./tasks.js";
import { bench, compile, install, node, out, repository } from "./workspace.js";

const COMMIT = process.env.BASELINE ?? "35cc035";
/** A second bench/, so that Node has as many folders to look through for either version. */
const twin = join(bench, "baseline");

function buildCommit() {
  const source = join(twin, COMMIT);
  if (existsSync(join(source, "dist"))) return source;
  mkdirSync(source, { recursive: true });
  execFileSync("sh", ["-c", 'git archive "$1" | tar -x -C "$2"', "-", COMMIT, source], { cwd: repository });
  execFileSync("npm", ["ci", "--silent"], { cwd: source, stdio: "inherit" });
  return source;
}

/** The same case, on a copy of its files and with the earlier thrud. */
function earlier(one) {
  const moved = (path) => path.replace(bench, twin);
  cpSync(one.cwd, moved(one.cwd), { recursive: true, preserveTimestamps: true });
  return { ...one, name: COMMIT, words: one.words.map(moved), cwd: moved(one.cwd) };
}

export function baseline(rounds) {
  rmSync(join(twin, "out"), { recursive: true, force: true });
  install(buildCommit(), twin);
  cpSync(join(bench, "package.json"), join(twin, "package.json"));
  compile("thrud.ts");
  const work = [
    ["app install foo --force", () => node("thrud", "thrud.js", INSTALL, INSTALLED, out), rounds * 3],
    ["app install --help", () => node("thrud", "thrud.js", HELP, HELPED, out), rounds],
    ["An empty task", emptyTask, rounds],
    ["10,000 up-to-date targets", () => upToDate(10_000), rounds / 5],
    ["The monorepo, with nothing to do", thrudMonorepo, rounds / 3],
  ].filter(([title]) => title.includes(process.env.ONLY ?? ""));
  const rows = work.map(([title, make, times]) => {
    const ours = make();
    const cases = [ours, earlier(ours)];
    for (const one of cases) runOnce({ ...one, expected: /^/ });
    const [now, before] = [...measure(cases, Math.ceil(times)).values()].map((result) => result.times);
    return [title, median(now).toFixed(1), median(before).toFixed(1), ratio(now, before)];
  });
  printTable(`Against commit ${COMMIT}`, ["", "ms", "ms before", "Ratio"], rows);
}

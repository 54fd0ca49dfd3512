import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as pause } from "node:timers/promises";
import { median, printTable, ratio, runOnce } from "./measure.js";
import { installed, write } from "./workspace.js";

const [FILES, ROUNDS] = [5000, 200];
/** A reload starts a new process, so the later rounds go without, to show what one process keeps. */
const RELOADS = [10, 20, 30, 40, 50];
const IDLE_MS = 3000;
const THRUDFILE = `import { command } from "thrud"; import { inputs, Tasks } from "thrud/tasks";
  export default class extends Tasks { @command("build") @inputs("src") build() { console.log(Date.now()); } }\n`;

/** The processor ticks and the resident megabytes of a process and its children, from Linux's /proc. */
function usage(pid) {
  const read = (file) => readFileSync(`/proc/${file}`, "utf8");
  const all = [pid, ...read(`${pid}/task/${pid}/children`).split(" ").filter(Boolean)];
  const fields = all.map((one) => read(`${one}/stat`).split(") ")[1].split(" ").map(Number));
  const sum = (of) => fields.reduce((total, own) => total + of(own), 0);
  return { ticks: sum((own) => own[11] + own[12]), megabytes: sum((own) => own[21] / 256) };
}

function project(name, args) {
  const sources = Array.from({ length: FILES }, (_, n) => [`src/${n % 50}/${n}.ts`, `export const n = ${n};\n`]);
  const cwd = write(name, { ...Object.fromEntries(sources), "Thrudfile.ts": THRUDFILE });
  const save = (round) => {
    writeFileSync(join(cwd, `src/${round % 50}/${round}.ts`), `export const saved = ${round};\n`);
    return Date.now();
  };
  return { ...installed(name, "thrud", args, /^\d+\n$/, cwd), save };
}

/** From saving one file of many to the start of its task: while watching, and in a run of its own. */
export async function watch() {
  const [warm, cold] = [project("watched", ["-w", "build"]), project("cold", ["build"])];
  const child = spawn(warm.words[0], warm.words.slice(1), { cwd: warm.cwd, env: warm.env });
  const [said, status] = [child.stdout, child.stderr].map((input) =>
    createInterface({ input })[Symbol.asyncIterator](),
  );
  /** Resolves, once the run is over, to when its task began. */
  const ran = async () => {
    const began = Number((await said.next()).value);
    for (let line = ""; line !== "watching for changes"; ) line = (await status.next()).value ?? "watching for changes";
    if (!began) throw new Error("thrud --watch has ended");
    await pause(150);
    return began;
  };
  runOnce(cold);
  await ran();

  const times = { warm: [], cold: [] };
  const memory = [];
  for (let round = 1; round <= ROUNDS; round++) {
    const saved = warm.save(round);
    const took = (await ran()) - saved;
    if (round % 5 === 0) {
      const from = cold.save(round);
      times.cold.push(Number(runOnce(cold).stdout) - from);
      times.warm.push(took);
    }
    if (round % 50 === 0) memory.push(usage(child.pid).megabytes.toFixed(0));
    if (!RELOADS.includes(round)) continue;
    appendFileSync(join(warm.cwd, "Thrudfile.ts"), `export const edit${round} = 1;\n`);
    await ran();
  }
  // V8 tidies its heap for a while after work.
  await pause(5 * IDLE_MS);
  const before = usage(child.pid).ticks;
  await pause(IDLE_MS);
  const idle = usage(child.pid).ticks - before;
  child.kill();
  await once(child, "close");

  printTable(
    `Watching ${FILES.toLocaleString("en")} files`,
    ["", "Result"],
    [
      [
        "From a save to its task, in ms: watching, and a run of its own",
        `${median(times.warm)}, ${median(times.cold)}`,
      ],
      ["The one over the other", ratio(times.warm, times.cold)],
      [`Processor time in ${IDLE_MS / 1000} idle seconds, in ms`, idle * 10],
      [
        `MB of both processes after 50, 100, 150 and 200 rounds, with ${RELOADS.length} reloads in the first 50`,
        memory.join(", "),
      ],
    ],
  );
}

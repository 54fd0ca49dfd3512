// node main.js [part...] prints the tables of docs/performance.md. ROUNDS sets how often each process is timed.
import { cpus } from "node:os";
import { baseline } from "./baseline.js";
import { branches, clone, cold } from "./cache.js";
import { generate } from "./generate.js";
import { monorepo } from "./monorepo.js";
import { parsing } from "./parsing.js";
import { scaling } from "./scaling.js";
import { shell } from "./shell.js";
import { found, help, lazy, run, shipped } from "./startup.js";
import { targets, task } from "./tasks.js";
import { watch } from "./watch.js";
import { prepare } from "./workspace.js";

const PARTS = {
  baseline,
  run,
  help,
  shipped,
  lazy,
  found,
  parsing,
  targets,
  shell,
  monorepo,
  branches,
  clone,
  cold,
  watch,
  task,
  generate,
  scaling,
};
const rounds = Number(process.env.ROUNDS ?? 150);
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}". Choose from: ${Object.keys(PARTS).join(", ")}.`);

prepare();
console.log(
  `Node ${process.version}, ${process.platform}, ${cpus().length} cores of ${cpus()[0].model}, ${rounds} rounds`,
);
for (const name of names) await PARTS[name](rounds);

import { childProcess, fs, orElse } from "../../support/system/node.js";
import { factsOfProcess, type ProcessFacts } from "../../support/system/proc.js";

type LiveProcess = Omit<ProcessFacts, "ended">;

/** The first process of a shell line, and a variable that all its descendants inherit. */
export interface Root {
  /** Until it has ended. */
  pid: number | undefined;
  readonly mark: string;
}

/** All the processes of some lines. On Linux, their marks find those whose parent is gone. */
export class Descendants {
  private readonly known = new Map<number, LiveProcess>();
  /** The runner's own process group. */
  private group: number | undefined;

  constructor(private readonly roots: readonly Root[]) {}

  /** Whether any is left. */
  get alive(): boolean {
    return this.survey().length > 0;
  }

  /** Whether any is left that a terminal's Ctrl-C has reached. */
  get interrupted(): boolean {
    const reached = ({ group, ignoresCtrlC }: LiveProcess) => group === this.group && !ignoresCtrlC;
    return this.survey().length > 0 && [...this.known.values()].some(reached);
  }

  signal(signal: NodeJS.Signals): void {
    for (const pid of this.survey()) orElse(false, () => killTree(pid) || process.kill(pid, signal));
  }

  /** Drops those that have ended, adds the children of the others, and gives them all. */
  survey(): number[] {
    const { known, roots } = this;
    const first = roots.flatMap(({ pid }) => pid ?? []);
    const table = livingProcesses();
    if (!table.size) return first;
    this.group = table.get(process.pid)?.group;
    const found = new Set(first);
    for (const [pid, { born }] of table) if (known.get(pid)?.born === born || this.isMarked(pid)) found.add(pid);
    for (const one of found) for (const [pid, { parent }] of table) if (parent === one) found.add(pid);
    known.clear();
    for (const [pid, living] of table) if (found.has(pid)) known.set(pid, living);
    return [...known.keys()];
  }

  private isMarked(pid: number): boolean {
    const variables = orElse("", () => fs.readFileSync(`/proc/${pid}/environ`, "latin1"));
    return this.roots.some(({ mark }) => variables.includes(`${mark}\0`));
  }
}

/** Windows has no signals to send, but a program that ends a process with its descendants. */
function killTree(pid: number): boolean {
  if (process.platform !== "win32") return false;
  const taskkill = `${process.env.SystemRoot}\\System32\\taskkill.exe`;
  return childProcess().spawnSync(taskkill, ["/pid", `${pid}`, "/t", "/f"], { stdio: "ignore" }).status === 0;
}

/** It is empty where the system does not tell. */
function livingProcesses(): Map<number, LiveProcess> {
  if (process.platform === "win32") return new Map();
  return new Map(orElse([], process.platform === "linux" ? fromProc : fromPs));
}

function fromProc(): [number, LiveProcess][] {
  return fs.readdirSync("/proc").flatMap((name): [number, LiveProcess][] => {
    const facts = Number(name) ? factsOfProcess(Number(name)) : undefined;
    return facts && !facts.ended ? [[Number(name), facts]] : [];
  });
}

function fromPs(): [number, LiveProcess][] {
  const columns = ["pid", "stat", "ppid", "pgid", "lstart"].flatMap((name) => ["-o", `${name}=`]);
  const rows = childProcess().execFileSync("ps", ["-A", ...columns], { encoding: "utf8" });
  return rows.split("\n").flatMap((row): [number, LiveProcess][] => {
    const [pid, state, parent, group, ...born] = row.trim().split(/\s+/);
    if (!state || state.startsWith("Z")) return [];
    return [[Number(pid), { parent: Number(parent), group: Number(group), born: born.join(), ignoresCtrlC: false }]];
  });
}

import { childProcess, fs, orElse } from "../../support/system/node.js";
import { type ProcessInfo, readProcessInfo } from "../../support/system/proc.js";

type LiveProcess = Omit<ProcessInfo, "ended">;

/** The first process of a shell line. */
export interface RootProcess {
  /** Becomes `undefined` when the process exits. */
  pid: number | undefined;
  /** A `NAME=value` entry of the environment, which all the process's descendants inherit. */
  readonly marker: string;
}

/** Finds and signals all the processes of some shell lines. On Linux, it also finds orphans by their marker. */
export class Descendants {
  private readonly known = new Map<number, LiveProcess>();
  /** The runner's own process group. */
  private group: number | undefined;

  constructor(private readonly roots: readonly RootProcess[]) {}

  /** Whether any of the processes is still running. */
  get alive(): boolean {
    return this.refresh().length > 0;
  }

  /** Whether any process is still running that receives a terminal's Ctrl-C and does not ignore it. */
  get interrupted(): boolean {
    const reached = ({ group, ignoresCtrlC }: LiveProcess) => group === this.group && !ignoresCtrlC;
    return this.refresh().length > 0 && [...this.known.values()].some(reached);
  }

  signal(signal: NodeJS.Signals): void {
    for (const pid of this.refresh()) orElse(false, () => killTree(pid) || process.kill(pid, signal));
  }

  /** Drops the processes that have exited, adds new descendants, and returns the ids of all that are running. */
  refresh(): number[] {
    const { known, roots } = this;
    const rootPids = roots.flatMap(({ pid }) => pid ?? []);
    const table = processTable();
    if (!table.size) return rootPids;
    this.group = table.get(process.pid)?.group;
    const found = new Set(rootPids);
    for (const [pid, { startTime }] of table)
      if (known.get(pid)?.startTime === startTime || this.hasMarker(pid)) found.add(pid);
    for (const ancestor of found) for (const [pid, { parent }] of table) if (parent === ancestor) found.add(pid);
    known.clear();
    for (const [pid, info] of table) if (found.has(pid)) known.set(pid, info);
    return [...known.keys()];
  }

  private hasMarker(pid: number): boolean {
    const variables = orElse("", () => fs.readFileSync(`/proc/${pid}/environ`, "latin1"));
    return this.roots.some(({ marker }) => variables.includes(`${marker}\0`));
  }
}

/** Ends a process tree with `taskkill` on Windows, which has no signals. Returns whether that succeeded. */
function killTree(pid: number): boolean {
  if (process.platform !== "win32") return false;
  const taskkill = `${process.env.SystemRoot}\\System32\\taskkill.exe`;
  return childProcess().spawnSync(taskkill, ["/pid", `${pid}`, "/t", "/f"], { stdio: "ignore" }).status === 0;
}

/** Returns the running processes by id, or an empty map if the system cannot list them. */
function processTable(): Map<number, LiveProcess> {
  if (process.platform === "win32") return new Map();
  return new Map(orElse([], process.platform === "linux" ? fromProc : fromPs));
}

function fromProc(): [number, LiveProcess][] {
  return fs.readdirSync("/proc").flatMap((name): [number, LiveProcess][] => {
    const info = Number(name) ? readProcessInfo(Number(name)) : undefined;
    return info && !info.ended ? [[Number(name), info]] : [];
  });
}

function fromPs(): [number, LiveProcess][] {
  const columns = ["pid", "stat", "ppid", "pgid", "lstart"].flatMap((name) => ["-o", `${name}=`]);
  const rows = childProcess().execFileSync("ps", ["-A", ...columns], { encoding: "utf8" });
  return rows.split("\n").flatMap((row): [number, LiveProcess][] => {
    const [pid, state, parent, group, ...startTime] = row.trim().split(/\s+/);
    if (!state || state.startsWith("Z")) return [];
    return [
      [Number(pid), { parent: Number(parent), group: Number(group), startTime: startTime.join(), ignoresCtrlC: false }],
    ];
  });
}

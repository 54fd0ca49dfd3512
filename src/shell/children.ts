import type { ChildProcess } from "node:child_process";
import type { Host } from "../dispatch/host.js";
import { childProcess, fs, orElse } from "../system/node.js";

const POLL_MS = 20;
/** A terminal's Ctrl-C has reached the children already, and a second signal could cut their clean-up short. */
const HEAD_START_MS = 500;
const KILL_AFTER_MS = 2000;

type End = [code: number | null, signal: NodeJS.Signals | null];

/**
 * The processes that a run has started, so that an interruption can stop them and all that they started. They stay in
 * the runner's process group, since a group of their own would take the terminal from them.
 */
export class Children {
  /** Put in each child's environment. On Linux it finds a descendant whose parent is gone. */
  readonly mark = { [`THRUD_RUN_${process.pid}_${Math.random().toString(36).slice(2, 8)}`]: "1" };
  private readonly pids = new Set<number>();
  private stopping: Promise<void> | undefined;

  constructor(private readonly host: Host) {
    host.signal.addEventListener("abort", () => {
      this.stopping = host.hold(this.stop(), ["sh"]);
    });
  }

  async await(child: ChildProcess): Promise<End> {
    const { pid } = child;
    if (pid !== undefined) this.pids.add(pid);
    child.on("exit", () => this.pids.delete(pid as number));
    const end = await new Promise<End>((resolve, reject) =>
      child.on("close", (...how) => resolve(how)).on("error", reject),
    );
    // A child that a terminal's Ctrl-C ended may be heard of before the signal itself.
    if (end[1] === "SIGINT" || end[0] === 130) await sleep(POLL_MS);
    await this.stopping;
    return end;
  }

  private async stop(): Promise<void> {
    const killAll = () => this.signal("SIGKILL");
    // A second signal ends the runner at once.
    process.once("exit", killAll);
    this.survey();
    if (this.host.stderr.isTTY) await this.gone(HEAD_START_MS);
    this.signal("SIGTERM");
    await this.gone(KILL_AFTER_MS);
    killAll();
    await this.gone(KILL_AFTER_MS);
    process.off("exit", killAll);
  }

  private signal(signal: NodeJS.Signals): void {
    for (const pid of this.survey()) orElse(false, () => process.kill(pid, signal));
  }

  private async gone(patience: number): Promise<void> {
    for (const deadline = Date.now() + patience; this.survey().size && Date.now() < deadline; ) await sleep(POLL_MS);
  }

  /** Brings `pids` up to date: drops those that have ended, and adds their descendants. */
  private survey(): ReadonlySet<number> {
    const parents = livingProcesses();
    const [mark = ""] = Object.keys(this.mark);
    const marked = (pid: number) => orElse(false, () => fs.readFileSync(`/proc/${pid}/environ`).includes(mark));
    for (const pid of this.pids) if (parents.size && !parents.has(pid)) this.pids.delete(pid);
    for (const pid of parents.keys()) if (marked(pid)) this.pids.add(pid);
    for (const known of this.pids) for (const [pid, parent] of parents) if (parent === known) this.pids.add(pid);
    return this.pids;
  }
}

/** The parent of each process that is not a zombie. */
function livingProcesses(): Map<number, number> {
  const fromProc = (pid: string) =>
    orElse("", () => fs.readFileSync(`/proc/${pid}/stat`, "latin1").replace(/\(.*\)/s, ""));
  const fromPs = () =>
    childProcess()
      .execFileSync("ps", ["-A", "-o", "pid=", "-o", "stat=", "-o", "ppid="], { encoding: "utf8" })
      .split("\n");
  const rows = orElse([], () =>
    process.platform === "linux" ? fs.readdirSync("/proc").filter(Number).map(fromProc) : fromPs(),
  );
  const fields = rows.map((row) => row.trim().split(/\s+/)).filter(([, state]) => state && !state.startsWith("Z"));
  return new Map(fields.map(([pid, , parent]) => [Number(pid), Number(parent)]));
}

function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

// Lock files and journals are named after their runner, so that other runners can check whether it is still alive.

import { fs, orElse } from "../../../support/system/node.js";
import { queryProcess, readProcessInfo } from "../../../support/system/proc.js";
import { digest } from "../files/stamps.js";

/** How long an answer of `queryProcess` is reused, since a waiting runner asks many times a second. */
const QUERY_INTERVAL = 2000;
/** `ps` rounds times to whole seconds. */
const START_TIME_ERROR = 2000;

/** Identifies the machine, boot and container. A process id is only meaningful within that scope. */
function pidScope(): string {
  const boot = orElse("", () => fs.readFileSync("/proc/sys/kernel/random/boot_id", "utf8"));
  const container = orElse("", () => fs.readlinkSync("/proc/self/ns/pid"));
  const host = orElse("", () => process.getBuiltinModule("node:os").hostname());
  return digest(host + boot + container).slice(0, 8);
}

/** Returns a process's start time, which distinguishes it from a later process with the same id. Linux only. */
function startTimeOf(pid: number): string {
  const info = readProcessInfo(pid);
  return info?.ended ? "ended" : (info?.startTime ?? "");
}

/** The unique name of a runner. One process may contain several runners. */
export class RunnerIdentity {
  private readonly scope = pidScope();
  readonly name = [
    process.pid,
    startTimeOf(process.pid),
    this.scope,
    Math.random().toString(36).slice(2, 8),
    Date.now().toString(36),
  ].join("+");
  private readonly answers = new Map<string, { readonly at: number; readonly isAlive: boolean | undefined }>();

  /** Whether the runner with this name is still running, or `undefined` if that cannot be determined. */
  isAlive(name: string): boolean | undefined {
    const [pid, expectedStart, scope, , namedAt] = name.split("+");
    if (!/^[1-9]\d*$/.test(pid ?? "")) return false;
    if (scope !== this.scope) return undefined;
    try {
      process.kill(Number(pid), 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EPERM") return false;
    }
    const actualStart = startTimeOf(Number(pid));
    if (expectedStart && actualStart) return expectedStart === actualStart;
    return namedAt ? this.hasRunSince(name, Number.parseInt(namedAt, 36)) : undefined;
  }

  /**
   * Whether the process with a runner's id was already running when the runner chose its name. Two processes never have
   * one id at the same time, so such a process is that runner.
   */
  private hasRunSince(name: string, namedAt: number): boolean | undefined {
    const known = this.answers.get(name);
    if (known && performance.now() - known.at < QUERY_INTERVAL) return known.isAlive;
    const found = queryProcess(Number(pidOf(name)));
    const isAlive = found && !found.ended && found.startedAt <= namedAt + START_TIME_ERROR;
    this.answers.set(name, { at: performance.now(), isAlive });
    return isAlive;
  }
}

export function pidOf(name: string): string {
  return name.split("+")[0] ?? "";
}

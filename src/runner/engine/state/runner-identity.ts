// Lock files and journals are named after their runner, so that other runners can check whether it is still alive.

import { fs, orElse } from "../../../support/system/node.js";
import { readProcessInfo } from "../../../support/system/proc.js";
import { digest } from "../files/stamps.js";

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
  readonly name = [process.pid, startTimeOf(process.pid), this.scope, Math.random().toString(36).slice(2, 8)].join("+");

  /** Whether the runner with this name is still running, or `undefined` if that cannot be determined. */
  isAlive(name: string): boolean | undefined {
    const [pid, expectedStart, scope] = name.split("+");
    if (!/^[1-9]\d*$/.test(pid ?? "")) return false;
    if (scope !== this.scope) return undefined;
    try {
      process.kill(Number(pid), 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EPERM") return false;
    }
    const actualStart = startTimeOf(Number(pid));
    return expectedStart && actualStart ? expectedStart === actualStart : undefined;
  }
}

export function pidOf(name: string): string {
  return name.split("+")[0] ?? "";
}

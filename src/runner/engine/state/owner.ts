// Locks and journals bear the name of the runner that made them, from which another can tell whether it still lives.

import { fs, orElse } from "../../../support/system/node.js";
import { readProcessInfo } from "../../../support/system/proc.js";
import { digest } from "../files/stamps.js";

/** Process ids mean something only on one machine, since one boot, in one container. */
function pidScope(): string {
  const boot = orElse("", () => fs.readFileSync("/proc/sys/kernel/random/boot_id", "utf8"));
  const container = orElse("", () => fs.readlinkSync("/proc/self/ns/pid"));
  const host = orElse("", () => process.getBuiltinModule("node:os").hostname());
  return digest(host + boot + container).slice(0, 8);
}

/** When a process began, which tells it from a later one with its id. Only Linux says. */
function startTimeOf(pid: number): string {
  const info = readProcessInfo(pid);
  return info?.ended ? "ended" : (info?.startTime ?? "");
}

/** One runner. A process may hold several. */
export class RunnerIdentity {
  private readonly space = pidScope();
  readonly name = [process.pid, startTimeOf(process.pid), this.space, Math.random().toString(36).slice(2, 8)].join("+");

  /** Gives `undefined` where that cannot be told for sure. */
  isAlive(name: string): boolean | undefined {
    const [pid, start, space] = name.split("+");
    if (!/^[1-9]\d*$/.test(pid ?? "")) return false;
    if (space !== this.space) return undefined;
    try {
      process.kill(Number(pid), 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EPERM") return false;
    }
    const now = startTimeOf(Number(pid));
    return start && now ? start === now : undefined;
  }
}

export function pidOf(name: string): string {
  return name.split("+")[0] ?? "";
}

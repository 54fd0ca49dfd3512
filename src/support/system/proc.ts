import { fs, orElse } from "./node.js";

const SIGINT_BIT = 2;

/** A process's entry in Linux's /proc. */
export interface ProcessInfo {
  /** Whether the process is a zombie: it has exited, but its parent has not yet waited for it. */
  readonly ended: boolean;
  readonly parent: number;
  readonly group: number;
  /** The start time, which distinguishes the process from an earlier one with the same id. */
  readonly startTime: string;
  /** Whether the process ignores SIGINT, as a shell's background jobs do. */
  readonly ignoresCtrlC: boolean;
}

/** Returns `undefined` if the process does not exist, or if the system is not Linux. */
export function readProcessInfo(pid: number): ProcessInfo | undefined {
  const stat = orElse("", () => fs.readFileSync(`/proc/${pid}/stat`, "latin1"));
  if (!stat) return undefined;
  // Take the fields of proc_pid_stat(5) from the third on. The second is a name, which may contain any character.
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return {
    ended: fields[0] === "Z",
    parent: Number(fields[1]),
    group: Number(fields[2]),
    startTime: fields[19] ?? "",
    ignoresCtrlC: (Number(fields[30]) & SIGINT_BIT) !== 0,
  };
}

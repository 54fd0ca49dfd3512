import { childProcess, fs, orElse } from "./node.js";

const SIGINT_BIT = 2;
/** Matches the output of `ps`: a state, and the time since the process started as `[[days-]hours:]minutes:seconds`. */
const STATE_AND_AGE = /^\s*(\S+)\s+(?:(?:(\d+)-)?(\d+):)?(\d+):(\d+)\s*$/;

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

/**
 * Asks `ps` about a process, for a system without /proc. Returns `undefined` if there is no such process, or no `ps`
 * that can tell, as on Windows. `startedAt` is in milliseconds since 1970, and accurate to about a second.
 */
export function queryProcess(pid: number): { readonly ended: boolean; readonly startedAt: number } | undefined {
  const now = Date.now();
  // A task may have changed PATH.
  const { stdout } = childProcess().spawnSync("ps", ["-o", "stat=", "-o", "etime=", "-p", `${pid}`], {
    encoding: "latin1",
    env: { PATH: `/bin:/usr/bin:${process.env.PATH}` },
    timeout: 5000,
  });
  const [, state, days = 0, hours = 0, minutes, seconds] = STATE_AND_AGE.exec(stdout ?? "") ?? [];
  if (!state) return undefined;
  const age = ((Number(days) * 24 + Number(hours)) * 60 + Number(minutes)) * 60 + Number(seconds);
  return { ended: state.startsWith("Z"), startedAt: now - age * 1000 };
}

import { fs, orElse } from "./node.js";

const SIGINT_BIT = 2;

/** What Linux tells of a process. */
export interface ProcessFacts {
  /** Whether it has ended, and its parent has not yet waited for it. */
  readonly ended: boolean;
  readonly parent: number;
  readonly group: number;
  /** Tells it from an earlier process with the same id. */
  readonly born: string;
  /** As a shell's background jobs do. */
  readonly ignoresCtrlC: boolean;
}

/** Gives `undefined` for a process that is gone, and on other systems. */
export function factsOfProcess(pid: number): ProcessFacts | undefined {
  const stat = orElse("", () => fs.readFileSync(`/proc/${pid}/stat`, "latin1"));
  if (!stat) return undefined;
  // These are the fields of proc_pid_stat(5) from the third on. The second is a name, which may hold anything.
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return {
    ended: fields[0] === "Z",
    parent: Number(fields[1]),
    group: Number(fields[2]),
    born: fields[19] ?? "",
    ignoresCtrlC: (Number(fields[30]) & SIGINT_BIT) !== 0,
  };
}

import { digest, type Fingerprint, type ProjectFiles } from "../../engine/index.js";
import type { PlannedTask } from "../plan/task.js";

/** The record keys of one command's tasks, which differ in their arguments. */
interface Reached {
  readonly inLastRun: Fingerprint;
  readonly inThisRun: Map<string, string>;
}

/**
 * Remembers the arguments that each command had in the last run that reached it. A task without outputs leaves no file
 * to show that other arguments have undone its work, as `deploy v2` undoes `deploy v1`. Each list is stored as the
 * fingerprint of a record of its own.
 */
export class ArgumentHistory {
  private readonly commands = new Map<string, Reached>();

  constructor(private readonly files: ProjectFiles) {}

  /** Whether a task's own record says nothing, because its command has since run with other arguments only. */
  isSuperseded(task: PlannedTask, key: string): boolean {
    const reached = this.reachedOf(task);
    reached?.inThisRun.set(key, "");
    return reached !== undefined && !reached.inLastRun.has(key);
  }

  /** Call this before a body runs. If the run is then killed, no earlier arguments count as fresh. */
  forgetLastRun(task: PlannedTask): void {
    const { store } = this.files;
    const key = historyKeyOf(task);
    if (key && store.records.get(key)?.fingerprint.size) store.append(key, this.recordOf(key, new Map()));
  }

  save(): void {
    const { store } = this.files;
    for (const [key, { inThisRun }] of this.commands) {
      const stored = store.records.get(key)?.fingerprint;
      const isSame = stored?.size === inThisRun.size && [...inThisRun.keys()].every((one) => stored.has(one));
      if (!isSame) store.setDeferred(key, this.recordOf(key, new Map(inThisRun)));
    }
  }

  private reachedOf(task: PlannedTask): Reached | undefined {
    const key = historyKeyOf(task);
    if (!key) return undefined;
    const inLastRun = this.files.store.records.get(key)?.fingerprint ?? new Map();
    if (!this.commands.has(key)) this.commands.set(key, { inLastRun, inThisRun: new Map() });
    return this.commands.get(key);
  }

  private recordOf(key: string, fingerprint: Fingerprint) {
    const at = this.files.store.nextAt(key);
    return {
      at,
      status: "built",
      fingerprint,
      inputs: [],
      discovered: [],
      discoveredPatterns: [],
      outputs: [],
    } as const;
  }
}

/** Returns `undefined` for a task that takes no arguments, or that has outputs. */
function historyKeyOf({ route, target, declared }: PlannedTask): string | undefined {
  if (target || declared?.outputs.length || !route.positionals.length) return undefined;
  return `\0arguments ${digest(route.path.slice(1).join("\0"))}`;
}

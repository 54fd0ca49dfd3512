import type { Task } from "../../engine/index.js";

const SLOWEST_SHOWN = 10;

/** Prints on stderr which tasks are running, and at the end how long they took. */
export class Trace {
  private readonly running = new Map<Task, number>();
  private readonly times: [name: string, milliseconds: number][] = [];
  private readonly began = performance.now();

  /** @param detailed Whether to print why each task runs, and which tasks are up to date. */
  constructor(
    private readonly print: (line: string) => void,
    private readonly detailed: boolean,
  ) {}

  skip(task: Task, why: string): void {
    if (this.detailed) this.print(`[skip] ${task.name} (${why})`);
  }

  notStored(task: Task, why: string): void {
    if (this.detailed) this.print(`[cache] ${task.name} is not stored (${why})`);
  }

  start(task: Task, reason: string): void {
    this.running.set(task, performance.now());
    this.print(`[start] ${task.name}${this.detailed ? ` (${reason})` : ""}`);
  }

  end(task: Task, ok: boolean): void {
    const took = performance.now() - (this.running.get(task) ?? 0);
    this.running.delete(task);
    this.times.push([task.name, took]);
    const alongside = this.running.size ? `; running: ${this.names(4)}` : "";
    this.print(`[${ok ? "done" : "failed"}] ${task.name} (${duration(took)})${alongside}`);
  }

  /** After a failure, prints which tasks the run is still waiting for. */
  waiting(): void {
    if (this.running.size) this.print(`waiting for ${this.names(10)} to finish`);
  }

  summary(): void {
    const { length } = this.times;
    const count = `${length} ${length === 1 ? "task" : "tasks"}`;
    const slowest = this.times.sort((a, b) => b[1] - a[1]).slice(0, SLOWEST_SHOWN);
    this.print(
      `Ran ${count} in ${duration(performance.now() - this.began)}${length > SLOWEST_SHOWN ? "; the slowest:" : ""}`,
    );
    for (const [name, took] of slowest) this.print(`${duration(took).padStart(9)}  ${name}`);
  }

  /** Lists the names of the first few running tasks. */
  private names(limit: number): string {
    const names: string[] = [];
    for (const { name } of this.running.keys()) if (names.push(name) === limit) break;
    return names.join(", ") + (this.running.size > limit ? ` and ${this.running.size - limit} more` : "");
  }
}

function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

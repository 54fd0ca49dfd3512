import type { Host } from "../../../core/dispatch/host/host.js";
import type { Task } from "../../engine/index.js";

const SLOWEST_SHOWN = 10;

/** Says on stderr which tasks are running, and at the end how long they took. */
export class Trace {
  private readonly running = new Map<Task, number>();
  private readonly times: [name: string, milliseconds: number][] = [];
  private readonly began = performance.now();

  /** @param detailed Whether to give reasons, and mention the tasks that are up to date. */
  constructor(
    private readonly host: Host,
    private readonly detailed: boolean,
  ) {}

  skip(task: Task): void {
    if (this.detailed) this.say(`[skip] ${task.name} (up to date)`);
  }

  start(task: Task, reason: string): void {
    this.running.set(task, performance.now());
    this.say(`[start] ${task.name}${this.detailed ? ` (${reason})` : ""}`);
  }

  end(task: Task, ok: boolean): void {
    const took = performance.now() - (this.running.get(task) ?? 0);
    this.running.delete(task);
    this.times.push([task.name, took]);
    const alongside = this.running.size ? `; running: ${this.names(4)}` : "";
    this.say(`[${ok ? "done" : "failed"}] ${task.name} (${duration(took)})${alongside}`);
  }

  /** After a failure, says why the run does not end yet. */
  waiting(): void {
    if (this.running.size) this.say(`waiting for ${this.names(10)} to finish`);
  }

  summary(): void {
    const { length } = this.times;
    const count = `${length} ${length === 1 ? "task" : "tasks"}`;
    const slowest = this.times.sort((one, other) => other[1] - one[1]).slice(0, SLOWEST_SHOWN);
    this.say(
      `Ran ${count} in ${duration(performance.now() - this.began)}${length > SLOWEST_SHOWN ? "; the slowest:" : ""}`,
    );
    for (const [name, took] of slowest) this.say(`${duration(took).padStart(9)}  ${name}`);
  }

  /** The first few of the tasks that are running. */
  private names(most: number): string {
    const names: string[] = [];
    for (const { name } of this.running.keys()) if (names.push(name) === most) break;
    return names.join(", ") + (this.running.size > most ? ` and ${this.running.size - most} more` : "");
  }

  private say(line: string): void {
    this.host.stderr.write(`${line}\n`);
  }
}

function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

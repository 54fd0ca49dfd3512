import type { Host } from "../dispatch/host.js";
import { type Halt, halt } from "../errors/halt.js";
import { Jobs, Seat } from "./jobs.js";
import { cycleError, type Result, type Task } from "./task.js";

/** What the scheduler has others do. */
export interface Work {
  /** Carries one task out, once its prerequisites are done. */
  perform(task: Task): Promise<unknown>;
  /** Deals with an error that would fail the run. An exit code of 0 forgives it. */
  settle(error: unknown, task: Task, origin: Task): Promise<Halt>;
}

/** Runs each task once, after its prerequisites, with at most `jobs` at work. */
export class Scheduler {
  readonly failures = new Map<Task, Halt>();
  private readonly jobs: Jobs;
  private readonly seats = new Map<Task, Seat>();
  /** The task in which each error was first thrown. */
  private readonly origins = new Map<unknown, Task>();
  private readonly settled = new Map<Task, Promise<boolean>>();
  private readonly invocations = new Set<Promise<Result>>();

  constructor(
    private readonly host: Host,
    private readonly work: Work,
    private readonly settings: { readonly jobs: number; readonly keepGoing: boolean },
  ) {
    this.jobs = new Jobs(settings.jobs);
  }

  /** Runs tasks, and resolves to the first failure among them. */
  async runAll(tasks: readonly Task[]): Promise<Result | undefined> {
    if (this.settings.jobs > 1) {
      return (await Promise.all(tasks.map((task) => this.run(task)))).find((result) => !result.ok);
    }
    let failure: Result | undefined;
    for (const task of tasks) {
      const result = await this.run(task);
      if (!result.ok) failure ??= result;
      if (failure && !this.settings.keepGoing) break;
    }
    return failure;
  }

  /** Runs a task for the body of another, and resolves to what it returned. */
  async invoke(caller: Task, task: Task): Promise<unknown> {
    const loop = waitingPath(task, caller);
    if (loop) throw cycleError(loop);
    caller.invoked ??= [];
    caller.invoked.push(task);
    const seat = this.seats.get(caller);
    const running = seat ? seat.lend(() => this.run(task)) : this.run(task);
    this.invocations.add(running);
    const result = await running;
    this.invocations.delete(running);
    if (result.ok) return result.value;
    throw result.error;
  }

  /** Waits for the tasks that a body invoked without awaiting them. */
  async idle(): Promise<void> {
    while (this.invocations.size) await Promise.all(this.invocations);
  }

  private run(task: Task): Promise<Result> {
    // Starting from a fresh stack keeps a deep graph from overflowing it.
    task.result ??= Promise.resolve(task).then(this.attempt);
    return task.result;
  }

  private readonly attempt = async (task: Task): Promise<Result> => {
    const failure = task.prerequisites.length ? await this.runAll(task.prerequisites) : undefined;
    const result = failure ?? (await this.takeTurn(task));
    task.finished = true;
    return result;
  };

  private async takeTurn(task: Task): Promise<Result> {
    await this.jobs.acquire();
    const seat = new Seat(this.jobs);
    this.seats.set(task, seat);
    try {
      if (this.host.aborted) return { ok: false, error: this.host.signal.reason };
      if (this.failures.size && !this.settings.keepGoing) return { ok: false, error: halt(1) };
      return { ok: true, value: await this.work.perform(task) };
    } catch (error) {
      return await this.failed(task, error);
    } finally {
      this.seats.delete(task);
      seat.leave();
    }
  }

  private async failed(task: Task, error: unknown): Promise<Result> {
    const first = this.origins.get(error);
    const origin = first && task.invoked ? first : task;
    this.origins.set(error, origin);
    if (!task.essential) return { ok: false, error };
    const settling = this.settled.get(origin) ?? this.settle(error, task, origin);
    this.settled.set(origin, settling);
    return (await settling) ? { ok: true, value: undefined } : { ok: false, error };
  }

  /** Resolves to whether a handler has forgiven the error. */
  private async settle(error: unknown, task: Task, origin: Task): Promise<boolean> {
    const end = await this.work.settle(error, task, origin);
    const forgiven = end.exitCode === 0 && !this.host.aborted;
    if (!forgiven) this.failures.set(origin, end);
    return forgiven;
  }
}

/** The tasks by which `from` cannot finish before `to` does, if there are any. */
function waitingPath(from: Task, to: Task): Task[] | undefined {
  const reachedBy = new Map<Task, Task | undefined>([[from, undefined]]);
  for (const task of reachedBy.keys()) {
    if (task === to) {
      const path: Task[] = [];
      for (let link: Task | undefined = to; link; link = reachedBy.get(link)) path.push(link);
      return path.reverse();
    }
    for (const next of [...task.prerequisites, ...(task.invoked ?? [])]) {
      if (!next.finished && !reachedBy.has(next)) reachedBy.set(next, task);
    }
  }
  return undefined;
}

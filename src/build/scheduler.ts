import type { Host } from "../dispatch/host.js";
import { type Halt, halt, isHalt } from "../errors/halt.js";
import { cycleError, type Result, type Task } from "../tasks/task.js";
import { Jobs, Seat } from "./jobs.js";

/** What the scheduler has others do. */
export interface Work {
  /** Carries one task out, once its prerequisites are done. */
  perform(task: Task): Promise<unknown>;
  /** Asks a task's handlers. It resolves to a `Halt` if one took the error, whose exit code of 0 forgives it. */
  consult(error: unknown, task: Task): Promise<unknown>;
  /** Prints an error that fails the run. */
  report(error: unknown, origin: Task): Promise<Halt>;
}

/** Runs each task once, after its prerequisites, with at most `jobs` at work. */
export class Scheduler {
  readonly failures = new Map<Task, Halt>();
  private readonly jobs: Jobs;
  private readonly seats = new Map<Task, Seat>();
  /** The task in which each error was first thrown. */
  private readonly origins = new Map<unknown, Task>();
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
      // A task that is at work may still invoke what it needs to end cleanly.
      if (this.failures.size && !this.settings.keepGoing && task.essential) return { ok: false, error: halt(1) };
      return { ok: true, value: await this.work.perform(task) };
    } catch (error) {
      return await this.failed(task, error);
    } finally {
      this.seats.delete(task);
      seat.leave();
    }
  }

  private async failed(task: Task, thrown: unknown): Promise<Result> {
    const error = await this.work.consult(thrown, task);
    if (isHalt(error) && error.exitCode === 0 && !this.host.aborted) return { ok: true, value: undefined };
    const origin = (task.invoked && this.origins.get(thrown)) ?? task;
    this.origins.set(error, origin);
    if (task.essential && !this.failures.has(origin)) {
      // Noted before it is printed, so that nothing starts meanwhile and no other caller prints it again.
      this.failures.set(origin, isHalt(error) ? error : halt(1, error));
      if (!isHalt(error)) this.failures.set(origin, await this.work.report(error, origin));
    }
    return { ok: false, error };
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

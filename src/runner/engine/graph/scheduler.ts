import { cycleError, inOrder, type Task } from "./graph.js";
import { Job, Jobs } from "./jobs.js";

export type Result = { readonly ok: true; readonly value: unknown } | { readonly ok: false; readonly error: unknown };

/** Carries one task out, once its prerequisites are done. When there is nothing to do, it need not make a promise. */
export type TaskRunner<Node> = (task: Node) => Promise<unknown> | undefined;

const NOTHING_TO_DO: Result = { ok: true, value: undefined };

/** Says in what order tasks run: each once, after its prerequisites, with at most `jobs` at work. */
export class Scheduler<Node extends Task> {
  /** A promise for as long as a task has begun and not ended. */
  private readonly results = new Map<Node, Result | Promise<Result>>();
  private readonly jobs: Jobs;
  private readonly working = new Map<Node, Job>();
  /** The tasks that each body has invoked. */
  private readonly invoked = new Map<Node, Node[]>();
  /** The tasks of each call of `run` that has not ended. */
  private readonly batches = new Set<readonly Node[]>();
  private readonly invocations = new Set<Promise<Result>>();

  constructor(
    private readonly work: TaskRunner<Node>,
    private readonly settings: { readonly jobs: number; readonly keepGoing: boolean },
  ) {
    this.jobs = new Jobs(settings.jobs);
  }

  /** Runs tasks, and resolves to the first failure among them, or else to the last one's result. */
  async run(tasks: readonly Node[]): Promise<Result> {
    const { jobs, keepGoing } = this.settings;
    const batch = inOrder(tasks, (one) => !this.results.has(one));
    const wanted = new Map(tasks.map((task) => [task, NOTHING_TO_DO as Result | Promise<Result>]));
    this.batches.add(batch);
    try {
      for (const task of batch) {
        const started = this.start(task);
        if (wanted.has(task)) wanted.set(task, started);
        if (jobs > 1) continue;
        const result = started instanceof Promise ? await started : started;
        if (!result.ok && !keepGoing) return result;
      }
      const results = await Promise.all(wanted.values());
      return results.find((result) => !result.ok) ?? results.at(-1) ?? NOTHING_TO_DO;
    } finally {
      this.batches.delete(batch);
    }
  }

  /** Runs a task for the body of another, and resolves to what it returned. */
  async invoke(caller: Node, task: Node): Promise<unknown> {
    const loop = this.waitingPath(task, caller);
    if (loop) throw cycleError(loop);
    const earlier = this.invoked.get(caller);
    if (earlier) earlier.push(task);
    else this.invoked.set(caller, [task]);
    const running = this.aside(caller, () => this.run([task]));
    this.invocations.add(running);
    const result = await running;
    this.invocations.delete(running);
    if (result.ok) return result.value;
    throw result.error;
  }

  /** Lets others work while a task waits. */
  aside<Value>(task: Node, wait: () => Promise<Value>): Promise<Value> {
    return this.working.get(task)?.lend(wait) ?? wait();
  }

  /** Waits for the tasks that a body invoked without awaiting them. */
  async idle(): Promise<void> {
    while (this.invocations.size) await Promise.all(this.invocations);
  }

  invokedBy(task: Node): readonly Node[] {
    return this.invoked.get(task) ?? [];
  }

  hasEnded(task: Node): boolean {
    const result = this.results.get(task);
    return result !== undefined && !(result instanceof Promise);
  }

  hasSucceeded(task: Node): boolean {
    return this.hasEnded(task) && (this.results.get(task) as Result).ok;
  }

  /** The tasks that have invoked a task, or that need it and are part of what is being run. */
  dependantsOf(task: Node): Node[] {
    const callers = [...this.invoked].flatMap(([caller, callees]) => (callees.includes(task) ? caller : []));
    return [...callers, ...[...this.batches].flat().filter(({ prerequisites }) => prerequisites.includes(task))];
  }

  /** Has a task that has ended run again when it is next reached. */
  forget(task: Node): void {
    this.results.delete(task);
  }

  /** Its prerequisites have all been started, unless they have been forgotten since. */
  private start(task: Node): Result | Promise<Result> {
    let result = this.results.get(task);
    if (result) return result;
    result = this.attempt(task);
    this.results.set(task, result);
    if (result instanceof Promise) result.then((settled) => this.results.set(task, settled));
    return result;
  }

  private attempt(task: Node): Result | Promise<Result> {
    let failure: Result | undefined;
    for (let at = 0; at < task.prerequisites.length; at++) {
      const result = this.start(task.prerequisites[at] as Node);
      if (result instanceof Promise) {
        return Promise.all(task.prerequisites.map((one) => this.results.get(one))).then(() => this.attempt(task));
      }
      if (!result.ok) failure ??= result;
    }
    return failure ?? this.jobs.acquire()?.then(() => this.takeTurn(task)) ?? this.takeTurn(task);
  }

  private takeTurn(task: Node): Result | Promise<Result> {
    const work = this.work(task);
    if (!work) {
      this.jobs.release();
      return NOTHING_TO_DO;
    }
    const job = new Job(this.jobs);
    this.working.set(task, job);
    const end = (result: Result) => {
      this.working.delete(task);
      job.leave();
      return result;
    };
    return work.then(
      (value) => end(value === undefined ? NOTHING_TO_DO : { ok: true, value }),
      (error) => end({ ok: false, error }),
    );
  }

  /** The tasks by which `from` cannot finish before `to` does, if there are any. */
  private waitingPath(from: Node, to: Node): Node[] | undefined {
    const reachedBy = new Map<Node, Node | undefined>([[from, undefined]]);
    for (const task of reachedBy.keys()) {
      if (task === to) {
        const path: Node[] = [];
        for (let link: Node | undefined = to; link; link = reachedBy.get(link)) path.push(link);
        return path.reverse();
      }
      for (const next of [...task.prerequisites, ...this.invokedBy(task)]) {
        const result = this.results.get(next);
        if ((!result || result instanceof Promise) && !reachedBy.has(next)) reachedBy.set(next, task);
      }
    }
    return undefined;
  }
}

import { cycleError, type Task, topologicalOrder } from "./graph.js";
import { JobSlot, JobSlots } from "./jobs.js";

export type TaskResult =
  { readonly ok: true; readonly value: unknown } | { readonly ok: false; readonly error: unknown };

/**
 * Runs a task whose prerequisites have succeeded. It may return `undefined` instead of a promise to skip the task, and
 * the scheduler then creates no promise, job slot or result for that task. With these for every task, a run of 10,000
 * up-to-date targets takes 16% more instructions and 15% more peak memory.
 */
export type TaskRunner<Node> = (task: Node) => Promise<unknown> | undefined;

const NOTHING_TO_DO: TaskResult = { ok: true, value: undefined };

/** Runs each task once, after its prerequisites, with at most `jobs` tasks running at a time. */
export class Scheduler<Node extends Task> {
  /** The result of each task that has been started. The value is a promise until the task ends. */
  private readonly results = new Map<Node, TaskResult | Promise<TaskResult>>();
  private readonly jobs: JobSlots;
  private readonly heldSlots = new Map<Node, JobSlot>();
  /** For each task, the tasks that its body has invoked. */
  private readonly invoked = new Map<Node, Node[]>();
  /** For each call of `run` in progress, its tasks and their prerequisites. */
  private readonly batches = new Set<readonly Node[]>();
  private readonly invocations = new Set<Promise<TaskResult>>();

  constructor(
    private readonly runTask: TaskRunner<Node>,
    private readonly settings: { readonly jobs: number; readonly keepGoing: boolean },
  ) {
    this.jobs = new JobSlots(settings.jobs);
  }

  /** Runs tasks and their prerequisites. Resolves to the first failure, or else to the result of the last task. */
  async run(tasks: readonly Node[]): Promise<TaskResult> {
    const { jobs, keepGoing } = this.settings;
    const batch = topologicalOrder(tasks, (task) => !this.results.has(task));
    const requested = new Map(tasks.map((task) => [task, NOTHING_TO_DO as TaskResult | Promise<TaskResult>]));
    this.batches.add(batch);
    try {
      for (const task of batch) {
        const started = this.start(task);
        if (requested.has(task)) requested.set(task, started);
        if (jobs > 1) continue;
        const result = started instanceof Promise ? await started : started;
        if (!result.ok && !keepGoing) return result;
      }
      const results = await Promise.all(requested.values());
      return results.find((result) => !result.ok) ?? results.at(-1) ?? NOTHING_TO_DO;
    } finally {
      this.batches.delete(batch);
    }
  }

  /** Runs `task` from the body of `caller`. Resolves to the task's return value, or rejects with its error. */
  async invoke(caller: Node, task: Node): Promise<unknown> {
    const cycle = this.findWaitChain(task, caller);
    if (cycle) throw cycleError(cycle);
    const earlier = this.invoked.get(caller);
    if (earlier) earlier.push(task);
    else this.invoked.set(caller, [task]);
    const running = this.releaseSlotDuring(caller, () => this.run([task]));
    this.invocations.add(running);
    const result = await running;
    this.invocations.delete(running);
    if (result.ok) return result.value;
    throw result.error;
  }

  /** Frees a task's job slot until `wait` resolves, so that other tasks can run in the meantime. */
  releaseSlotDuring<Value>(task: Node, wait: () => Promise<Value>): Promise<Value> {
    return this.heldSlots.get(task)?.releaseDuring(wait) ?? wait();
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
    return this.hasEnded(task) && (this.results.get(task) as TaskResult).ok;
  }

  /** Returns the tasks that have invoked `task`, and the tasks of a run in progress that have it as a prerequisite. */
  dependantsOf(task: Node): Node[] {
    const callers = [...this.invoked].flatMap(([caller, callees]) => (callees.includes(task) ? caller : []));
    return [...callers, ...[...this.batches].flat().filter(({ prerequisites }) => prerequisites.includes(task))];
  }

  /** Discards the result of a finished task, so that the task runs again the next time it is needed. */
  reset(task: Node): void {
    this.results.delete(task);
  }

  /**
   * Starts a task, unless it has been started. The recursion into prerequisites stays shallow, because `run` has
   * already started them, except for any that were `reset` since.
   */
  private start(task: Node): TaskResult | Promise<TaskResult> {
    let result = this.results.get(task);
    if (result) return result;
    result = this.runWhenReady(task);
    this.results.set(task, result);
    if (result instanceof Promise) result.then((settled) => this.results.set(task, settled));
    return result;
  }

  private runWhenReady(task: Node): TaskResult | Promise<TaskResult> {
    let failure: TaskResult | undefined;
    for (let at = 0; at < task.prerequisites.length; at++) {
      const result = this.start(task.prerequisites[at] as Node);
      if (result instanceof Promise) {
        return Promise.all(task.prerequisites.map((task) => this.results.get(task))).then(() =>
          this.runWhenReady(task),
        );
      }
      if (!result.ok) failure ??= result;
    }
    return failure ?? this.jobs.acquire()?.then(() => this.runInSlot(task)) ?? this.runInSlot(task);
  }

  private runInSlot(task: Node): TaskResult | Promise<TaskResult> {
    const work = this.runTask(task);
    if (!work) {
      this.jobs.release();
      return NOTHING_TO_DO;
    }
    const job = new JobSlot(this.jobs);
    this.heldSlots.set(task, job);
    const end = (result: TaskResult) => {
      this.heldSlots.delete(task);
      job.finish();
      return result;
    };
    return work.then(
      (value) => end(value === undefined ? NOTHING_TO_DO : { ok: true, value }),
      (error) => end({ ok: false, error }),
    );
  }

  /** Returns a chain of unfinished tasks from `from` to `to` in which each waits for the next, if there is one. */
  private findWaitChain(from: Node, to: Node): Node[] | undefined {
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

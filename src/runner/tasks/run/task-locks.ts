import type { Host } from "../../../core/dispatch/host/host.js";
import { sleep } from "../../../support/system/time.js";
import { LOCKS_VARIABLE, type Lock, Locks, OutputArea, type ProjectFiles, type Scheduler } from "../../engine/index.js";
import type { PlannedTask } from "../plan/task.js";

export interface TaskLock extends Lock {
  /** Whether another task or runner had the lock first, and so may have changed any file. */
  readonly waited: boolean;
}

/** A task that holds or wants a lock. */
interface Claim {
  readonly task: PlannedTask;
  readonly key: string;
  /** The task whose body will run: `task` itself, or the task that calls `execute` on it. */
  readonly runningTask: PlannedTask;
  readonly area: OutputArea;
}

/**
 * The locks that the tasks of one run hold. No other runner builds the same task at the same time, and tasks whose
 * outputs overlap take turns, since each would take the other's files for its own.
 */
export class TaskLocks {
  private readonly inherited: string;
  private readonly held = new Map<Lock, Claim>();
  private readonly waiting = new Set<PlannedTask>();
  private readonly releaseListeners = new Set<() => void>();
  private locks: Locks | undefined;

  constructor(
    private readonly files: ProjectFiles,
    private readonly host: Host,
    private readonly scheduler: Scheduler<PlannedTask>,
  ) {
    this.inherited = host.env[LOCKS_VARIABLE] ?? "";
  }

  async acquire(task: PlannedTask, key: string, runningTask: PlannedTask): Promise<TaskLock> {
    const claim = { task, key, runningTask, area: new OutputArea(task, this.files) };
    const attempt = this.tryAcquire(claim);
    const lock = typeof attempt === "object" ? attempt : await this.waitFor(claim);
    const release = () => {
      this.held.delete(lock);
      lock.release();
      for (const listener of this.releaseListeners) listener();
    };
    return { ...lock, release, waited: lock !== attempt };
  }

  /**
   * Returns the environment variable for a task's shell lines, which lists the locks that a nested runner must not wait
   * for: this task's lock, and the lock of any task that may be waiting for this task.
   */
  envFor(task: PlannedTask | undefined): Record<string, string> {
    const exempt = [...this.held].filter(
      ([, { runningTask }]) => runningTask === task || this.scheduler.invokedBy(runningTask).length,
    );
    const names = [this.inherited, ...exempt.map(([lock]) => lock.name)];
    return this.locks ? { [LOCKS_VARIABLE]: names.join(" ").trim() } : {};
  }

  /** Returns the lock, or the process id of the runner that is in the way, or `undefined` if a task of this run is. */
  private tryAcquire(claim: Claim): Lock | string | undefined {
    if ([...this.held.values()].some((other) => this.blocks(other, claim))) return undefined;
    const attempt = this.open().tryAcquire(claim.key, claim.area.roots);
    if (typeof attempt === "object") this.held.set(attempt, claim);
    return attempt;
  }

  /** A holder that waits for another task or lock does not block, because it may be waiting for the claimant. */
  private blocks({ runningTask, area }: Claim, claim: Claim): boolean {
    const { scheduler } = this;
    if (runningTask === claim.runningTask || this.waiting.has(runningTask) || !area.overlaps(claim.area)) return false;
    return scheduler.invokedBy(runningTask).every((invoked) => scheduler.hasEnded(invoked));
  }

  private async waitFor(claim: Claim): Promise<Lock> {
    const { host, scheduler, waiting } = this;
    const { task, runningTask } = claim;
    waiting.add(runningTask);
    try {
      // A task that waits for one of this run keeps its job slot. Otherwise all targets of a rule might wait at once.
      for (let hasSaid = false, attempt: Lock | string | undefined; ; ) {
        await (attempt === undefined ? this.pause() : scheduler.releaseSlotDuring(runningTask, () => this.pause()));
        if (host.aborted) throw host.signal.reason;
        attempt = this.tryAcquire(claim);
        if (typeof attempt === "object") return attempt;
        if (attempt === undefined || hasSaid) continue;
        hasSaid = true;
        host.stderr.write(`waiting for another thrud (process ${attempt}) to finish ${task.name}\n`);
      }
    } finally {
      waiting.delete(runningTask);
    }
  }

  /**
   * Waits a moment, or until this run releases a lock. Two runners that ask at the same time both back off, and a random
   * delay keeps them from doing so again.
   */
  private async pause(): Promise<void> {
    let listener = () => {};
    const released = new Promise<void>((resolve) => {
      listener = resolve;
    });
    this.releaseListeners.add(listener);
    await Promise.race([released, sleep(10 + Math.random() * 60)]);
    this.releaseListeners.delete(listener);
  }

  private open(): Locks {
    if (!this.locks) {
      const { disk, store } = this.files;
      this.locks = new Locks(disk.folder, store.runner, this.inherited);
      // A child that was not started by `sh` could belong to any task, so it is exempt from all locks of this runner.
      if (this.host.ownsProcess) process.env[LOCKS_VARIABLE] = `${this.inherited} ${store.runner.name}`.trim();
    }
    return this.locks;
  }
}

import type { Host } from "../../../core/dispatch/host/host.js";
import { sleep } from "../../../support/system/time.js";
import { LOCKS_VARIABLE, type Lock, Locks, type ProjectFiles, type Scheduler } from "../../engine/index.js";
import type { PlannedTask } from "../plan/task.js";

export interface TaskLock extends Lock {
  /** Whether another runner had the lock first, and so may have changed any file. */
  readonly waited: boolean;
}

/** The locks that the tasks of one run hold, so that no other runner builds the same task at the same time. */
export class TaskLocks {
  private readonly inherited: string;
  /** The task whose body runs under each lock. */
  private readonly held = new Map<Lock, PlannedTask>();
  private locks: Locks | undefined;

  constructor(
    private readonly files: ProjectFiles,
    private readonly host: Host,
    private readonly scheduler: Scheduler<PlannedTask>,
  ) {
    this.inherited = host.env[LOCKS_VARIABLE] ?? "";
  }

  /** @param runningTask The task whose body will run: `task` itself, or the task that calls `execute` on it. */
  async acquire(task: PlannedTask, key: string, runningTask: PlannedTask): Promise<TaskLock> {
    const attempt = this.open().tryAcquire(key);
    const lock =
      typeof attempt === "string"
        ? await this.scheduler.releaseSlotDuring(runningTask, () => this.waitFor(task, key))
        : attempt;
    this.held.set(lock, runningTask);
    const release = () => {
      this.held.delete(lock);
      lock.release();
    };
    return { ...lock, release, waited: lock !== attempt };
  }

  /**
   * Returns the environment variable for a task's shell lines, which lists the locks that a nested runner must not wait
   * for: this task's lock, and the lock of any task that may be waiting for this task.
   */
  envFor(task: PlannedTask | undefined): Record<string, string> {
    const exempt = [...this.held].filter(
      ([, runningTask]) => runningTask === task || this.scheduler.invokedBy(runningTask).length,
    );
    const names = [this.inherited, ...exempt.map(([lock]) => lock.name)];
    return this.locks ? { [LOCKS_VARIABLE]: names.join(" ").trim() } : {};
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

  private async waitFor(task: PlannedTask, key: string): Promise<Lock> {
    const { host } = this;
    for (let round = 0; ; round++) {
      // Two runners that ask at the same moment both back off. A random delay keeps them from doing so again.
      await sleep(10 + Math.random() * 60);
      if (host.aborted) throw host.signal.reason;
      const attempt = this.open().tryAcquire(key);
      if (typeof attempt !== "string") return attempt;
      if (!round) host.stderr.write(`waiting for another thrud (process ${attempt}) to finish ${task.name}\n`);
    }
  }
}

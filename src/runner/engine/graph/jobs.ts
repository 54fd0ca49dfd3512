/** A first-in, first-out semaphore that limits how many tasks run at once. */
export class JobSlots {
  private readonly queue: (() => void)[] = [];
  private nextInQueue = 0;

  constructor(private freeSlots: number) {}

  /**
   * Takes a slot. Returns `undefined` if a slot was free, or else a promise that resolves when the caller has one. See
   * `TaskRunner` for what avoiding the promise gains.
   */
  acquire(): Promise<void> | undefined {
    if (this.freeSlots === 0) return new Promise((resolve) => this.queue.push(resolve));
    this.freeSlots--;
    return undefined;
  }

  release(): void {
    const next = this.queue[this.nextInQueue];
    if (next) {
      this.nextInQueue++;
      next();
    } else this.freeSlots++;
  }
}

/** The slot of one running task. The task releases it while waiting for other tasks, or `-j 1` would deadlock. */
export class JobSlot {
  private activeWaits = 0;
  private held = true;
  private finished = false;
  private reacquiring: Promise<void> | undefined;

  constructor(private readonly slots: JobSlots) {}

  async releaseDuring<Result>(work: () => Promise<Result>): Promise<Result> {
    this.activeWaits++;
    this.release();
    try {
      return await work();
    } finally {
      if (--this.activeWaits === 0 && !this.finished) {
        this.reacquiring ??= this.reacquire();
        await this.reacquiring;
      }
    }
  }

  finish(): void {
    this.finished = true;
    this.release();
  }

  private async reacquire(): Promise<void> {
    await this.slots.acquire();
    this.reacquiring = undefined;
    this.held = true;
    // While the task was queued for a slot, it may have finished or started another wait.
    if (this.finished || this.activeWaits > 0) this.release();
  }

  private release(): void {
    if (this.held) this.slots.release();
    this.held = false;
  }
}

/** Lets a number of tasks work at once, first come first served. */
export class JobSlots {
  private readonly queue: (() => void)[] = [];
  private nextInQueue = 0;

  constructor(private free: number) {}

  /** A promise only when there is no room yet. */
  acquire(): Promise<void> | undefined {
    if (this.free === 0) return new Promise((resolve) => this.queue.push(resolve));
    this.free--;
    return undefined;
  }

  release(): void {
    const next = this.queue[this.nextInQueue];
    if (next) {
      this.nextInQueue++;
      next();
    } else this.free++;
  }
}

/** One task's place among the jobs. It gives the place up while it waits for others, or `-j 1` would deadlock. */
export class JobSlot {
  private activeWaits = 0;
  private held = true;
  private finished = false;
  private reacquiring: Promise<void> | undefined;

  constructor(private readonly jobs: JobSlots) {}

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
    await this.jobs.acquire();
    this.reacquiring = undefined;
    this.held = true;
    // While it queued, the task may have ended or begun to wait again.
    if (this.finished || this.activeWaits > 0) this.release();
  }

  private release(): void {
    if (this.held) this.jobs.release();
    this.held = false;
  }
}

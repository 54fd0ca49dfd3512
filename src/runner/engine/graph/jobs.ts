/** Lets a number of tasks work at once, first come first served. */
export class Jobs {
  private readonly waiting: (() => void)[] = [];
  private served = 0;

  constructor(private free: number) {}

  /** A promise only when there is no room yet. */
  acquire(): Promise<void> | undefined {
    if (this.free === 0) return new Promise((resolve) => this.waiting.push(resolve));
    this.free--;
    return undefined;
  }

  release(): void {
    const next = this.waiting[this.served];
    if (next) {
      this.served++;
      next();
    } else this.free++;
  }
}

/** One task's place among the jobs. It gives the place up while it waits for others, or `-j 1` would deadlock. */
export class Job {
  private lent = 0;
  private held = true;
  private left = false;
  private regaining: Promise<void> | undefined;

  constructor(private readonly jobs: Jobs) {}

  async lend<Result>(work: () => Promise<Result>): Promise<Result> {
    this.lent++;
    this.release();
    try {
      return await work();
    } finally {
      if (--this.lent === 0 && !this.left) {
        this.regaining ??= this.regain();
        await this.regaining;
      }
    }
  }

  leave(): void {
    this.left = true;
    this.release();
  }

  private async regain(): Promise<void> {
    await this.jobs.acquire();
    this.regaining = undefined;
    this.held = true;
    // While it queued, the task may have ended or begun to wait again.
    if (this.left || this.lent > 0) this.release();
  }

  private release(): void {
    if (this.held) this.jobs.release();
    this.held = false;
  }
}

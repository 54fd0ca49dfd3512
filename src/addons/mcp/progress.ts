import type { ProgressUpdate } from "./jobs.js";
import { shortened } from "./limits.js";

/** The least time between two notifications. */
const INTERVAL_MS = 50;
/** How much a bar's progress grows for a new message alone. */
const SMALL_STEP = 0.001;

/**
 * Turns the spinners and bars of one call into progress notifications. The protocol wants one number that grows with each
 * notification, so each piece of work counts on from where the last one stopped.
 */
export class ProgressReporter {
  private last: ProgressUpdate | undefined;
  private unsent: ProgressUpdate | undefined;
  private sentAt = -Infinity;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly send: (update: ProgressUpdate) => void) {}

  /** Starts a piece of work, and returns the function that reports its progress. */
  follow(total: number | undefined): (done: number, text: string) => void {
    const start = this.last ? Math.floor(this.last.progress) + 1 : 0;
    const end = total !== undefined && Number.isFinite(total) ? start + total : undefined;
    return (done, message) => {
      const { progress: reached = -1, message: lastMessage } = this.last ?? {};
      const counted = end === undefined ? Math.floor(reached) + 1 : Math.min(start + done, end);
      if (counted <= reached && message === lastMessage) return;
      const progress = counted > reached ? counted : reached + SMALL_STEP;
      this.report({ progress, total: end === undefined ? undefined : Math.max(end, progress), message });
    };
  }

  /** Sends the update that was held back, if there is one. */
  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!this.unsent) return;
    this.send({ ...this.unsent, message: shortened(this.unsent.message) });
    this.unsent = undefined;
    this.sentAt = performance.now();
  }

  private report(update: ProgressUpdate): void {
    this.last = update;
    this.unsent = update;
    if (performance.now() - this.sentAt >= INTERVAL_MS) this.flush();
    else this.timer ??= setTimeout(() => this.flush(), INTERVAL_MS).unref();
  }
}

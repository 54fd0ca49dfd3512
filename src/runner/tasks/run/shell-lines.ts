import type { ShResult } from "../../shell/index.js";

/** A promise that records whether any code has awaited it or attached a handler. */
class ObservedPromise extends Promise<ShResult> {
  observed = false;

  // biome-ignore lint/suspicious/noThenProperty: awaiting a promise calls this, which is what is to be noticed.
  override then<Value = ShResult, Other = never>(
    onValue?: ((value: ShResult) => Value | PromiseLike<Value>) | null,
    onError?: ((error: unknown) => Other | PromiseLike<Other>) | null,
  ): Promise<Value | Other> {
    this.observed = true;
    return super.then(onValue, onError);
  }
}

/** The shell lines that one body has started. They belong to the task, whether or not the body awaits them. */
export class ShellLines {
  /** Whether a shell line failed after the body had ended, so that the body could not see the failure. */
  hasLateFailure = false;
  private readonly running = new Set<Promise<void>>();
  private readonly failed: [ObservedPromise, unknown][] = [];

  add(started: Promise<ShResult>): Promise<ShResult> {
    const line = new ObservedPromise((resolve) => resolve(started));
    const ended: Promise<void> = Promise.prototype.then
      .call(line, undefined, (error) => this.failed.push([line, error]))
      .then(() => void this.running.delete(ended));
    this.running.add(ended);
    return line;
  }

  /** Waits for the lines that are still running, and throws the first failure of a line that no code has awaited. */
  async waitForAll(): Promise<void> {
    const earlierFailures = this.failed.length;
    while (this.running.size) {
      await Promise.all(this.running);
      // The code that waited for a line may go on to start another.
      await new Promise(setImmediate);
    }
    this.hasLateFailure ||= this.failed.length > earlierFailures;
    const unobserved = this.failed.find(([line]) => !line.observed);
    if (unobserved) throw unobserved[1];
  }
}

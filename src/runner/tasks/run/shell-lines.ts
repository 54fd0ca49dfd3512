import type { ShResult } from "../../shell/index.js";

/** A promise that knows whether anyone has asked for its outcome. */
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

/** The shell lines that one body has started. They are the task's, whether or not it awaits them. */
export class ShellLines {
  /** Whether no line has failed after the body's end, when the body could not see it. */
  sound = true;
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

  /** Waits for the lines that are still running, and throws the first failure that nobody has asked for. */
  async settle(): Promise<void> {
    const seen = this.failed.length;
    while (this.running.size) {
      await Promise.all(this.running);
      // The code that waited for a line may go on to start another.
      await new Promise(setImmediate);
    }
    this.sound &&= this.failed.length === seen;
    const lost = this.failed.find(([line]) => !line.observed);
    if (lost) throw lost[1];
  }
}

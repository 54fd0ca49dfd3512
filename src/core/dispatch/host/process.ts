import { exitCodeOfSignal } from "../../../support/system/node.js";
import { endBySignal } from "../../../support/system/signals.js";
import type { Output } from "../../../support/system/streams.js";
import { halt } from "../../errors/halt.js";
import { CommandError } from "../../errors/index.js";
import { Host } from "./host.js";
import { Stdout } from "./stdout.js";

/** How long a body has to stop by itself after a signal. */
const GRACE_MS = 1000;
/** A second signal within this time is a duplicate, since nobody presses Ctrl-C twice so quickly. */
const DUPLICATE_SIGNAL_MS = 100;
/**
 * A stream reports an error as an event, which a loop that never yields never receives. After this many failed writes,
 * the program is taken to be in such a loop.
 */
const MAX_FAILED_WRITES = 1000;

interface WatchedPromise {
  readonly path: readonly string[];
  readonly interruptible: boolean;
  readonly reject: (error: unknown) => void;
}

/** The host of `start`, which handles the process's signals, streams and exit code. */
export class ProcessHost extends Host {
  private controller: AbortController | undefined;
  private listening = false;
  private readonly watched = new Map<Promise<unknown>, WatchedPromise>();
  /** The exit code that an interruption asks for. For a closed pipe it is 0, so that a failure's exit code wins. */
  private interruption: number | undefined;
  private received: NodeJS.Signals | undefined;
  private receivedAt = 0;
  private isGraceOver = false;
  private finished = false;
  private failedWrites = 0;
  private readonly out = new Stdout((error) => this.outputFailed(error));

  override get stdout(): Output {
    return this.out;
  }

  override get stdoutStream(): Output {
    return process.stdout;
  }

  override get signal(): AbortSignal {
    this.listen();
    this.controller ??= new AbortController();
    if (this.aborted) this.abort();
    return this.controller.signal;
  }

  override get stderr(): Output {
    // If stderr is closed there is nowhere to report that, and the exit code should still be the run's.
    if (process.stderr.listenerCount("error") === 0) process.stderr.on("error", () => {});
    return process.stderr;
  }

  override get aborted(): boolean {
    return this.interruption !== undefined;
  }

  override get ownsProcess(): boolean {
    return true;
  }

  /** Runs the program, and leaves the process to end by itself unless it was interrupted. */
  async supervise(program: () => Promise<number>): Promise<void> {
    const stalled = () => this.stalled();
    process.on("beforeExit", stalled);
    process.exitCode = (await program()) || process.exitCode;
    // A signal that came during synchronous work is delivered on the next turn of the loop.
    if (this.listening) await nextTurn().then(nextTurn);
    this.finished = true;
    if (this.aborted) await this.exit();
    process.off("beforeExit", stalled);
  }

  // A listener keeps Ctrl-C from stopping a busy loop, so none is installed until there is something to clean up.
  override listen(other?: NodeJS.Signals): void {
    if (other) process.on(other, () => this.onSignal(other));
    if (this.listening) return;
    this.listening = true;
    for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => this.onSignal(signal));
  }

  override watch<Result>(work: Result, path: readonly string[]) {
    return this.race(work, path, true);
  }

  override hold<Result>(work: Result, path: readonly string[]) {
    return this.race(work, path, false);
  }

  override say(text: string): void {
    const error = this.out.write(text);
    if (!error || ++this.failedWrites !== MAX_FAILED_WRITES) return;
    this.outputFailed(error);
    if (!this.listening) process.exit();
    throw halt(0);
  }

  private race<Result>(work: Result, path: readonly string[], interruptible: boolean) {
    if (typeof (work as Partial<Promise<unknown>> | undefined)?.then !== "function") return work;
    let reject: WatchedPromise["reject"] = () => {};
    const raced = new Promise<Awaited<Result>>((resolve, fail) => {
      reject = fail;
      Promise.resolve(work).then(resolve, fail);
    });
    const forget = () => this.watched.delete(raced);
    this.watched.set(raced, { path, interruptible, reject });
    raced.then(forget, forget);
    if (this.isGraceOver) this.abandonWork();
    return raced;
  }

  private onSignal(signal: NodeJS.Signals): void {
    // Both the system and the shell send SIGHUP for a closed terminal, and npm forwards a Ctrl-C that also came
    // directly.
    const isDuplicate =
      signal === "SIGHUP" || (Date.now() - this.receivedAt < DUPLICATE_SIGNAL_MS && process.stderr.isTTY);
    if (signal === this.received && isDuplicate) return;
    if (this.interruption) endBySignal(signal);
    this.received = signal;
    // Work that the body left running, such as a server, may stop before the grace period is over.
    if (this.finished) process.once("beforeExit", () => this.exit());
    this.interrupt(exitCodeOfSignal(signal), GRACE_MS);
    // The time is taken last, because a duplicate signal is delivered only after the abort listeners have run.
    this.receivedAt = Date.now();
  }

  private outputFailed(error: NodeJS.ErrnoException): void {
    if (this.aborted) return;
    const closed = error.code === "EPIPE";
    if (!closed) this.stderr.write(`error: cannot write to stdout: ${error.message}\n`);
    this.interrupt(closed ? 0 : 1, this.controller ? GRACE_MS : 0);
  }

  private interrupt(exitCode: number, grace: number): void {
    this.interruption = exitCode;
    if (exitCode) process.exitCode = exitCode;
    const earlier = this.watched.size;
    this.abort();
    // The grace period starts once the work that the abort triggered, such as stopping a child process, has finished.
    Promise.allSettled([...this.watched.keys()].slice(earlier)).then(() =>
      setTimeout(() => (this.finished ? this.exit() : this.abandonWork()), grace).unref(),
    );
  }

  private abort(): void {
    this.controller?.abort(Object.assign(halt(this.interruption ?? 0), { name: "AbortError" }));
  }

  private abandonWork(): void {
    this.isGraceOver = true;
    for (const { interruptible, reject } of this.watched.values()) {
      if (interruptible) reject(halt(this.interruption ?? 0));
    }
  }

  /** Called when Node has nothing left to do, which means that the promise awaited last can never settle. */
  private stalled(): void {
    const last = [...this.watched.values()].at(-1);
    if (!last) return;
    if (this.aborted && !this.isGraceOver) this.abandonWork();
    else {
      last.reject(
        new CommandError(`"${last.path.join(" ")}" never finished: it awaits a promise that nothing can settle`),
      );
    }
    // Node emits "beforeExit" again only if there was more work, and the next promise may stall too.
    setImmediate(() => {});
  }

  private async exit(): Promise<never> {
    while (this.watched.size) await Promise.allSettled(this.watched.keys()).then(nextTurn);
    for (const stream of [process.stdout, process.stderr]) {
      if (stream.writableLength) await new Promise((drained) => stream.write("", drained));
    }
    return this.received ? endBySignal(this.received) : process.exit(this.interruption || process.exitCode);
  }
}

function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

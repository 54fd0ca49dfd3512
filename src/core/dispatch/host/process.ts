import { exitCodeOfSignal } from "../../../support/system/node.js";
import { endBySignal } from "../../../support/system/signals.js";
import type { Output } from "../../../support/system/streams.js";
import { halt } from "../../errors/halt.js";
import { CommandError } from "../../errors/index.js";
import { Host } from "./host.js";
import { Stdout } from "./stdout.js";

/** How long a body has to stop by itself after a signal. */
const GRACE_MS = 1000;
/** Nobody presses Ctrl-C twice this quickly. */
const ECHO_MS = 100;
/** A stream's error is an event, which a loop that never yields never gets. So many lost lines show such a loop. */
const MOST_LOST_LINES = 1000;

interface Watched {
  readonly path: readonly string[];
  readonly interruptible: boolean;
  readonly reject: (error: unknown) => void;
}

/** The host of `start`: all that thrud does to the process is here. */
export class ProcessHost extends Host {
  private controller: AbortController | undefined;
  private listening = false;
  private readonly watched = new Map<Promise<unknown>, Watched>();
  /** The exit code that an interruption asks for. A closed pipe's is 0, and gives way to a failure's. */
  private interruption: number | undefined;
  private received: NodeJS.Signals | undefined;
  private receivedAt = 0;
  private overdue = false;
  private finished = false;
  private lostLines = 0;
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
    // With stderr gone there is nowhere left to complain, and the exit code should still be the run's.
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

  // A listener keeps Ctrl-C from stopping a busy loop, so there is none until something could make use of it.
  override listen(other?: NodeJS.Signals): void {
    if (other) process.on(other, () => this.signalled(other));
    if (this.listening) return;
    this.listening = true;
    for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => this.signalled(signal));
  }

  override watch<Result>(work: Result, path: readonly string[]) {
    return this.race(work, path, true);
  }

  override hold<Result>(work: Result, path: readonly string[]) {
    return this.race(work, path, false);
  }

  override say(text: string): void {
    const error = this.out.write(text);
    if (!error || ++this.lostLines !== MOST_LOST_LINES) return;
    this.outputFailed(error);
    if (!this.listening) process.exit();
    throw halt(0);
  }

  private race<Result>(work: Result, path: readonly string[], interruptible: boolean) {
    if (typeof (work as Partial<Promise<unknown>> | undefined)?.then !== "function") return work;
    let reject: Watched["reject"] = () => {};
    const raced = new Promise<Awaited<Result>>((resolve, fail) => {
      reject = fail;
      Promise.resolve(work).then(resolve, fail);
    });
    const forget = () => this.watched.delete(raced);
    this.watched.set(raced, { path, interruptible, reject });
    raced.then(forget, forget);
    if (this.overdue) this.giveUp();
    return raced;
  }

  private signalled(signal: NodeJS.Signals): void {
    // A closed terminal is announced by the system and by the shell, and npm passes on a Ctrl-C that came here too.
    const isEcho = signal === "SIGHUP" || (Date.now() - this.receivedAt < ECHO_MS && process.stderr.isTTY);
    if (signal === this.received && isEcho) return;
    if (this.interruption) endBySignal(signal);
    this.received = signal;
    // What the body left running, such as a server, may stop before its time is up.
    if (this.finished) process.once("beforeExit", () => this.exit());
    this.interrupt(exitCodeOfSignal(signal), GRACE_MS);
    // An echo has had to wait for the listeners of the abort.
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
    // The body's time starts when what the abort has set off is over, such as the stopping of its child.
    Promise.allSettled([...this.watched.keys()].slice(earlier)).then(() =>
      setTimeout(() => (this.finished ? this.exit() : this.giveUp()), grace).unref(),
    );
  }

  private abort(): void {
    this.controller?.abort(Object.assign(halt(this.interruption ?? 0), { name: "AbortError" }));
  }

  private giveUp(): void {
    this.overdue = true;
    for (const { interruptible, reject } of this.watched.values()) {
      if (interruptible) reject(halt(this.interruption ?? 0));
    }
  }

  /** Node has nothing left to do, so whatever was awaited last can never settle. */
  private stalled(): void {
    const last = [...this.watched.values()].at(-1);
    if (!last) return;
    if (this.aborted && !this.overdue) this.giveUp();
    else {
      last.reject(
        new CommandError(`"${last.path.join(" ")}" never finished: it awaits a promise that nothing can settle`),
      );
    }
    // Without more work, Node would not come back here should the next thing stall too.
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

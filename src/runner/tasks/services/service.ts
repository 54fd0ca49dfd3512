import type { Invocation } from "../../../core/dispatch/invocation.js";
import { halt } from "../../../core/errors/halt.js";
import { CommandError } from "../../../core/errors/index.js";
import type { PlannedTask } from "../plan/task.js";
import type { Readiness } from "./readiness.js";

/** How long a body has to end once it is told to, and its shell lines are gone. */
const GRACE_MS = 5000;

/** What became of a service, other than ending when it was told to. */
export interface ServiceFailure {
  readonly error: unknown;
}

/** A service that is ready. */
export interface Running {
  readonly service: Service;
  readonly signature: string | undefined;
  /** The run that answers for it. */
  owner: { onServiceEnded(running: Running, failure: ServiceFailure | undefined): Promise<void> };
  /** Resolves once it is gone, and what went wrong has been reported. */
  readonly gone: Promise<void>;
}

/** How one command is stopped, with its shell lines. */
interface Signals {
  signalFor(invocation: Invocation): AbortController;
  releaseSignal(controller: AbortController): void;
  stopped(): Promise<void>;
}

/** One run of a service's body. */
export class Service {
  /** Resolves once the body, its hooks and all that its lines started are gone. */
  readonly ended: Promise<ServiceFailure | undefined>;
  /** Whether its body has gone on although it was told to stop. */
  isStubborn = false;
  /** Whether its body has returned unasked, perhaps leaving a server open. */
  hasReturned = false;
  private readonly controller: AbortController;
  private isReady = false;

  constructor(
    readonly task: PlannedTask,
    readonly invocation: Invocation,
    private readonly runtime: Signals,
    run: () => Promise<unknown>,
  ) {
    this.controller = runtime.signalFor(invocation);
    this.ended = this.follow(run());
  }

  get isStopping(): boolean {
    return this.controller.signal.aborted;
  }

  /** Resolves when it is ready. If it throws, nothing is left of the service. */
  async becomeReady(readiness: Readiness): Promise<void> {
    const { signal } = this.controller;
    const early = this.ended.then((failure) => Promise.reject(failure ? failure.error : signal.reason));
    try {
      await Promise.race([early, readiness.wait(signal)]);
      this.isReady = true;
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  stop(): Promise<ServiceFailure | undefined> {
    this.abort();
    return this.ended;
  }

  private abort(): void {
    this.controller.abort(Object.assign(halt(0), { name: "AbortError" }));
  }

  private async follow(running: Promise<unknown>): Promise<ServiceFailure | undefined> {
    const { runtime, controller } = this;
    let timer: NodeJS.Timeout | undefined;
    const overdue = new Promise<never>((_, reject) => {
      const check = () => {
        // Its `@after` hooks may take their time.
        this.isStubborn = !this.invocation.closing;
        if (this.isStubborn)
          reject(new CommandError("it did not stop\n  End its body when this.context.signal aborts."));
      };
      controller.signal.addEventListener("abort", async () => {
        await runtime.stopped();
        timer = setTimeout(check, GRACE_MS).unref();
      });
    });
    try {
      await Promise.race([running, overdue]);
      if (this.isStopping) return undefined;
      this.hasReturned = true;
      const problem = `it ended ${this.isReady ? "while it was needed" : "before it was ready"}`;
      const remedy = "A service's body has to go on: await its shell line, or the abort of this.context.signal.";
      return { error: new CommandError(`${problem}\n  ${remedy}`) };
    } catch (error) {
      return this.isStopping && Object(error).name === "AbortError" ? undefined : { error };
    } finally {
      this.abort();
      await runtime.stopped();
      clearTimeout(timer);
      runtime.releaseSignal(controller);
    }
  }
}

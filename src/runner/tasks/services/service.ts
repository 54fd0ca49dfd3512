import type { Invocation } from "../../../core/dispatch/invocation.js";
import { halt } from "../../../core/errors/halt.js";
import { CommandError } from "../../../core/errors/index.js";
import type { PlannedTask } from "../plan/task.js";
import type { Readiness } from "./readiness.js";

/** How long a body may take to end after it was aborted and its shell lines have exited. */
const GRACE_MS = 5000;

/** Why a service ended, unless it stopped cleanly on request. */
export interface ServiceFailure {
  readonly error: unknown;
}

/** A service that is ready. */
export interface RunningService {
  readonly service: Service;
  readonly signature: string | undefined;
  /** The run that is responsible for the service, and is notified when it ends. */
  owner: { onServiceEnded(running: RunningService, failure: ServiceFailure | undefined): Promise<void> };
  /** Resolves once the service has ended and any failure has been reported. */
  readonly removed: Promise<void>;
}

/** The part of `TaskRuntime` that stops an invocation and its shell lines. */
interface StopControl {
  signalFor(invocation: Invocation): AbortController;
  releaseSignal(controller: AbortController): void;
  stopped(): Promise<void>;
}

/** One run of a service's body. */
export class Service {
  /** Resolves once the body, its hooks and all processes of its shell lines have ended. */
  readonly ended: Promise<ServiceFailure | undefined>;
  /** Whether the body kept running after it was aborted. */
  ignoredAbort = false;
  /** Whether the body returned without being aborted, perhaps leaving a server open. */
  hasReturned = false;
  private readonly controller: AbortController;
  private isReady = false;

  constructor(
    readonly task: PlannedTask,
    readonly invocation: Invocation,
    private readonly runtime: StopControl,
    run: () => Promise<unknown>,
  ) {
    this.controller = runtime.signalFor(invocation);
    this.ended = this.supervise(run());
  }

  get isStopping(): boolean {
    return this.controller.signal.aborted;
  }

  /** Resolves when the service is ready. On failure, the service is stopped before this throws. */
  async becomeReady(readiness: Readiness): Promise<void> {
    const { signal } = this.controller;
    const endedEarly = this.ended.then((failure) => Promise.reject(failure ? failure.error : signal.reason));
    try {
      await Promise.race([endedEarly, readiness.wait(signal)]);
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

  private async supervise(running: Promise<unknown>): Promise<ServiceFailure | undefined> {
    const { runtime, controller } = this;
    let timer: NodeJS.Timeout | undefined;
    const overdue = new Promise<never>((_, reject) => {
      const check = () => {
        // The time limit applies only to the body, not to `@after` hooks.
        this.ignoredAbort = !this.invocation.closing;
        if (this.ignoredAbort)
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

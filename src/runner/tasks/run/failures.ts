import type { Host } from "../../../core/dispatch/host/host.js";
import { type Halt, halt, isHalt } from "../../../core/errors/halt.js";
import type { FailureOrigin, FailureStyle } from "../output/report.js";
import type { PlannedTask } from "../plan/task.js";

/** Passes the errors of tasks to their handlers, and prints each error that fails the run once. */
export class Failures {
  /** The errors that fail the run, by the task that first threw them. */
  readonly fatal = new Map<PlannedTask, Halt>();
  private readonly origins = new Map<unknown, FailureOrigin>();

  constructor(
    private readonly host: Host,
    private readonly styleOf: (task: PlannedTask) => FailureStyle,
  ) {}

  /**
   * Passes an error to the handlers and throws the result, unless a handler ends the task with exit code 0.
   *
   * @param hasInvoked Whether the task has invoked other tasks, so that the error may have come from one of them.
   */
  async handle(thrown: unknown, caughtAt: FailureOrigin, hasInvoked: boolean): Promise<undefined> {
    const { handleBodyError, reportFailure } = await import("../output/report.js");
    const error = await handleBodyError(thrown, caughtAt.invocation);
    if (isHalt(error) && error.exitCode === 0 && !this.host.aborted) return undefined;
    const origin = (hasInvoked && this.origins.get(thrown)) || caughtAt;
    this.origins.set(error, origin);
    if (caughtAt.task.failsRun && !this.fatal.has(origin.task)) {
      // The failure is stored before it is printed, so that no task starts meanwhile and no other caller prints it
      // again.
      this.fatal.set(origin.task, isHalt(error) ? error : halt(1, error));
      if (!isHalt(error)) this.fatal.set(origin.task, await reportFailure(error, origin, this.styleOf(origin.task)));
    }
    throw error;
  }
}

import type { Host } from "../../../core/dispatch/host/host.js";
import { type Halt, halt, isHalt } from "../../../core/errors/halt.js";
import type { FailureOrigin, FailureStyle } from "../output/report.js";
import type { PlannedTask } from "../plan/task.js";

/** What becomes of the errors that tasks throw: handlers see them, and those that fail the run are printed once. */
export class Failures {
  /** Those that fail the run, by the task that first threw them. */
  readonly fatal = new Map<PlannedTask, Halt>();
  private readonly origins = new Map<unknown, FailureOrigin>();

  constructor(
    private readonly host: Host,
    private readonly styleOf: (task: PlannedTask) => FailureStyle,
  ) {}

  /**
   * Throws the error as the handlers leave it, unless one forgives it with an exit code of 0.
   *
   * @param hasInvoked Whether the error may have come from another task.
   */
  async take(thrown: unknown, here: FailureOrigin, hasInvoked: boolean): Promise<undefined> {
    const { handleBodyError, reportFailure } = await import("../output/report.js");
    const error = await handleBodyError(thrown, here.invocation);
    if (isHalt(error) && error.exitCode === 0 && !this.host.aborted) return undefined;
    const origin = (hasInvoked && this.origins.get(thrown)) || here;
    this.origins.set(error, origin);
    if (here.task.failsRun && !this.fatal.has(origin.task)) {
      // Noted before it is printed, so that nothing starts meanwhile and no other caller prints it again.
      this.fatal.set(origin.task, isHalt(error) ? error : halt(1, error));
      if (!isHalt(error)) this.fatal.set(origin.task, await reportFailure(error, origin, this.styleOf(origin.task)));
    }
    throw error;
  }
}

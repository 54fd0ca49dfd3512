import type { Invocation } from "../../../core/dispatch/invocation.js";
import { exitCodeOf } from "../../../core/dispatch/recovery/handlers.js";
import { errorLines, printError, report } from "../../../core/dispatch/recovery/report.js";
import { type Halt, halt } from "../../../core/errors/halt.js";
import { chainTo, type PlannedTask } from "../plan/task.js";

export { handleBodyError } from "../../../core/dispatch/recovery/handlers.js";

const LONGEST_CHAIN = 40;

/** Where an error was thrown: in the task that fails the run, or in one that it invoked. */
export interface FailureOrigin {
  readonly task: PlannedTask;
  readonly invocation: Invocation;
}

export async function reportFailure(error: unknown, origin: FailureOrigin, style: FailureStyle): Promise<Halt> {
  if (style === "command") await report(error, origin.invocation);
  else await printFailure(error, origin, style === "full");
  return halt(exitCodeOf(error), error);
}

/**
 * How a failure is printed. `"command"` is for the command that an ordinary program runs, which fails like any command.
 */
export type FailureStyle = "command" | "brief" | "full";

function printFailure(error: unknown, { task, invocation }: FailureOrigin, full: boolean): Promise<void> {
  const names = chainTo(task).map(({ name }) => name);
  const surplus = names.length - LONGEST_CHAIN;
  if (surplus > 1 && !full) names.splice(LONGEST_CHAIN / 2, surplus, `(${surplus} more)`);
  const cause = errorLines(error, invocation, full).flatMap((text) => text.split("\n"));
  if (full && error instanceof Error && !cause.some((line) => /^\s+at /.test(line))) {
    cause.push(...(error.stack ?? "").split("\n").filter((line) => /^\s+at /.test(line)));
  }
  return printError(`task failed: ${names.join(" -> ")}`, cause, invocation);
}

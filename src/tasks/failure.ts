import { consult, exitCodeOf } from "../dispatch/handlers.js";
import { followsFromAbort } from "../dispatch/recover.js";
import { describe, printError, report } from "../dispatch/report.js";
import { type Halt, halt, isHalt } from "../errors/halt.js";
import { chainTo, type Task } from "./task.js";

const LONGEST_CHAIN = 40;
/** The frames of Node and of thrud's own files, which say nothing about a task. */
const OWN_FRAME = /^\s+at .*(node:|<anonymous>\)?$|[\\/]dist[\\/](index|tasks(-\w+)?|runner-\w+)\.js)/;

/**
 * Gives a task's error to the handlers, and prints it if none takes it.
 *
 * @param origin Where it was thrown: the task itself, or one that it invoked.
 */
export async function settleFailure(thrown: unknown, task: Task, origin: Task, style: FailureStyle): Promise<Halt> {
  let error = thrown;
  if (followsFromAbort(error, task.invocation)) return halt(task.invocation.host.ownsProcess ? 0 : 130, error);
  for (const { invocation } of new Set([origin, task])) {
    const verdict = await consult(invocation, error);
    error = verdict.error;
    if (verdict.exitCode !== undefined) return halt(verdict.exitCode, error);
  }
  if (isHalt(error)) return error;
  if (style === "command") await report(error, origin.invocation);
  else await printFailure(error, origin, style === "full");
  return halt(exitCodeOf(error), error);
}

/** `"command"` is for the command that an ordinary program was asked to run, which fails as any command does. */
export type FailureStyle = "command" | "brief" | "full";

function printFailure(error: unknown, task: Task, full: boolean): Promise<void> {
  const names = chainTo(task).map(({ name }) => name);
  const surplus = names.length - LONGEST_CHAIN;
  if (surplus > 1 && !full) names.splice(LONGEST_CHAIN / 2, surplus, `(${surplus} more)`);
  const cause = describe(error, task.invocation).flatMap((text) => text.split("\n"));
  if (full && error instanceof Error && !cause.some((line) => /^\s+at /.test(line))) {
    cause.push(...(error.stack ?? "").split("\n").filter((line) => /^\s+at /.test(line)));
  }
  const shown = full ? cause : cause.filter((line) => !OWN_FRAME.test(line) || line.endsWith("{"));
  return printError(`task failed: ${names.join(" -> ")}`, shown, task.invocation);
}

import { consult, exitCodeOf } from "../dispatch/handlers.js";
import { followsFromAbort } from "../dispatch/recover.js";
import { describe, printError, report } from "../dispatch/report.js";
import { type Halt, halt } from "../errors/halt.js";
import { chainTo, type Task } from "./task.js";

const LONGEST_CHAIN = 40;
/** The frames of Node and of thrud's own files, which say nothing about a task. */
const OWN_FRAME = /^\s+at .*(node:|<anonymous>\)?$|[\\/]dist[\\/](index|tasks(-\w+)?|runner-\w+)\.js)/;

/** Gives a task's error to its handlers. What comes back is a `Halt` if one took it, and else the error as it now is. */
export async function handled(error: unknown, { invocation }: Task): Promise<unknown> {
  if (followsFromAbort(error, invocation)) return halt(invocation.host.ownsProcess ? 0 : 130, error);
  const verdict = await consult(invocation, error);
  return verdict.exitCode === undefined ? verdict.error : halt(verdict.exitCode, verdict.error);
}

/** @param origin Where it was thrown: the task that fails the run, or one that it invoked. */
export async function reportFailure(error: unknown, origin: Task, style: FailureStyle): Promise<Halt> {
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

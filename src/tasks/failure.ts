import { exitCodeOf } from "../dispatch/handlers.js";
import { describe, printError, report } from "../dispatch/report.js";
import { type Halt, halt } from "../errors/halt.js";
import { chainTo, type Task } from "./task.js";

export { handled } from "../dispatch/handlers.js";

const LONGEST_CHAIN = 40;
/** The frames of Node and of thrud's own files, which say nothing about a task. */
const OWN_FRAME = /^\s+at .*(node:|<anonymous>\)?$|[\\/]dist[\\/](index|tasks(-\w+)?|runner-\w+)\.js)/;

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

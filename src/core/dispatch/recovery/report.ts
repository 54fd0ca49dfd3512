import { isPermissionError } from "../../../support/system/permissions.js";
import { paletteFor } from "../../../support/text/colour.js";
import { printableLines, quote, series } from "../../../support/text/escape.js";
import { masker } from "../../../support/text/mask.js";
import { shellWord } from "../../../support/text/shell.js";
import { CommandError, DefinitionError, UsageError } from "../../errors/index.js";
import { builtinCommands } from "../../model/routes/builtins.js";
import type { Invocation } from "../invocation.js";
import { withoutOwnFrames } from "./frames.js";

/** Prints an error that no handler has handled. */
export async function report(error: unknown, invocation: Invocation): Promise<void> {
  const [first, ...more] = errorLines(error, invocation);
  // After "error:", the name of a plain Error would be redundant.
  if (first !== undefined) await printError(first.replace(/^Error: /, ""), more, invocation);
}

/** Prints `error: what`, with the lines of `more` indented below it. */
export async function printError(what: string, more: readonly string[], invocation: Invocation): Promise<void> {
  const { stderr, env } = invocation.host;
  const { alarm } = await paletteFor(stderr, env);
  const mask = masker(invocation.route || invocation.caller ? invocation.secrets() : []);
  const text = mask([what, ...more].join("\n  "));
  stderr.write(`${alarm("error:")} ${printableLines(text)}\n`);
}

/**
 * Returns the lines of an error message: what is wrong, then what to do. A user's mistake gets a few short lines, while
 * a programmer's keeps its stack trace.
 *
 * @param allFrames Keeps the frames of thrud and of the runtime too.
 */
export function errorLines(error: unknown, invocation: Invocation, allFrames = false): string[] {
  if (error instanceof CommandError || error instanceof DefinitionError) return error.message ? [error.message] : [];
  if (isPermissionError(error) && !allFrames) return [error.message];
  if (!(error instanceof UsageError)) {
    const text = process.getBuiltinModule("node:util").format(error);
    return [allFrames ? text : withoutOwnFrames(text)];
  }
  const lines = [error.message];
  if (error.remedy) lines.push(error.remedy);
  if (error.suggestions.length) lines.push(`Did you mean ${series(error.suggestions.map(quote))}?`);
  const help = invocation.route && helpCommand(error.path.length ? error.path : invocation.path, invocation);
  return help ? [...lines, `Run "${help}" for usage.`] : lines;
}

function helpCommand(path: readonly string[], { route }: Invocation): string | undefined {
  const [program, ...names] = path;
  if (builtinCommands(route.root).some(([name]) => name === "help")) return [program, "help", ...names].join(" ");
  const flag = [...route.flags].findLast(([, { slot }]) => slot.parameter.builtin === "help")?.[0];
  return flag && [...path, shellWord(flag)].join(" ");
}

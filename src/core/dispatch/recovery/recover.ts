import { type Halt, halt, isHalt } from "../../errors/halt.js";
import type { Slot } from "../../model/routes/slot.js";
import { amendWord, letterAt } from "../../parse/amend.js";
import type { ParseIssue, WordIssue } from "../../parse/issue.js";
import type { Words } from "../../parse/parsed-args.js";
import { valueError } from "../../parse/value-errors.js";
import { wordError } from "../../parse/word-errors.js";
import type { Invocation } from "../invocation.js";
import { callHandlers, exitCodeOf, type HandlerResult, haltOrError, handleBodyError } from "./handlers.js";
import { report } from "./report.js";

export { report };

export async function errorFor(issue: ParseIssue, { line: args, route, values }: Invocation): Promise<Error> {
  if (issue.code === "config" || ("at" in issue && issue.error)) return issue.error as Error;
  return "slot" in issue ? valueError(issue, route, values.outcomes) : wordError(issue, args.words);
}

/**
 * Passes issues to the handlers, and amends the invocation if they resume. If they do not, throws a `Halt`. After
 * issues with words, the caller has to parse the command line again.
 */
export async function recover(invocation: Invocation, issues: readonly ParseIssue[]): Promise<void> {
  invocation.resumed ??= new Set();
  for (const issue of issues) {
    const error = await errorFor(issue, invocation);
    const { words } = invocation.line;
    const identity = identityOf(issue, words);
    const inBundle = "at" in issue && letterAt(issue, words) > 0;
    const result: HandlerResult = invocation.resumed.has(identity) ? { error } : await callHandlers(invocation, error);
    if (!result.resume) throw await haltWith(haltOrError(result), invocation);
    const { text } = result.resume;
    if (!("at" in issue)) amendValue(issue, text, invocation);
    else if (!amendWord(issue, text, words)) throw await haltWith(error, invocation);
    // A dropped word cannot recur, and the next letter of a bundle moves to its position, so it is not remembered.
    if (!("at" in issue) || text !== undefined) invocation.resumed.add(identity);
    // A replaced word, or the rest of a bundle, may change the meaning of the later words.
    if (inBundle || ("at" in issue && text !== undefined)) return;
  }
}

/** Ends a run that threw: calls the handlers, and reports the error if none of them handles it. */
export async function fail(error: unknown, invocation: Invocation): Promise<Halt> {
  return haltWith(await handleBodyError(error, invocation), invocation);
}

async function haltWith(error: unknown, invocation: Invocation): Promise<Halt> {
  if (isHalt(error)) return error;
  const result = halt(exitCodeOf(error), error);
  if (invocation.call.silent) invocation.call.unreported = result;
  else await report(error, invocation);
  return result;
}

function identityOf(issue: ParseIssue, words: Words): unknown {
  if ("given" in issue && issue.given) return issue.given;
  if ("slot" in issue) return `${issue.code} ${issue.slot.index} ${"other" in issue ? issue.other.index : ""}`;
  return "at" in issue ? `${issue.code} ${issue.at} ${letterAt(issue, words)}` : issue.code;
}

function amendValue(
  issue: Exclude<ParseIssue, WordIssue>,
  text: string | undefined,
  { line: args, values, route }: Invocation,
): void {
  const supply = (slot: Slot | undefined) => {
    if (slot && text !== undefined) args.giveWord(slot, text);
  };
  if (issue.code === "config" && issue.given && text !== undefined) issue.given.text = text;
  else if (issue.code === "config") {
    values.sources.config = text === undefined ? [] : undefined;
    supply(route.slots.find((slot) => slot.parameter.builtin === "config"));
  } else if (issue.code === "invalid-value") {
    Object.assign(issue.given, text === undefined ? { dropped: true } : { text, problem: undefined });
  } else if ((issue.code === "conflicts" || issue.code === "forces") && text === undefined) {
    for (const raw of args.typed.get(issue.slot.parameter.origin) ?? values.winning(issue.slot) ?? []) {
      raw.dropped = true;
    }
  } else supply(issue.code === "requires" ? issue.other : issue.slot);
}

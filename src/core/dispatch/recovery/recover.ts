import { type Halt, halt, isHalt } from "../../errors/halt.js";
import type { Slot } from "../../model/routes/slot.js";
import { amendWord, letterAt } from "../../parse/amend.js";
import type { ParseIssue, WordIssue } from "../../parse/issue.js";
import type { Words } from "../../parse/parsed-args.js";
import { valueError } from "../../parse/value-errors.js";
import { wordError } from "../../parse/word-errors.js";
import type { Invocation } from "../invocation.js";
import { consult, exitCodeOf, type HandlerResult, handled, whatRemains } from "./handlers.js";
import { report } from "./report.js";

export { report };

export async function errorFor(fault: ParseIssue, { line, route, values }: Invocation): Promise<Error> {
  if (fault.code === "config" || ("at" in fault && fault.error)) return fault.error as Error;
  return "slot" in fault ? valueError(fault, route, values.outcomes) : wordError(fault, line.words);
}

/**
 * Hands faults to the handlers, and amends the invocation as they say. Unless they resume, it throws a `Halt`. After
 * faults in the words, the line has to be walked again.
 */
export async function recover(invocation: Invocation, faults: readonly ParseIssue[]): Promise<void> {
  invocation.resumed ??= new Set();
  for (const fault of faults) {
    const error = await errorFor(fault, invocation);
    const { words } = invocation.line;
    const identity = identityOf(fault, words);
    const inBundle = "at" in fault && letterAt(fault, words) > 0;
    const verdict: HandlerResult = invocation.resumed.has(identity) ? { error } : await consult(invocation, error);
    if (!verdict.resume) throw await conclude(whatRemains(verdict), invocation);
    const { text } = verdict.resume;
    if (!("at" in fault)) amendValue(fault, text, invocation);
    else if (!amendWord(fault, text, words)) throw await conclude(error, invocation);
    // What was dropped cannot come back, and the next letter of a bundle takes its place.
    if (!("at" in fault) || text !== undefined) invocation.resumed.add(identity);
    // A new word, or what is left of a bundle, may change what the later ones mean.
    if (inBundle || ("at" in fault && text !== undefined)) return;
  }
}

/** Ends a run that threw: asks the handlers, and reports the error if none takes it. */
export async function fail(error: unknown, invocation: Invocation): Promise<Halt> {
  return conclude(await handled(error, invocation), invocation);
}

async function conclude(error: unknown, invocation: Invocation): Promise<Halt> {
  if (isHalt(error)) return error;
  const ending = halt(exitCodeOf(error), error);
  if (invocation.call.silent) invocation.call.unreported = ending;
  else await report(error, invocation);
  return ending;
}

function identityOf(fault: ParseIssue, words: Words): unknown {
  if (fault.code === "invalid-value") return fault.given;
  if ("slot" in fault) return `${fault.code} ${fault.slot.index} ${"other" in fault ? fault.other.index : ""}`;
  return "at" in fault ? `${fault.code} ${fault.at} ${letterAt(fault, words)}` : fault.code;
}

function amendValue(
  fault: Exclude<ParseIssue, WordIssue>,
  text: string | undefined,
  { line, values, route }: Invocation,
): void {
  const supply = (slot: Slot | undefined) => {
    if (slot && text !== undefined) line.giveWord(slot, text);
  };
  if (fault.code === "config") {
    values.sources.config = text === undefined ? [] : undefined;
    supply(route.slots.find((slot) => slot.parameter.builtin === "config"));
  } else if (fault.code === "invalid-value") {
    Object.assign(fault.given, text === undefined ? { dropped: true } : { text, problem: undefined });
  } else if ((fault.code === "conflicts" || fault.code === "forces") && text === undefined) {
    for (const given of line.typed.get(fault.slot.parameter.origin) ?? values.winning(fault.slot) ?? []) {
      given.dropped = true;
    }
  } else supply(fault.code === "requires" ? fault.other : fault.slot);
}

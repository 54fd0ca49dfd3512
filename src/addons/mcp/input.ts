import { inherit, markPassed } from "../../core/dispatch/invoke/flows.js";
import { UnknownOptionError } from "../../core/errors/index.js";
import { depthOf } from "../../core/model/instances/positions.js";
import type { Route } from "../../core/model/routes/route.js";
import type { Slot } from "../../core/model/routes/slot.js";
import { isRequired, isSwitch, labelOf, type Parameter } from "../../core/model/specs/spec.js";
import { rawValuesFromData } from "../../core/parse/data.js";
import { ParsedArgs } from "../../core/parse/parsed-args.js";
import type { RawValue } from "../../core/parse/raw-value.js";
import { quote } from "../../support/text/escape.js";
import { suggest } from "../../support/text/suggest.js";

const TEXTS: readonly unknown[] = ["string", "path", "url", "date"];

/** What a client may give a command, by key. */
export function inputsOf(route: Route): Map<string, Slot> {
  const isOpen = ({ parameter: { builtin, settings } }: Slot) => !builtin && !settings.secret && !settings.hidden;
  const nearest = (slot: Slot) => route.find(slot.parameter.key, depthOf(route.trail)) === slot;
  return new Map(route.slots.filter((slot) => isOpen(slot) && nearest(slot)).map((slot) => [slot.parameter.key, slot]));
}

/**
 * The line of a call. No value ever is a word, so none can be taken for a flag.
 *
 * @param typed The server's own line, whose options hold unless the call gives them.
 */
export function lineOf(route: Route, input: Readonly<Record<string, unknown>>, typed: ParsedArgs): ParsedArgs {
  const line = new ParsedArgs(route, []);
  const inputs = inputsOf(route);
  for (const [key, data] of Object.entries(input)) {
    const parameter = inputs.get(key)?.parameter;
    if (!parameter) {
      const facts = { path: route.path, word: key, suggestions: suggest(key, [...inputs.keys()]) };
      throw new UnknownOptionError(`unknown input ${quote(key)} for ${quote(route.path.join(" "))}`, facts);
    }
    const givens = givensOf(parameter, data);
    if (givens && !(givens[0]?.empty && isRequired(parameter))) line.typed.set(parameter.origin, givens);
  }
  return inherit(markPassed(line), { line: typed }, "serves");
}

function givensOf(parameter: Parameter, data: unknown): RawValue[] | undefined {
  const origin = { source: "argv", where: labelOf(parameter), at: -1 } as const;
  const turnsOff = data === false && parameter.negations;
  const problem = turnsOff
    ? undefined
    : [data]
        .flat()
        .map((item) => lossIn(item, parameter))
        .find(Boolean);
  return problem ? [{ ...origin, text: undefined, problem }] : rawValuesFromData(parameter, data, origin);
}

/** A scalar counts as its text, but JSON has not kept the text of `1.10`, nor all the digits of a long number. */
function lossIn(item: unknown, parameter: Parameter): string | undefined {
  const { type = "string", choices } = parameter.settings;
  if (isSwitch(parameter) || (typeof item !== "number" && typeof item !== "boolean")) return undefined;
  if (item === true && parameter.kind === "option" && parameter.value === "optional") return undefined;
  const isInexact = type === "bigint" && typeof item === "number" && !Number.isSafeInteger(item);
  return isInexact || (TEXTS.includes(type) && !choices) ? "Expected a string." : undefined;
}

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

const TEXT_TYPES: readonly unknown[] = ["string", "path", "url", "date"];

/** Returns the options and arguments that a client may pass to a command, by key. */
export function inputsOf(route: Route): Map<string, Slot> {
  const isExposed = ({ parameter: { builtin, settings } }: Slot) => !builtin && !settings.secret && !settings.hidden;
  const nearest = (slot: Slot) => route.find(slot.parameter.key, depthOf(route.trail)) === slot;
  return new Map(
    route.slots.filter((slot) => isExposed(slot) && nearest(slot)).map((slot) => [slot.parameter.key, slot]),
  );
}

/**
 * Builds the parsed arguments of a tool call. The input is never turned into argv, so no value can be read as a flag.
 *
 * @param serverArgs The server's own arguments, whose options apply unless the call overrides them.
 */
export function argsOfCall(route: Route, input: Readonly<Record<string, unknown>>, serverArgs: ParsedArgs): ParsedArgs {
  const args = new ParsedArgs(route, []);
  const inputs = inputsOf(route);
  for (const [key, data] of Object.entries(input)) {
    const parameter = inputs.get(key)?.parameter;
    if (!parameter) {
      const details = { path: route.path, word: key, suggestions: suggest(key, [...inputs.keys()]) };
      throw new UnknownOptionError(`unknown input ${quote(key)} for ${quote(route.path.join(" "))}`, details);
    }
    const rawValues = rawValuesOf(parameter, data);
    if (rawValues && !(rawValues[0]?.empty && isRequired(parameter))) args.typed.set(parameter.origin, rawValues);
  }
  return inherit(markPassed(args), { line: serverArgs }, "serves");
}

function rawValuesOf(parameter: Parameter, data: unknown): RawValue[] | undefined {
  const origin = { source: "argv", where: labelOf(parameter), at: -1 } as const;
  const turnsOff = data === false && parameter.negations;
  const problem = turnsOff
    ? undefined
    : [data]
        .flat()
        .map((item) => checkLossless(item, parameter))
        .find(Boolean);
  return problem ? [{ ...origin, text: undefined, problem }] : rawValuesFromData(parameter, data, origin);
}

/**
 * Returns an error message if JSON may have changed a value. A scalar is converted by way of its text, but JSON keeps
 * neither the last zero of `1.10` nor all the digits of a long number.
 */
function checkLossless(item: unknown, parameter: Parameter): string | undefined {
  const { type = "string", choices } = parameter.settings;
  if (isSwitch(parameter) || (typeof item !== "number" && typeof item !== "boolean")) return undefined;
  if (item === true && parameter.kind === "option" && parameter.value === "optional") return undefined;
  const isInexact = type === "bigint" && typeof item === "number" && !Number.isSafeInteger(item);
  return isInexact || (TEXT_TYPES.includes(type) && !choices) ? "Expected a string." : undefined;
}

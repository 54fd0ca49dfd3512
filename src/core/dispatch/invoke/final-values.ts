// Values that code passes to a command directly. They are checked like any other value, but not converted.

import { quote } from "../../../support/text/escape.js";
import { expectedInstead } from "../../model/specs/check.js";
import { mistake, placeOf } from "../../model/specs/mistakes.js";
import { isRequired, labelOf, type Parameter } from "../../model/specs/spec.js";
import { rawValuesFromData } from "../../parse/data.js";
import type { ParsedArgs } from "../../parse/parsed-args.js";
import type { RawValue } from "../../parse/raw-value.js";

/** Adds the values of `invoke(Class, values)` to the parsed arguments. */
export function addValuesByKey(args: ParsedArgs, values: object): void {
  const { route } = args;
  for (const [key, value] of Object.entries(values)) {
    const parameter = route.find(key, route.trail.length - 1)?.parameter;
    if (!parameter) {
      const keys = new Set(route.slots.flatMap((slot) => (slot.parameter.builtin ? [] : slot.parameter.key)));
      const remedy = keys.size ? `Use one of: ${[...keys].join(", ")}.` : "It has none.";
      const problem = `it was invoked with ${quote(key)}, which is no option or argument. ${remedy}`;
      throw mistake(placeOf(route.spec.blueprint.type), problem);
    }
    if (isSupplied(parameter, value)) args.typed.set(parameter.origin, finalRawValues(parameter, value));
  }
}

/** Whether a value counts as supplied. For a required parameter, `null` and an empty list do not. */
export function isSupplied(parameter: Parameter, value: unknown): boolean {
  const isEmpty = value === null || (parameter.list && Array.isArray(value) && !value.length);
  return value !== undefined && !(isEmpty && isRequired(parameter));
}

export function finalRawValues(parameter: Parameter, value: unknown): RawValue[] {
  const { kind, settings } = parameter;
  const origin = { source: "argv", where: kind === "option" ? labelOf(parameter) : "", at: -1 } as const;
  const expected = expectedFor(parameter, value);
  if (expected) {
    const problem = settings.secret ? "It does not fit." : `Expected ${expected}.`;
    return [{ ...origin, text: typeof value === "object" ? undefined : String(value), problem }];
  }
  // The text is kept for commands that the value flows on to, whose option may have another type.
  const rawValues = rawValuesFromData(parameter, value, origin) ?? [{ ...origin, text: undefined, empty: true }];
  const final = { value, settings, isFromCode: true };
  return rawValues.map((raw) => ({ ...raw, final }));
}

/** If a parameter cannot hold a value, returns what was expected. An `implied` value and a count of zero always fit. */
export function expectedFor(parameter: Parameter, value: unknown): string | undefined {
  const { implied, type } = parameter.settings;
  const isExempt = value === null || value === implied || (type === "count" && value === 0);
  return isExempt ? undefined : expectedInstead(parameter, value);
}

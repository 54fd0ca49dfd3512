// Values that code gives a command without words. They are final: checked like any other, but not converted.

import { quote } from "../../../support/text/escape.js";
import { expectedInstead } from "../../model/specs/check.js";
import { mistake, placeOf } from "../../model/specs/mistakes.js";
import { isRequired, labelOf, type Parameter } from "../../model/specs/spec.js";
import { rawValuesFromData } from "../../parse/data.js";
import type { ParsedArgs } from "../../parse/parsed-args.js";
import type { RawValue } from "../../parse/raw-value.js";

/** Gives a line the values of `invoke(Class, values)`. */
export function giveByKey(line: ParsedArgs, values: object): void {
  const { route } = line;
  for (const [key, value] of Object.entries(values)) {
    const parameter = route.find(key, route.trail.length - 1)?.parameter;
    if (!parameter) {
      const keys = new Set(route.slots.flatMap((slot) => (slot.parameter.builtin ? [] : slot.parameter.key)));
      const remedy = keys.size ? `Use one of: ${[...keys].join(", ")}.` : "It has none.";
      const problem = `it was invoked with ${quote(key)}, which is no option or argument. ${remedy}`;
      throw mistake(placeOf(route.spec.blueprint.type), problem);
    }
    if (isSomething(parameter, value)) line.typed.set(parameter.origin, finalRawValues(parameter, value));
  }
}

/** What is required is still missing after `null` or an empty list. */
export function isSomething(parameter: Parameter, value: unknown): boolean {
  const isEmpty = value === null || (parameter.list && Array.isArray(value) && !value.length);
  return value !== undefined && !(isEmpty && isRequired(parameter));
}

export function finalRawValues(parameter: Parameter, value: unknown): RawValue[] {
  const { kind, settings } = parameter;
  const origin = { source: "argv", where: kind === "option" ? labelOf(parameter) : "", at: -1 } as const;
  const wanted = wantedFor(parameter, value);
  if (wanted) {
    const problem = settings.secret ? "It does not fit." : `Expected ${wanted}.`;
    return [{ ...origin, text: typeof value === "object" ? undefined : String(value), problem }];
  }
  // The text is for commands that the value flows on to, and whose option has another type.
  const givens = rawValuesFromData(parameter, value, origin) ?? [{ ...origin, text: undefined, empty: true }];
  const final = { value, settings, isFromCode: true };
  return givens.map((given) => ({ ...given, final }));
}

/** What a value would have to be, if an option cannot hold it. The value of a bare flag always fits, as does a count's zero. */
export function wantedFor(parameter: Parameter, value: unknown): string | undefined {
  const { implied, type } = parameter.settings;
  const isExempt = value === null || value === implied || (type === "count" && value === 0);
  return isExempt ? undefined : expectedInstead(parameter, value);
}

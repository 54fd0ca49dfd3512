import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slots.js";
import { wantedInstead } from "../model/specs/check.js";
import { copy } from "../model/specs/defaults.js";
import { mistake, placeOf } from "../model/specs/mistakes.js";
import { isRequired, labelOf, type Parameter } from "../model/specs/spec.js";
import { givensFromData } from "../parse/data.js";
import type { Given } from "../parse/given.js";
import type { Line } from "../parse/line.js";
import type { Outcome } from "../parse/outcome.js";
import { quote } from "../text/escape.js";
import type { Invocation } from "./invocation.js";

// How an invoked command gets values without words. They are final: checked like any other, but not converted.

/** Gives a line the values of `invoke(Class, values)`. */
export function giveByKey(line: Line, values: object): void {
  const { route } = line;
  for (const [key, value] of Object.entries(values)) {
    const parameter = route.find(key, route.trail.length - 1)?.parameter;
    if (!parameter) {
      const keys = route.slots.flatMap((slot) => (slot.parameter.builtin ? [] : slot.parameter.key));
      const remedy = keys.length ? `Use one of: ${keys.join(", ")}.` : "It has none.";
      const problem = `it was invoked with ${quote(key)}, which is no option or argument. ${remedy}`;
      throw mistake(placeOf(route.spec.blueprint.type), problem);
    }
    if (isSomething(parameter, value)) line.typed.set(parameter.origin, finalGivens(parameter, value));
  }
}

/** Gives a line what the caller has for each option that they share, unless the line says otherwise. */
export function giveShared(line: Line, { route, values }: Invocation): Line {
  const defaults = new Map<object, unknown>();
  for (const slot of route.slots) {
    const shared = line.route.slotOf(slot.parameter)?.parameter;
    const parameter = shared ?? twinOf(slot.parameter, route, line.route);
    if (parameter?.kind !== "option" || line.typed.has(parameter.origin)) continue;
    if (parameter.builtin === "config") line.typed.set(parameter.origin, values.winning(slot) ?? []);
    const { value, givens, faults } = values.outcomes[slot.index] ?? {};
    if (faults || !isSomething(parameter, value)) continue;
    // The callee's own value for the option that implied this one decides anew.
    const cause = causeOf(slot, values.outcomes);
    if (cause !== slot && line.route.slotOf(cause.parameter)) continue;
    if (givens) line.typed.set(parameter.origin, sharedGivens(parameter, slot.parameter, givens, copy(value)));
    // What nobody gave triggers no rule, and gives way to the callee's own part of the config file.
    else if (shared && !wantedFor(parameter, value)) defaults.set(parameter.origin, copy(value));
  }
  line.defaults = defaults;
  return line;
}

/** The callee's option of the same flag from the same included set, unless the caller has that very one too. */
function twinOf(ours: Parameter, caller: Route, callee: Route): Parameter | undefined {
  const theirs = ours.included && callee.flags.get(labelOf(ours))?.slot.parameter;
  return theirs?.included && theirs.declared?.decorator === ours.declared?.decorator && !caller.slotOf(theirs)
    ? theirs
    : undefined;
}

/** The option that was given, and that has implied this one in one step or several. */
function causeOf(slot: Slot, outcomes: readonly Outcome[]): Slot {
  const implying = outcomes[slot.index]?.impliedBy;
  return implying ? causeOf(implying, outcomes) : slot;
}

/** A converter runs only once, unless one of the two has reopened the option and may read its text another way. */
function sharedGivens(theirs: Parameter, ours: Parameter, givens: readonly Given[], value: unknown): Given[] {
  if (givens[0]?.final && theirs.settings !== ours.settings) return finalGivens(theirs, value);
  const final = { value, settings: ours.settings };
  return givens.map((given) => ({ ...given, final }));
}

/** What is required is still missing after `null` or an empty list. */
function isSomething(parameter: Parameter, value: unknown): boolean {
  const isEmpty = value === null || (parameter.list && Array.isArray(value) && !value.length);
  return value !== undefined && !(isEmpty && isRequired(parameter));
}

function finalGivens(parameter: Parameter, value: unknown): Given[] {
  const { kind, settings } = parameter;
  const origin = { source: "argv", where: kind === "option" ? labelOf(parameter) : "", at: -1 } as const;
  const wanted = wantedFor(parameter, value);
  if (wanted) {
    const problem = settings.secret ? "It does not fit." : `Expected ${wanted}.`;
    return [{ ...origin, text: typeof value === "object" ? undefined : String(value), problem }];
  }
  // The text is for the callee's prerequisites, whose option of this name may be another.
  const givens = givensFromData(parameter, value, origin) ?? [{ ...origin, text: undefined, empty: true }];
  const final = { value, settings };
  return givens.map((given) => ({ ...given, final }));
}

/** What a bare flag stands for is the author's own, and so is the zero that a count starts at. */
function wantedFor(parameter: Parameter, value: unknown): string | undefined {
  const { implied, type } = parameter.settings;
  const isExempt = value === null || value === implied || (type === "count" && value === 0);
  return isExempt ? undefined : wantedInstead(parameter, value);
}

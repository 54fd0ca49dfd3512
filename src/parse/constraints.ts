import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slots.js";
import { collects } from "../model/specs/spec.js";
import type { Fault } from "./fault.js";
import type { Outcome } from "./outcome.js";

/** The `conflicts`, `requires` and `atLeastOne` rules that the values break. */
export function brokenRules(route: Route, outcomes: readonly Outcome[]): Fault[] {
  const faults: Fault[] = [];
  for (const [slot, other] of route.conflicts) {
    if (isGiven(slot, outcomes) && isGiven(other, outcomes)) faults.push({ code: "conflicts", slot, other });
  }
  for (const [slot, other] of route.requires) {
    if (isGiven(slot, outcomes) && !hasValue(other, outcomes)) faults.push({ code: "requires", slot, other });
  }
  for (const slots of route.alternatives) {
    if (!slots.some((slot) => hasValue(slot, outcomes))) {
      faults.push({ code: "atLeastOne", slot: slots[0] as Slot, slots });
    }
  }
  return faults;
}

/** A false switch, an option that was turned off, a count of zero and an empty list are no value. */
function hasValue({ index, parameter }: Slot, outcomes: readonly Outcome[]): boolean {
  const { value, faults } = outcomes[index] as Outcome;
  if (faults) return true;
  if (value === undefined || value === null || (value === false && parameter.negations)) return false;
  if (!collects(parameter)) return parameter.value !== "none" || Boolean(value);
  return (Array.isArray(value) ? value : Object.keys(value)).length > 0;
}

export function isGiven(slot: Slot, outcomes: readonly Outcome[]): boolean {
  const { givens, impliedBy } = outcomes[slot.index] as Outcome;
  return (givens ?? impliedBy) !== undefined && hasValue(slot, outcomes);
}

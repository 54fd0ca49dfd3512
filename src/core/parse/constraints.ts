import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { collects } from "../model/specs/spec.js";
import type { ParseIssue } from "./issue.js";
import { textOf } from "./raw-value.js";
import type { ResolvedValue } from "./resolved-value.js";

/**
 * Values flow only down, but a parent must not fail because a flag stood after its subcommand's name. So where a
 * parent lacks a value that it needs, or cannot read one that the subcommand has too, it gets the subcommand's.
 */
export function fillParents(route: Route, outcomes: ResolvedValue[]): void {
  const outcomeOf = (slot: Slot) => outcomes[slot.index] as ResolvedValue;
  const isNeeded = (slot: Slot) =>
    route.requires?.some(([one, other]) => other === slot && isGiven(one, outcomes) && !hasValue(slot, outcomes)) ||
    route.alternatives?.some((slots) => slots.includes(slot) && !slots.some((one) => hasValue(one, outcomes)));
  for (const slot of route.slots) {
    if (!slot.below) continue;
    const { missing, faults, givens } = outcomeOf(slot);
    const below = outcomeOf(slot.below);
    if (missing || (faults && (below.from === slot || textOf(givens) === textOf(below.givens))) || isNeeded(slot)) {
      // The subcommand reports its own faults.
      outcomes[slot.index] = { ...below, faults: undefined, missing: false };
    }
  }
}

/** The `conflicts`, `requires` and `atLeastOne` rules that the values break. */
export function brokenRules(route: Route, outcomes: readonly ResolvedValue[]): ParseIssue[] {
  const faults: ParseIssue[] = [];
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
function hasValue({ index, parameter }: Slot, outcomes: readonly ResolvedValue[]): boolean {
  const { value, faults } = outcomes[index] as ResolvedValue;
  if (faults) return true;
  if (value === undefined || value === null || (value === false && parameter.negations)) return false;
  if (!collects(parameter)) return parameter.value !== "none" || Boolean(value);
  return (Array.isArray(value) ? value : Object.keys(value)).length > 0;
}

export function isGiven(slot: Slot, outcomes: readonly ResolvedValue[]): boolean {
  const { givens, impliedBy } = outcomes[slot.index] as ResolvedValue;
  return (givens ?? impliedBy) !== undefined && hasValue(slot, outcomes);
}

import type { Route } from "../model/routes/route.js";
import { impliedBy } from "../model/routes/rules.js";
import type { Slot } from "../model/routes/slots.js";
import { copy } from "../model/specs/defaults.js";
import { HIGHEST_FIRST, isGiven } from "./constraints.js";
import type { Outcome } from "./outcome.js";
import { finalValue, type Surroundings } from "./paths.js";

/**
 * Gives options what the given ones imply. An implied value ranks below every source, so it yields to one for the same
 * option or for a conflicting one. Of two implied values, that of the higher source wins, then that of the last typed.
 */
export function imply(route: Route, outcomes: Outcome[], surroundings: Surroundings): void {
  const outcomeOf = (slot: Slot) => outcomes[slot.index] as Outcome;
  const rank = (slot: Slot) => HIGHEST_FIRST.indexOf(outcomeOf(slot).source as string);
  const typedAt = (slot: Slot) => outcomeOf(slot).givens?.at(-1)?.at ?? -1;
  const isOverruled = (slot: Slot) =>
    route.conflicts.some(
      (pair) => pair.includes(slot) && pair.some((other) => outcomeOf(other).givens && isGiven(other, outcomes)),
    );

  const implying = route.slots.filter((slot) => slot.parameter.settings.implies && isGiven(slot, outcomes));
  implying.sort((one, other) => rank(one) - rank(other) || typedAt(other) - typedAt(one));
  // The list grows while it is read: what is implied may imply more.
  for (const slot of implying) {
    for (const [other, value] of impliedBy(route, slot)) {
      const old = outcomeOf(other);
      if (old.givens || old.impliedBy) continue;
      const { source } = outcomeOf(slot);
      outcomes[other.index] = {
        value: finalValue(other.parameter, copy(value), surroundings),
        source,
        impliedBy: slot,
      };
      if (!isGiven(other, outcomes)) continue;
      if (isOverruled(other)) outcomes[other.index] = old;
      else implying.push(other);
    }
  }
}

import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { collects } from "../model/specs/spec.js";
import type { ParseIssue } from "./issue.js";
import { pathProblem } from "./paths.js";
import { textOf } from "./raw-value.js";
import type { ResolvedValue } from "./resolved-value.js";

/**
 * Values flow only down, but a parent must not fail because a flag was typed after its subcommand's name. So a parent
 * gets its subcommand's value if it lacks a value that it needs, or cannot convert one that the subcommand has too.
 */
export function fillParents(route: Route, resolvedValues: ResolvedValue[]): void {
  const resolvedOf = (slot: Slot) => resolvedValues[slot.index] as ResolvedValue;
  const isNeeded = (slot: Slot) =>
    route.requires?.some(
      ([candidate, other]) => other === slot && isSet(candidate, resolvedValues) && !hasValue(slot, resolvedValues),
    ) ||
    route.alternatives?.some(
      (slots) => slots.includes(slot) && !slots.some((candidate) => hasValue(candidate, resolvedValues)),
    );
  for (const slot of route.slots) {
    if (!slot.below) continue;
    const { missing, faults: issues, givens: rawValues } = resolvedOf(slot);
    const below = resolvedOf(slot.below);
    if (missing || (issues && (below.from === slot || textOf(rawValues) === textOf(below.givens))) || isNeeded(slot)) {
      // The subcommand reports its own issues.
      resolvedValues[slot.index] = { ...below, faults: undefined, missing: false };
    }
  }
}

/** Returns an issue for each `conflicts`, `requires` or `atLeastOne` rule that the values break. */
export function brokenRules(route: Route, resolvedValues: readonly ResolvedValue[]): ParseIssue[] {
  const issues: ParseIssue[] = [];
  for (const [slot, other] of route.conflicts) {
    if (isSet(slot, resolvedValues) && isSet(other, resolvedValues)) issues.push({ code: "conflicts", slot, other });
  }
  for (const [slot, other] of route.requires) {
    if (isSet(slot, resolvedValues) && !hasValue(other, resolvedValues)) issues.push({ code: "requires", slot, other });
  }
  for (const slots of route.alternatives) {
    if (!slots.some((slot) => hasValue(slot, resolvedValues))) {
      issues.push({ code: "atLeastOne", slot: slots[0] as Slot, slots });
    }
  }
  return issues;
}

/** Checks `exists` for the paths that were not converted from text: defaults, and values from code. */
export function unusablePaths({ slots }: Route, resolvedValues: readonly ResolvedValue[]): ParseIssue[] {
  return slots.flatMap((slot) => {
    if (!slot.parameter.settings.exists) return [];
    const { value, givens: rawValues } = resolvedValues[slot.index] as ResolvedValue;
    if (rawValues?.every((raw) => raw.text !== undefined && !raw.final)) return [];
    const problem = [value]
      .flat()
      .map((path) => pathProblem(slot.parameter, path))
      .find(Boolean);
    return problem ? { code: "exists", slot, problem } : [];
  });
}

/** A false switch, an option that was turned off, a count of zero and an empty list all count as having no value. */
function hasValue({ index, parameter }: Slot, resolvedValues: readonly ResolvedValue[]): boolean {
  const { value, faults: issues } = resolvedValues[index] as ResolvedValue;
  if (issues) return true;
  if (value === undefined || value === null || (value === false && parameter.negations)) return false;
  if (!collects(parameter)) return parameter.value !== "none" || Boolean(value);
  return (Array.isArray(value) ? value : Object.keys(value)).length > 0;
}

/** Whether a slot has a value that a source or another option set, rather than a default. */
export function isSet(slot: Slot, resolvedValues: readonly ResolvedValue[]): boolean {
  const { givens: rawValues, impliedBy } = resolvedValues[slot.index] as ResolvedValue;
  return (rawValues ?? impliedBy) !== undefined && hasValue(slot, resolvedValues);
}

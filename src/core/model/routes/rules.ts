import { depthOf } from "../instances/positions.js";
import { expectedInstead, mistakeIn } from "../specs/check.js";
import { type MistakeReporter, mistake, placeOf } from "../specs/mistakes.js";
import { type CommandSpec, type Holder, labelOf, type Parameter } from "../specs/spec.js";
import { type Slot, sameOptionBelow } from "./slot.js";

/** A slot, and another slot that its rule refers to. */
export type SlotPair = readonly [Slot, Slot];

/** The part of a route that rules are resolved in. */
interface RuleScope {
  readonly spec: CommandSpec;
  readonly trail: readonly { readonly spec: CommandSpec }[];
  readonly slots: readonly Slot[];
  readonly idle: readonly Holder[];
  find(key: string, depth: number): Slot | undefined;
}

export function hasRule({ settings }: Parameter): boolean {
  return Boolean(
    settings.conflicts ||
      settings.requires ||
      settings.implies ||
      settings.forces ||
      settings.exists ||
      settings.defaultFrom,
  );
}

/** Returns the rules between options that apply at a route, with their keys resolved to slots. */
export function rulesOf(route: RuleScope, report: MistakeReporter) {
  checkKeys(route, report);
  checkValues(route, "implies", report);
  checkValues(route, "forces", report);
  // A parent and its subcommand may inherit the same rule.
  const all = route.trail.flatMap(({ spec }, position) => alternativesOf(route, spec, depthOf(route.trail, position)));
  const alternatives = [...new Map(all.map((rule) => [rule.map((slot) => slot.index).join(), rule])).values()];
  return { conflicts: pairsOf(route, "conflicts"), requires: pairsOf(route, "requires"), alternatives };
}

/** Returns the slots that a slot's `implies` or `forces` names, each with its value. A removed option is left out. */
export function valuesSetBy(route: RuleScope, slot: Slot, rule: "implies" | "forces"): [Slot, unknown][] {
  return Object.entries(slot.parameter.settings[rule] ?? {}).flatMap(([key, value]) =>
    targetsOf(route, slot, rule, key)
      .filter((other, at) => value !== undefined && (at === 0 || !expectedInstead(other.parameter, value)))
      .map((other): [Slot, unknown] => [other, value]),
  );
}

/**
 * Returns the slots that a key in a rule refers to: the named option, and the same option in the subcommands. If a
 * subcommand also has the option that owns the rule, the subcommand applies the rule itself.
 */
function targetsOf(route: RuleScope, slot: Slot, rule: string, key: string): Slot[] {
  // The keys in a rule that a group has passed down refer to the group's options.
  const { depth } = slot.changes?.findLast(({ change }) => rule in change.settings)?.holder ?? slot;
  const { field, changes } = slot.parameter;
  const named = namedBy(route, key, depth, !field || changes?.findLast(({ settings }) => rule in settings)?.isOnMethod);
  if (!named) return [];
  return slot.below ? [named] : sameOptionBelow(named);
}

/**
 * In a class's rule, a key refers to a field, even if the running method has an option or an argument with that key.
 */
function namedBy(route: RuleScope, key: string, depth: number, isMethodsRule: boolean | undefined): Slot | undefined {
  const nearest = route.find(key, depth);
  if (isMethodsRule || !nearest || nearest.parameter.field) return nearest;
  return route.slots.find(({ parameter }) => parameter.key === key && parameter.field) ?? nearest;
}

function pairsOf(route: RuleScope, rule: "conflicts" | "requires"): SlotPair[] {
  const pairs: SlotPair[] = [];
  for (const slot of route.slots) {
    for (const key of slot.parameter.settings[rule] ?? []) {
      const targets = targetsOf(route, slot, rule, key);
      const others = rule === "conflicts" ? targets : targets.filter(({ depth }) => depth <= slot.depth).slice(-1);
      for (const other of others) pairs.push([slot, other]);
    }
  }
  return pairs;
}

function alternativesOf(route: RuleScope, spec: CommandSpec, depth: number): Slot[][] {
  const isForItsBody = (key: string) =>
    spec.parameters.some((parameter) => parameter.key === key && (parameter.kind === "argument" || !parameter.field));
  return (spec.settings.atLeastOne ?? [])
    .filter((keys) => spec === route.spec || !keys.some(isForItsBody))
    .map((keys) => keys.flatMap((key) => namedBy(route, key, depth, spec.isMethod) ?? []))
    .filter((slots) => slots.length > 0);
}

function checkKeys({ spec, slots, idle }: RuleScope, report: MistakeReporter): void {
  const known = new Set([...slots, ...idle].flatMap(({ parameter }) => (parameter.builtin ? [] : parameter.key)));
  const unknown = (key: string) => !known.has(key);
  const problem = (key: string) => `a rule names "${key}", which is no option or argument. Use a key, not a flag.`;
  for (const parameter of spec.parameters) {
    const { conflicts = [], requires = [], implies, forces } = parameter.settings;
    for (const key of [...conflicts, ...requires, ...Object.keys({ ...implies, ...forces })].filter(unknown)) {
      report(mistakeIn(parameter, problem(key)));
    }
  }
  const place = placeOf(spec.blueprint.type, spec.isMethod ? spec.body : undefined);
  for (const key of spec.settings.atLeastOne?.flat().filter(unknown) ?? []) report(mistake(place, problem(key)));
}

function checkValues(route: RuleScope, rule: "implies" | "forces", report: MistakeReporter): void {
  for (const slot of route.slots) {
    for (const [{ parameter }, value] of valuesSetBy(route, slot, rule)) {
      const expected = expectedInstead(parameter, value);
      const problem = `what it ${rule} for ${labelOf(parameter)} must be ${expected}. Change it in "${rule}".`;
      if (expected) report(mistakeIn(slot.parameter, problem));
    }
  }
}

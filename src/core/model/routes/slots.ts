import type { RootSettings } from "../declared/settings.js";
import { depthOf } from "../instances/positions.js";
import { isSameOption } from "../options/identity.js";
import { changesOf, groupsAmong, withChanges } from "../options/settings.js";
import type { CommandSpec, Holder, Parameter } from "../specs/spec.js";
import { holdersAbove, lowest, type Slot, sameOptionAbove, sameOptionBelow } from "./slot.js";
import { oldVariablesOf, variablesOf } from "./variables.js";

type MutableSlot = { -readonly [Key in keyof Slot]: Slot[Key] } & { holders: Holder[] };

/**
 * Builds the `slots` of a path of commands, starting with the deepest command's. `idle` and `varied` are the properties
 * of `Route` with those names.
 */
export function slotsOf(
  trail: readonly { spec: CommandSpec }[],
  builtins: readonly Parameter[],
  { envPrefix }: RootSettings,
) {
  const slots: MutableSlot[] = [];
  const idle: Holder[] = [];
  const byOrigin = new Map<object, MutableSlot | "removed">();
  const varied = new Set<MutableSlot>();
  const addSlot = (holder: Holder) => {
    const { parameter, spec, depth } = holder;
    const variables = variablesOf(parameter, envPrefix);
    const holders = parameter.builtin ? [] : [holder];
    const slot: MutableSlot = { parameter, spec, depth, index: slots.length, holders, env: variables[0] };
    if (variables.length > 1) slot.moreEnv = variables.slice(1);
    byOrigin.set(parameter.origin, slot);
    slots.push(slot);
    return slot;
  };

  const hasBody: boolean[] = [];
  for (let position = trail.length - 1; position >= 0; position--) {
    const { spec } = trail[position] as { spec: CommandSpec };
    const depth = depthOf(trail, position);
    const isParent = position < trail.length - 1;
    // A method's spec already includes the options of its class, with the method's changes applied.
    const isCovered = hasBody[depth];
    hasBody[depth] ||= spec.body !== undefined;
    for (const parameter of spec.parameters) {
      const holder = { parameter, spec, depth };
      const known = byOrigin.get(parameter.origin);
      if (known && isCovered) continue;
      if (known === "removed" || (!known && isParent && (parameter.kind === "argument" || !parameter.field))) {
        idle.push(holder);
      } else if (known && !known.above) {
        known.holders.push(holder);
        if (parameter !== known.parameter) varied.add(known);
      } else if (isParent) for (const slot of link(addSlot(holder), slots, known)) varied.add(slot);
      else addSlot(holder);
    }
    for (const parameter of isCovered ? [] : spec.removed) {
      idle.push({ parameter, spec, depth });
      if (!byOrigin.has(parameter.origin)) byOrigin.set(parameter.origin, "removed");
    }
  }
  for (const slot of varied) applyGroups(slot, slots, envPrefix);
  const { spec } = trail[0] as { spec: CommandSpec };
  for (const parameter of builtins) addSlot({ parameter, spec, depth: 0 });
  return { slots: slots as readonly Slot[], idle, varied: varied.size > 0 };
}

/**
 * Links a parent's slot above the slots of the same option, and returns all the slots that were linked.
 *
 * @param inheriting A slot that inherits the parent's own declaration, although a group between them has a separate
 * slot.
 */
function link(upper: MutableSlot, slots: readonly MutableSlot[], inheriting: Slot | undefined): MutableSlot[] {
  const lower = inheriting
    ? (sameOptionAbove(inheriting).slice(-1) as MutableSlot[])
    : slots.filter((slot) => liesBelow(slot, upper));
  for (const slot of lower) slot.above = upper;
  [upper.below] = lower.toSorted((first, second) => lowest(first).index - lowest(second).index);
  return lower.length ? [...lower, upper] : [];
}

/** Applies to a slot the settings and the variables that parent groups pass down. */
function applyGroups(slot: MutableSlot, slots: readonly Slot[], envPrefix: string | undefined): void {
  const [own, ...parents] = holdersAbove(slot);
  const children = slot.below ? sameOptionBelow(slot.below).flatMap(({ holders }) => holders) : [];
  slot.changes = changesOf([...groupsAmong(parents, own), own]);
  slot.parameter = withChanges(own, slot.changes, [...parents, ...children]);
  const renamers = slot.changes.filter(
    ({ change, holder }) =>
      change.flags || "env" in change.settings || oldVariablesOf(holder.parameter, envPrefix).length,
  );
  if (!renamers.length) return;
  // The nearest change comes first. A group's variable is added only if no other option reads it.
  const reads = (other: Slot, name: string) =>
    other.env === name || variablesOf(other.parameter, envPrefix).includes(name);
  const isFree = (holder: Holder, name: string) =>
    holder === own || slots.every((other) => !reads(other, name) || lowest(other) === lowest(slot));
  const names = new Set(
    [...renamers.map(({ holder }) => holder).reverse(), own].flatMap((holder) =>
      variablesOf(holder.parameter, envPrefix).filter((name) => isFree(holder, name)),
    ),
  );
  [slot.env, ...slot.moreEnv] = names;
  slot.hasGroupEnv = names.size > variablesOf(own.parameter, envPrefix).length;
}

/** Whether a slot that is not linked to a parent yet holds the same option as `parent`. */
function liesBelow(slot: Slot, parent: Holder): boolean {
  if (slot.above || slot.depth === parent.depth) return false;
  const holders = slot.below ? sameOptionBelow(slot).flatMap((lower) => lower.holders) : slot.holders;
  // Two options of one command are never the same.
  const isParentsOwn = ({ depth, parameter }: Holder) =>
    depth === parent.depth || parent.spec.parameters.some(({ origin }) => origin === parameter.origin);
  return holders.some((holder) => isSameOption(holder, parent)) && !holders.some(isParentsOwn);
}

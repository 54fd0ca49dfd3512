import { type Default, defaultAmong, type HeldChange } from "../options/settings.js";
import { defaultFrom } from "../specs/defaults.js";
import type { Holder } from "../specs/spec.js";

/**
 * One value of a run. The commands on a path that inherit an option from one base share a slot, which has the settings
 * of the deepest. Where they have the same option in another way, each has a slot, and values flow from the upper one down.
 */
export interface Slot extends Holder {
  readonly index: number;
  /** The commands that get the value, the deepest first. */
  readonly holders: readonly Holder[];
  /** The slots of the same option in the nearest parent, and in the nearest subcommand, that has one of its own. */
  readonly above?: Slot;
  readonly below?: Slot;
  /** Set if the commands differ in the option: the changes of the groups and the command, which `parameter` has. */
  readonly changes?: readonly HeldChange[];
  /** The variable that it reads first, and those that it reads if that is not set. */
  readonly env: string | undefined;
  readonly moreEnv?: readonly string[];
}

/** A slot, then the slots of the same option in the parents. */
export function sameOptionAbove(slot: Slot): Slot[] {
  return slot.above ? [slot, ...sameOptionAbove(slot.above)] : [slot];
}

/** A slot, then the slots of the same option in the subcommands. */
export function sameOptionBelow(slot: Slot): Slot[] {
  return slot.below ? [slot, ...sameOptionBelow(slot.below)] : [slot];
}

/** The slot that holds an option for the deepest command that has it. */
export function lowest(slot: Slot): Slot {
  return slot.below ? lowest(slot.below) : slot;
}

/** The commands that have a slot's option, from its own command up to the root. */
export function holdersAbove(slot: Slot): [Holder, ...Holder[]] {
  return sameOptionAbove(slot).flatMap(({ holders }) => holders) as [Holder, ...Holder[]];
}

/** The default that a slot has for instances which nothing was assigned to yet. */
export function defaultAt(slot: Slot, instances: readonly object[]): Default {
  const { parameter, depth, changes } = slot;
  const instance = instances[depth] as object;
  const initial = parameter.field?.get(instance);
  // Most options are alike in every command, and then there is nothing to choose.
  let isAlike = !changes;
  for (const holder of slot.holders) isAlike &&= parameter.field?.get(instances[holder.depth] as object) === initial;
  if (!isAlike)
    return defaultAmong(holdersAbove(slot), (one) => one.parameter.field?.get(instances[one.depth] as object));
  return {
    value: (compute) => defaultFrom(parameter, instance.constructor, initial, compute),
    changes: () => defaultAmong(holdersAbove(slot), () => initial).changes(),
  };
}

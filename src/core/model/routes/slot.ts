import { type Default, defaultAmong, type HeldChange } from "../options/settings.js";
import { defaultGiven } from "../specs/defaults.js";
import type { Holder } from "../specs/spec.js";
import { oldVariablesOf } from "./variables.js";

/**
 * The place for one value of a run. Commands on a path that inherit an option from one base share a slot, which has the
 * settings of the deepest command. If they have the same option in any other way, each has its own slot, and values
 * flow from the parent's slot down.
 */
export interface Slot extends Holder {
  readonly index: number;
  /** The commands that receive the value, each with its own form of the parameter, the deepest command first. */
  readonly holders: readonly Holder[];
  /** The slot of the same option in the nearest parent that has a separate slot. */
  readonly above?: Slot;
  /** The slot of the same option in the nearest subcommand that has a separate slot. */
  readonly below?: Slot;
  /**
   * The changes by groups and by the command that `parameter` includes. Set only if the option varies along the path.
   */
  readonly changes?: readonly HeldChange[];
  /** The environment variable that is read first. */
  readonly env: string | undefined;
  /** The variables that are read if `env` is not set. */
  readonly moreEnv?: readonly string[];
  /** Whether a parent group has added a variable to the command's own. */
  readonly hasGroupEnv?: boolean;
}

/** Returns a slot, followed by the slots of the same option in the parents. */
export function sameOptionAbove(slot: Slot): Slot[] {
  return slot.above ? [slot, ...sameOptionAbove(slot.above)] : [slot];
}

/** Returns a slot, followed by the slots of the same option in the subcommands. */
export function sameOptionBelow(slot: Slot): Slot[] {
  return slot.below ? [slot, ...sameOptionBelow(slot.below)] : [slot];
}

/** Returns the slot of the same option in the deepest command that has the option. */
export function lowest(slot: Slot): Slot {
  return slot.below ? lowest(slot.below) : slot;
}

/** Returns the commands that have a slot's option, from the slot's own command up to the root. */
export function holdersAbove(slot: Slot): [Holder, ...Holder[]] {
  return sameOptionAbove(slot).flatMap(({ holders }) => holders) as [Holder, ...Holder[]];
}

/** Whether a slot reads a variable only because of `oldFlags`. */
export function isOldVariable(name: string, slot: Slot, prefix: string | undefined): boolean {
  return (
    name !== slot.env && holdersAbove(slot).some(({ parameter }) => oldVariablesOf(parameter, prefix).includes(name))
  );
}

/** Returns a slot's default. No values may have been assigned to `instances` yet. */
export function defaultAt(slot: Slot, instances: readonly object[]): Default {
  const { parameter, depth, changes } = slot;
  const instance = instances[depth] as object;
  const initial = parameter.field?.get(instance);
  // Most options are the same in every command, and then there is only one default to choose from.
  let isAlike = !changes;
  for (const holder of slot.holders) isAlike &&= parameter.field?.get(instances[holder.depth] as object) === initial;
  if (!isAlike)
    return defaultAmong(holdersAbove(slot), (other) => other.parameter.field?.get(instances[other.depth] as object));
  return {
    value: (compute) => defaultGiven(parameter, instance.constructor, initial, compute),
    changes: () => defaultAmong(holdersAbove(slot), () => initial).changes(),
  };
}

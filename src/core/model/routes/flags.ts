import { isLong, opposite } from "../declared/syntax.js";
import { type Holder, isSwitch, labelOf, oldFlagsOf } from "../specs/spec.js";
import { lowest, type Slot } from "./slot.js";

export interface Flag {
  readonly slot: Slot;
  /**
   * Whether this spelling turns the option off. It is a declared negation, or the automatic `--no-` flag of a switch.
   */
  readonly negated: boolean;
  /** The slot of the group that added this spelling, if the group keeps a value of its own. */
  readonly group?: Slot;
  /** For a spelling from `oldFlags`: the spelling to use instead. */
  readonly replacement?: string;
}

/**
 * Maps each flag to its option. A subcommand's flag beats a parent's, and a declared flag beats an automatic `--no-`.
 */
export function flagsOf(slots: readonly Slot[]): Map<string, Flag> {
  const flags = new Map<string, Flag>();
  const add = (spellings: readonly string[], slot: Slot, negated: boolean) => {
    for (const flag of spellings) if (!flags.has(flag)) flags.set(flag, { slot, negated });
  };
  // A method's own options come after its class's in `slots`, but take precedence over them.
  const nearestFirst = [...slots.filter(isMethodsOwn), ...slots.filter((slot) => !isMethodsOwn(slot))];
  for (const slot of nearestFirst) {
    const { flags: own, negations, builtin, name } = slot.parameter;
    add(own, slot, false);
    // If a program declares its own --config, the built-in --no-config goes away too.
    if (negations && (!builtin || flags.get(`--${name}`)?.slot === slot)) add(negations, slot, true);
    if (slot.parameter.settings.oldFlags) addOldFlags(flags, slot);
  }
  for (const slot of nearestFirst) {
    const { parameter } = slot;
    if (isSwitch(parameter) && !parameter.builtin) add(parameter.flags.filter(isLong).map(opposite), slot, true);
  }
  return flags;
}

function addOldFlags(flags: Map<string, Flag>, slot: Slot): void {
  const { parameter } = slot;
  const label = labelOf(parameter);
  const negation = parameter.negations?.at(-1) ?? (isSwitch(parameter) && isLong(label) ? opposite(label) : undefined);
  const add = (flag: string, negated: boolean, replacement: string) => {
    const isCurrent = isSwitch(parameter) && isLong(flag) && parameter.flags.includes(opposite(flag));
    if (!flags.has(flag) && !isCurrent) flags.set(flag, { slot, negated, replacement });
  };
  for (const flag of oldFlagsOf(parameter)) {
    add(flag, false, label);
    if (negation && isLong(flag)) add(opposite(flag), true, negation);
  }
}

function isMethodsOwn({ parameter }: Slot): boolean {
  return !parameter.field && !parameter.builtin;
}

/**
 * Assigns a short flag to each option without one: the letter that it has in the parent, or else the first free letter.
 */
export function addShorts(flags: Map<string, Flag>, slots: readonly Slot[], parents?: ReadonlyMap<string, Flag>): void {
  const unassigned = new Map<object, Slot>();
  for (const slot of slots) {
    const { kind, builtin, flags: declared, origin } = slot.parameter;
    if (kind === "option" && !builtin && declared.every(isLong)) unassigned.set(origin, slot);
  }
  const assign = (flag: string | undefined, slot: Slot | undefined) => {
    if (!flag || !slot || flags.has(flag)) return;
    flags.set(flag, { slot, negated: false });
    unassigned.delete(slot.parameter.origin);
  };
  for (const [flag, { slot, group = slot, replacement }] of parents ?? [])
    if (!isLong(flag) && !replacement) assign(flag, unassigned.get(group.parameter.origin));
  for (const slot of unassigned.values()) {
    const letters = slot.parameter.name.match(/[a-z]/gi) ?? [];
    assign(
      letters.map((letter) => `-${letter}`).find((flag) => !flags.has(flag)),
      slot,
    );
  }
}

/** Lets a command's options also be typed with the flags that parent groups use for them, unless those are taken. */
export function addGroupFlags(flags: Map<string, Flag>, slots: readonly Slot[]): void {
  for (const [spelling, flag] of flags) {
    const { slot } = flag;
    if (slot.below && slot.spec.body === undefined) flags.set(spelling, { ...flag, slot: lowest(slot), group: slot });
  }
  for (const slot of slots) {
    const renamers = slot.changes?.filter(({ change }) => change.flags || "oldFlags" in change.settings) ?? [];
    // The command itself comes first, since a group's `oldFlags` has replaced its own in the slot.
    const holders = renamers.length
      ? [slot.holders[0] as Holder, ...renamers.map(({ holder }) => holder).reverse()]
      : [];
    for (const { parameter } of holders) {
      for (const [spelling, flag] of flagsOf([{ ...slot, parameter }])) {
        if (!flags.has(spelling)) flags.set(spelling, { ...flag, slot });
      }
    }
  }
}

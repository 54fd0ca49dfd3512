import { isLong, opposite } from "../declared/syntax.js";
import { isSwitch } from "../specs/spec.js";
import { lowest, type Slot } from "./slot.js";

export interface Flag {
  readonly slot: Slot;
  /** Whether this spelling turns the option off: one declared so, or the opposite that a switch gets for free. */
  readonly negated: boolean;
  /** The slot of the group that has added this spelling, if the group keeps a value of its own. */
  readonly group?: Slot;
}

/** What each flag means. A nearer command's beats a farther one's, and a declared flag beats a free negation. */
export function flagsOf(slots: readonly Slot[]): Map<string, Flag> {
  const flags = new Map<string, Flag>();
  const add = (spellings: readonly string[], slot: Slot, negated: boolean) => {
    for (const flag of spellings) if (!flags.has(flag)) flags.set(flag, { slot, negated });
  };
  // Among a method's slots, its own come last but are nearest.
  const nearestFirst = [...slots.filter(isMethodsOwn), ...slots.filter((slot) => !isMethodsOwn(slot))];
  for (const slot of nearestFirst) {
    const { flags: own, negations, builtin, name } = slot.parameter;
    add(own, slot, false);
    // A program that has taken --config for itself has taken --no-config too.
    if (negations && (!builtin || flags.get(`--${name}`)?.slot === slot)) add(negations, slot, true);
  }
  for (const slot of nearestFirst) {
    const { parameter } = slot;
    if (isSwitch(parameter) && !parameter.builtin) add(parameter.flags.filter(isLong).map(opposite), slot, true);
  }
  return flags;
}

function isMethodsOwn({ parameter }: Slot): boolean {
  return !parameter.field && !parameter.builtin;
}

/** Gives each option without a short flag a letter: the one it has under the parent, else the first free one. */
export function addShorts(flags: Map<string, Flag>, slots: readonly Slot[], parents?: ReadonlyMap<string, Flag>): void {
  const wanting = new Map<object, Slot>();
  for (const slot of slots) {
    const { kind, builtin, flags: declared, origin } = slot.parameter;
    if (kind === "option" && !builtin && declared.every(isLong)) wanting.set(origin, slot);
  }
  const give = (flag: string | undefined, slot: Slot | undefined) => {
    if (!flag || !slot || flags.has(flag)) return;
    flags.set(flag, { slot, negated: false });
    wanting.delete(slot.parameter.origin);
  };
  for (const [flag, { slot, group = slot }] of parents ?? [])
    if (!isLong(flag)) give(flag, wanting.get(group.parameter.origin));
  for (const slot of wanting.values()) {
    const letters = slot.parameter.name.match(/[a-z]/gi) ?? [];
    give(
      letters.map((letter) => `-${letter}`).find((flag) => !flags.has(flag)),
      slot,
    );
  }
}

/** Lets a command's options be typed with the flags that the groups above have for them, where those are free. */
export function addGroupFlags(flags: Map<string, Flag>, slots: readonly Slot[]): void {
  for (const [spelling, { slot, negated }] of flags) {
    if (slot.below && slot.spec.body === undefined) flags.set(spelling, { slot: lowest(slot), negated, group: slot });
  }
  for (const slot of slots) {
    for (const { change, holder } of slot.changes?.toReversed() ?? []) {
      if (!change.flags || holder === slot.holders[0]) continue;
      for (const [spelling, { negated }] of flagsOf([{ ...slot, parameter: holder.parameter }])) {
        if (!flags.has(spelling)) flags.set(spelling, { slot, negated });
      }
    }
  }
}

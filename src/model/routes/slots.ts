import { dashCase } from "../declared/names.js";
import type { RootSettings } from "../declared/settings.js";
import { depthOf } from "../instances/positions.js";
import { isSameOption } from "../options/identity.js";
import {
  changesOf,
  type Default,
  defaultAmong,
  groupsAmong,
  type HeldChange,
  withChanges,
} from "../options/settings.js";
import type { CommandSpec, Holder, Parameter } from "../specs/spec.js";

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
  /** The groups above that have the option, from the root down. `parameter` has their changes. */
  readonly groups?: readonly Holder[];
  /** The changes of those groups and of the command, in the order that they apply. */
  readonly changes?: readonly HeldChange[];
  /** The variable that it reads first, and those that it reads if that is not set. */
  readonly env: string | undefined;
  readonly moreEnv?: readonly string[];
}

type OpenSlot = { -readonly [Key in keyof Slot]: Slot[Key] } & { holders: Holder[] };

/**
 * The slots of a path of commands, the nearest command's first, and the fields that are `idle`: removed options and
 * what only a parent's body would get, which only get their defaults.
 */
export function slotsOf(
  trail: readonly { spec: CommandSpec }[],
  builtins: readonly Parameter[],
  { envPrefix }: RootSettings,
) {
  const slots: OpenSlot[] = [];
  const idle: Holder[] = [];
  const byOrigin = new Map<object, OpenSlot | "removed">();
  const open = (holder: Holder, lower: readonly OpenSlot[] = []) => {
    const { parameter, spec, depth } = holder;
    const env = variableOf(parameter, envPrefix);
    const [below] = lower.toSorted((one, other) => lowest(one).index - lowest(other).index);
    const holders = parameter.builtin ? [] : [holder];
    const slot: OpenSlot = { parameter, spec, depth, index: slots.length, holders, above: undefined, below, env };
    for (const one of lower) one.above = slot;
    byOrigin.set(parameter.origin, slot);
    slots.push(slot);
  };

  const hasBody: boolean[] = [];
  for (let position = trail.length - 1; position >= 0; position--) {
    const { spec } = trail[position] as { spec: CommandSpec };
    const depth = depthOf(trail, position);
    const isParent = position < trail.length - 1;
    // A method has its class's options already, with its own changes.
    const isCovered = hasBody[depth];
    hasBody[depth] ||= spec.body !== undefined;
    for (const parameter of spec.parameters) {
      const holder = { parameter, spec, depth };
      const known = byOrigin.get(parameter.origin);
      if (known && isCovered) continue;
      if (known === "removed" || (!known && isParent && (parameter.kind === "argument" || !parameter.field))) {
        idle.push(holder);
      } else if (!known) open(holder, isParent ? slots.filter((slot) => liesBelow(slot, holder)) : []);
      else if (known.above) open(holder, sameOptionAbove(known).slice(-1) as OpenSlot[]);
      else known.holders.push(holder);
    }
    for (const parameter of isCovered ? [] : spec.removed) {
      idle.push({ parameter, spec, depth });
      if (!byOrigin.has(parameter.origin)) byOrigin.set(parameter.origin, "removed");
    }
  }
  for (const slot of slots)
    if (slot.above || slot.below || slot.holders.length > 1) applyGroups(slot, slots, envPrefix);
  const { spec } = trail[0] as { spec: CommandSpec };
  for (const parameter of builtins) open({ parameter, spec, depth: 0 });
  return { slots: slots as readonly Slot[], idle };
}

/** Gives a slot the settings and the variables that the groups above it pass down. */
function applyGroups(slot: OpenSlot, slots: readonly Slot[], envPrefix: string | undefined): void {
  const [own, ...parents] = sameOptionAbove(slot).flatMap(({ holders }) => holders) as [Holder, ...Holder[]];
  const children = slot.below ? sameOptionBelow(slot.below).flatMap(({ holders }) => holders) : [];
  slot.groups = groupsAmong(parents, own);
  slot.changes = changesOf([...slot.groups, own]);
  slot.parameter = withChanges(own, slot.changes, [...parents, ...children]);
  const renamers = slot.changes.filter(({ change }) => change.flags || "env" in change.settings);
  if (!renamers.length) return;
  // The nearest change comes first. A group's variable is added only if it is not another option's.
  const isFree = (holder: Holder, name: string) =>
    holder === own || slots.every((other) => other.env !== name || lowest(other) === lowest(slot));
  const names = [...renamers.map(({ holder }) => holder).reverse(), own].flatMap((holder) => {
    const name = variableOf(holder.parameter, envPrefix);
    return name && isFree(holder, name) ? name : [];
  });
  [slot.env, ...slot.moreEnv] = new Set(names);
}

/** Whether a parent's option is the same as that of a slot which nothing lies above yet. */
function liesBelow(slot: Slot, parent: Holder): boolean {
  if (slot.above) return false;
  const holders = slot.below ? sameOptionBelow(slot).flatMap((one) => one.holders) : slot.holders;
  // Two options of one command are never the same.
  const isParentsOwn = ({ depth, parameter }: Holder) =>
    depth === parent.depth || parent.spec.parameters.some(({ origin }) => origin === parameter.origin);
  return holders.some((holder) => isSameOption(holder, parent)) && !holders.some(isParentsOwn);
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

function variableOf({ settings: { env }, kind, name, key }: Parameter, prefix: string | undefined): string | undefined {
  if (env !== undefined || !prefix || kind === "argument") return env || undefined;
  const words = dashCase(name.length > 1 ? name : key).replace(/\W/g, "_");
  return `${prefix.replace(/_$/, "")}_${words.toUpperCase()}`;
}

/** The default that a slot has for instances which nothing was assigned to yet. */
export function defaultAt(slot: Slot, instances: readonly object[]): Default {
  return defaultAmong(slot.groups ?? [], slot.holders[0] ?? slot, instances);
}

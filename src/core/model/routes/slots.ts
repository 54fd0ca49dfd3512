import { dashCase } from "../declared/names.js";
import type { RootSettings } from "../declared/settings.js";
import { depthOf } from "../instances/positions.js";
import { isSameOption } from "../options/identity.js";
import { changesOf, groupsAmong, withChanges } from "../options/settings.js";
import type { CommandSpec, Holder, Parameter } from "../specs/spec.js";
import { holdersAbove, lowest, type Slot, sameOptionAbove, sameOptionBelow } from "./slot.js";

type OpenSlot = { -readonly [Key in keyof Slot]: Slot[Key] } & { holders: Holder[] };

/**
 * The slots of a path of commands, the nearest command's first, and the fields that are `idle`: removed options and
 * what only a parent's body would get, which only get their defaults. `varied` says whether two commands have one option
 * in different forms.
 */
export function slotsOf(
  trail: readonly { spec: CommandSpec }[],
  builtins: readonly Parameter[],
  { envPrefix }: RootSettings,
) {
  const slots: OpenSlot[] = [];
  const idle: Holder[] = [];
  const byOrigin = new Map<object, OpenSlot | "removed">();
  const varied = new Set<OpenSlot>();
  const open = (holder: Holder) => {
    const { parameter, spec, depth } = holder;
    const env = variableOf(parameter, envPrefix);
    const holders = parameter.builtin ? [] : [holder];
    const slot: OpenSlot = { parameter, spec, depth, index: slots.length, holders, env };
    byOrigin.set(parameter.origin, slot);
    slots.push(slot);
    return slot;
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
      } else if (known && !known.above) {
        known.holders.push(holder);
        if (parameter !== known.parameter) varied.add(known);
      } else if (isParent) for (const slot of link(open(holder), slots, known)) varied.add(slot);
      else open(holder);
    }
    for (const parameter of isCovered ? [] : spec.removed) {
      idle.push({ parameter, spec, depth });
      if (!byOrigin.has(parameter.origin)) byOrigin.set(parameter.origin, "removed");
    }
  }
  for (const slot of varied) applyGroups(slot, slots, envPrefix);
  const { spec } = trail[0] as { spec: CommandSpec };
  for (const parameter of builtins) open({ parameter, spec, depth: 0 });
  return { slots: slots as readonly Slot[], idle, varied: varied.size > 0 };
}

/**
 * Puts a parent's slot above the slots of the same option, and returns all that it has linked.
 *
 * @param inheriting A slot that inherits the parent's very option, though a group between them has a slot of its own.
 */
function link(upper: OpenSlot, slots: readonly OpenSlot[], inheriting: Slot | undefined): OpenSlot[] {
  const lower = inheriting
    ? (sameOptionAbove(inheriting).slice(-1) as OpenSlot[])
    : slots.filter((slot) => liesBelow(slot, upper));
  for (const slot of lower) slot.above = upper;
  [upper.below] = lower.toSorted((one, other) => lowest(one).index - lowest(other).index);
  return lower.length ? [...lower, upper] : [];
}

/** Gives a slot the settings and the variables that the groups above it pass down. */
function applyGroups(slot: OpenSlot, slots: readonly Slot[], envPrefix: string | undefined): void {
  const [own, ...parents] = holdersAbove(slot);
  const children = slot.below ? sameOptionBelow(slot.below).flatMap(({ holders }) => holders) : [];
  slot.changes = changesOf([...groupsAmong(parents, own), own]);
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
  if (slot.above || slot.depth === parent.depth) return false;
  const holders = slot.below ? sameOptionBelow(slot).flatMap((one) => one.holders) : slot.holders;
  // Two options of one command are never the same.
  const isParentsOwn = ({ depth, parameter }: Holder) =>
    depth === parent.depth || parent.spec.parameters.some(({ origin }) => origin === parameter.origin);
  return holders.some((holder) => isSameOption(holder, parent)) && !holders.some(isParentsOwn);
}

function variableOf({ settings: { env }, kind, name, key }: Parameter, prefix: string | undefined): string | undefined {
  if (env !== undefined || !prefix || kind === "argument") return env || undefined;
  const words = dashCase(name.length > 1 ? name : key).replace(/\W/g, "_");
  return `${prefix.replace(/_$/, "")}_${words.toUpperCase()}`;
}

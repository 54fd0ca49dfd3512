import { dashCase } from "../declared/names.js";
import type { RootSettings } from "../declared/settings.js";
import { depthOf } from "../instances/positions.js";
import { isSameOption } from "../options/identity.js";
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
  /** The variable that it reads. */
  readonly env: string | undefined;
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
  const open = (holder: Holder, below?: OpenSlot) => {
    const { parameter, spec, depth } = holder;
    const env = envPrefix ? variableOf(parameter, envPrefix) : parameter.settings.env || undefined;
    const holders = parameter.builtin ? [] : [holder];
    const slot: OpenSlot = { parameter, spec, depth, index: slots.length, holders, above: undefined, below, env };
    if (below) below.above = slot;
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
      } else if (!known) open(holder, isParent ? slots.find((slot) => liesBelow(slot, holder)) : undefined);
      else if (known.above) open(holder, sameOptionAbove(known).at(-1) as OpenSlot);
      else known.holders.push(holder);
    }
    for (const parameter of isCovered ? [] : spec.removed) {
      idle.push({ parameter, spec, depth });
      if (!byOrigin.has(parameter.origin)) byOrigin.set(parameter.origin, "removed");
    }
  }
  const { spec } = trail[0] as { spec: CommandSpec };
  for (const parameter of builtins) open({ parameter, spec, depth: 0 });
  return { slots: slots as readonly Slot[], idle };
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

function variableOf({ settings: { env }, kind, name, key }: Parameter, prefix: string): string | undefined {
  if (env !== undefined || kind === "argument") return env || undefined;
  const words = dashCase(name.length > 1 ? name : key).replace(/\W/g, "_");
  return `${prefix.replace(/_$/, "")}_${words.toUpperCase()}`;
}

import { dashCase } from "../declared/names.js";
import type { RootSettings } from "../declared/settings.js";
import { isLong, opposite } from "../declared/syntax.js";
import { depthOf } from "../instances/positions.js";
import { type CommandSpec, isSwitch, type Parameter } from "../specs/spec.js";

/** A parameter as one command on a path has it. `depth` says which instance that command runs on. */
export interface Holder {
  readonly parameter: Parameter;
  readonly depth: number;
}

/** One value of a run. The deepest command that has the declaration rules; the value reaches every holder. */
export interface Slot extends Holder {
  readonly index: number;
  readonly holders: readonly Holder[];
  /** The variable that it reads. */
  readonly env: string | undefined;
}

export interface Flag {
  readonly slot: Slot;
  /** Whether this spelling turns the option off: one declared so, or the opposite that a switch gets for free. */
  readonly negated: boolean;
}

/**
 * The slots of a path of commands, the nearest command's first, and the fields that are `idle`: removed options and
 * what only a parent's body would get, which only get their defaults.
 */
export function slotsOf(
  trail: readonly { spec: CommandSpec }[],
  builtins: readonly Parameter[],
  settings: RootSettings,
) {
  const slots: Slot[] = [];
  const idle: Holder[] = [];
  const holdersByOrigin = new Map<object, Holder[]>();
  const open = (parameter: Parameter, depth: number, holders: Holder[]) => {
    holdersByOrigin.set(parameter.origin, holders);
    const env = settings.envPrefix ? variableOf(parameter, settings.envPrefix) : parameter.settings.env || undefined;
    slots.push({ parameter, depth, index: slots.length, holders, env });
  };

  const spoken: boolean[] = [];
  for (let position = trail.length - 1; position >= 0; position--) {
    const { spec } = trail[position] as { spec: CommandSpec };
    const depth = depthOf(trail, position);
    // What a method says of its class's options is all there is to say about that instance.
    const spokenFor = spoken[depth];
    spoken[depth] ||= spec.body !== undefined;
    for (const parameter of spec.parameters) {
      const holder = { parameter, depth };
      const holders = holdersByOrigin.get(parameter.origin);
      const isForItsBody = parameter.kind === "argument" || !parameter.field;
      if (isForItsBody && position < trail.length - 1 && !holders) idle.push(holder);
      else if (!holders) open(parameter, depth, [holder]);
      else if (!spokenFor) holders.push(holder);
    }
    for (const parameter of spokenFor ? [] : spec.removed) {
      idle.push({ parameter, depth });
      if (!holdersByOrigin.has(parameter.origin)) holdersByOrigin.set(parameter.origin, idle);
    }
  }
  for (const parameter of builtins) open(parameter, 0, []);
  return { slots, idle };
}

function variableOf({ settings: { env }, kind, name, key }: Parameter, prefix: string): string | undefined {
  if (env !== undefined || kind === "argument") return env || undefined;
  const words = dashCase(name.length > 1 ? name : key).replace(/\W/g, "_");
  return `${prefix.replace(/_$/, "")}_${words.toUpperCase()}`;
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
  for (const [flag, { slot }] of parents ?? []) if (!isLong(flag)) give(flag, wanting.get(slot.parameter.origin));
  for (const slot of wanting.values()) {
    const letters = slot.parameter.name.match(/[a-z]/gi) ?? [];
    give(
      letters.map((letter) => `-${letter}`).find((flag) => !flags.has(flag)),
      slot,
    );
  }
}

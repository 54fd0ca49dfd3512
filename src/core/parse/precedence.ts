// The rule for which value wins. Each source that has a value for an option makes an `Offer`, and the offer with the
// highest rank wins. See docs/inheritance.md.

import type { RootSettings } from "../model/declared/settings.js";
import type { Route } from "../model/routes/route.js";
import { isOldVariable, type Slot, sameOptionAbove } from "../model/routes/slot.js";
import { collects } from "../model/specs/spec.js";
import type { ParsedArgs } from "./parsed-args.js";
import type { Surroundings } from "./paths.js";
import { copiesFor, type RawValue, splitValue } from "./raw-value.js";
import type { Offer } from "./resolved-value.js";

/** Leaves room between two kinds of source for any number of sections and of nested calls. */
const GAP = 2 ** 40;
const CONFIG = GAP;
const ENV_FILE = 2 * GAP;
const ENV = 3 * GAP;
const COMMAND_LINE = 4 * GAP;
/** More levels than a config file can nest. */
const MAX_SECTION_DEPTH = 1000;
/** The distance between two layered config files. Every section of a later file outranks all of an earlier file. */
const LAYER = 2 ** 24;

/**
 * @param depth How many callers the command has. A value that a caller passes outranks all that the caller received.
 */
export function rankOf(
  { source, file, isPassed }: Partial<Pick<RawValue, "file" | "isPassed">> & { source?: string },
  depth = 0,
): number {
  if (source === "config") return CONFIG;
  if (source === "env") return file ? ENV_FILE : ENV;
  return COMMAND_LINE + (isPassed ? depth : 0);
}

/** Creates the offer of a config section. An inner section outranks the sections around it. */
export function sectionOffer(rawValues: RawValue[], section: readonly string[], layer: number): Offer {
  return { givens: rawValues, rank: CONFIG + layer * LAYER + section.length, section };
}

/**
 * Ranks a caller's value for a callee. A config section that the callee is not in outranks the sections that it is in.
 */
export function asSeenFrom<Ranked extends Pick<Offer, "rank" | "section">>({ path }: Route, value: Ranked): Ranked {
  const { section, rank } = value;
  if (!section) return value;
  const isInside = section.every((name, at) => name === path[at + 1]);
  return { ...value, rank: isInside ? rank - (rank % LAYER) + section.length : rank + MAX_SECTION_DEPTH };
}

/** The sources of one command's values. */
export class Sources {
  /** The offers of the config files, by slot index, once the files have been read. */
  config: readonly (Offer | undefined)[] | undefined;
  /** The config files that apply, the lowest layer first. */
  configFiles: readonly string[] = [];
  // Both caches make a handler's correction last, and a converter run only once, when the values are resolved again.
  private fromEnv: Map<Slot, Offer | undefined> | undefined;
  private fromParents: Map<Slot, { readonly original: Offer; readonly copy: Offer }> | undefined;

  constructor(
    private readonly args: ParsedArgs,
    private readonly surroundings: Surroundings,
  ) {}

  /** Returns the winning offer. For an option with a single value, only the last occurrence is kept. */
  winner(slot: Slot): Offer | undefined {
    const { parameter } = slot;
    const offer = this.best(slot);
    if (!offer || offer.givens.length === 1 || collects(parameter) || parameter.settings.type === "count") return offer;
    const stacks = parameter.builtin === "config" && isLayered(this.args.route.program);
    return { ...offer, givens: stacks ? sinceLastNegation(offer.givens) : offer.givens.slice(-1) };
  }

  private best(slot: Slot): Offer | undefined {
    const { inherited } = this.args;
    const rawValues = this.args.typed.get(slot.parameter.origin);
    const typed = rawValues?.[0] && withoutDropped({ givens: rawValues, rank: rankOf(rawValues[0], inherited?.depth) });
    const flowing = slot.above && withoutDropped(this.fromParent(slot, slot.above));
    if (typed) return flowing && isTypedLater(flowing, typed, slot) ? flowing : typed;
    const own =
      (slot.env ? withoutDropped(this.variable(slot, slot.env)) : undefined) ??
      withoutDropped(this.config?.[slot.index]);
    if (!flowing && !inherited) return own;
    const fromCaller = withoutDropped(inherited?.offers.get(slot.parameter.origin));
    // Within one source, the command's own value replaces the value that flows in. But an option inherited from one
    // base has the same value in caller and callee, unless a group has given the option another variable.
    const isOneValue = fromCaller?.isCallers && !slot.hasGroupEnv;
    return isOneValue ? higher(higher(fromCaller, own), flowing) : higher(higher(own, fromCaller), flowing);
  }

  /** Returns a copy of the best offer for the same option in a parent. */
  private fromParent(slot: Slot, above: Slot): Offer | undefined {
    const original = this.best(above);
    if (!original) return undefined;
    this.fromParents ??= new Map();
    const known = this.fromParents.get(slot);
    if (known && known.original.givens[0] === original.givens[0]) return known.copy;
    const copy = { ...original, givens: copiesFor(slot.parameter, original.givens), from: above };
    this.fromParents.set(slot, { original, copy });
    return copy;
  }

  private variable(slot: Slot, env: string): Offer | undefined {
    this.fromEnv ??= new Map();
    const offer =
      this.fromEnv.get(slot) ?? [env, ...(slot.moreEnv ?? [])].map((name) => this.read(slot, name)).reduce(higher);
    this.fromEnv.set(slot, offer);
    return offer;
  }

  private read(slot: Slot, name: string): Offer | undefined {
    const { env, envFile } = this.surroundings;
    const text = env[name];
    if (!text || typeof text !== "string") return undefined;
    const file = envFile?.variables.get(name) === text ? envFile.file : undefined;
    const raw: RawValue = { text, source: "env", where: name, at: -1, file };
    if (isOldVariable(name, slot, this.args.route.program.envPrefix)) raw.replacement = slot.env;
    return { givens: splitValue(slot.parameter, raw), rank: rankOf(raw) };
  }
}

export function isLayered({ config }: RootSettings): boolean {
  return typeof config === "object" && config.layered === true;
}

/** Returns the occurrences that follow an option's last `--no-` flag, or that flag if it comes last. */
export function sinceLastNegation(rawValues: readonly RawValue[]): RawValue[] {
  return rawValues.slice(Math.min(rawValues.findLastIndex((raw) => raw.negated) + 1, rawValues.length - 1));
}

/** Returns the offer with the higher rank, or the first if the ranks are equal. */
function higher(first: Offer | undefined, second: Offer | undefined): Offer | undefined {
  return !first || (second && second.rank > first.rank) ? second : first;
}

/**
 * A command and its grandparent may inherit an option that the group between them has redeclared. A value typed for the
 * grandparent then looks like the command's own, although the value typed for the group is later and should win.
 */
function isTypedLater(flowing: Offer, typed: Offer, slot: Slot): boolean {
  const isSharedWithAbove = ({ parameter }: Slot) => parameter.origin === slot.parameter.origin;
  const [flowingAt, typedAt] = [flowing, typed].map(({ givens: rawValues }) => (rawValues.at(-1) as RawValue).at) as [
    number,
    number,
  ];
  return flowing.rank === typed.rank && flowingAt > typedAt && sameOptionAbove(slot).slice(1).some(isSharedWithAbove);
}

/** Returns an offer without the values that a handler has dropped. */
function withoutDropped(offer: Offer | undefined): Offer | undefined {
  if (!offer?.givens.some((raw) => raw.dropped)) return offer;
  const rawValues = offer.givens.filter((raw) => !raw.dropped);
  return rawValues.length ? { ...offer, givens: rawValues } : undefined;
}

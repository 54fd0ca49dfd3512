// Which value wins. Every source that speaks for an option makes an offer, and the offer of the highest rank is taken.

import type { Route } from "../model/routes/route.js";
import { type Slot, sameOptionAbove } from "../model/routes/slot.js";
import { collects } from "../model/specs/spec.js";
import type { ParsedArgs } from "./parsed-args.js";
import type { Surroundings } from "./paths.js";
import { copiesFor, pieces, type RawValue } from "./raw-value.js";
import type { Offer } from "./resolved-value.js";

/** Leaves room between two kinds of source for any number of sections and of nested calls. */
const GAP = 2 ** 40;
const CONFIG = GAP;
const ENV_FILE = 2 * GAP;
const ENV = 3 * GAP;
const COMMAND_LINE = 4 * GAP;
/** More than a config file can nest. */
const DEEPEST_SECTION = 1000;

/** @param depth How many callers the command has. What a caller passes outranks all that it was given itself. */
export function rankOf(
  { source, file, isPassed }: Partial<Pick<RawValue, "file" | "isPassed">> & { source?: string },
  depth = 0,
): number {
  if (source === "config") return CONFIG;
  if (source === "env") return file ? ENV_FILE : ENV;
  return COMMAND_LINE + (isPassed ? depth : 0);
}

/** An inner section of a config file outranks those around it. */
export function sectionOffer(givens: RawValue[], section: readonly string[]): Offer {
  return { givens, rank: CONFIG + section.length, section };
}

/** A caller's value as it ranks for a callee. A section that the callee is not in outranks the sections that it is in. */
export function asSeenFrom<Ranked extends Pick<Offer, "rank" | "section">>({ path }: Route, value: Ranked): Ranked {
  const { section, rank } = value;
  if (!section) return value;
  const isInside = section.every((name, at) => name === path[at + 1]);
  return { ...value, rank: isInside ? CONFIG + section.length : rank + DEEPEST_SECTION };
}

/** The sources of one command's values. */
export class Sources {
  /** What the config file says, by slot index, once it has been read. */
  config: readonly (Offer | undefined)[] | undefined;
  // Both are kept so that a handler's correction lasts, and a converter runs once, when the values are resolved again.
  private fromEnv: Map<Slot, Offer | undefined> | undefined;
  private fromParents: Map<Slot, { readonly original: Offer; readonly copy: Offer }> | undefined;

  constructor(
    private readonly line: ParsedArgs,
    private readonly surroundings: Surroundings,
  ) {}

  /** The winning offer. Of a single value, only the last occurrence counts. */
  winner(slot: Slot): Offer | undefined {
    const { parameter } = slot;
    const offer = this.best(slot);
    if (!offer || offer.givens.length === 1 || collects(parameter) || parameter.settings.type === "count") return offer;
    return { ...offer, givens: offer.givens.slice(-1) };
  }

  private best(slot: Slot): Offer | undefined {
    const { inherited } = this.line;
    const givens = this.line.typed.get(slot.parameter.origin);
    const typed = givens?.[0] && kept({ givens, rank: rankOf(givens[0], inherited?.depth) });
    const flowing = slot.above && kept(this.fromParent(slot, slot.above));
    if (typed) return flowing && isTypedLater(flowing, typed, slot) ? flowing : typed;
    const own = (slot.env ? kept(this.variable(slot, slot.env)) : undefined) ?? kept(this.config?.[slot.index]);
    if (!flowing && !inherited) return own;
    const called = kept(inherited?.offers.get(slot.parameter.origin));
    // Within one source, the command's own value replaces what flows. But a base's option has one value for both
    // commands, unless a group has given it another variable.
    const isOneValue = called?.isCallers && !slot.moreEnv?.length;
    return isOneValue ? higher(higher(called, own), flowing) : higher(higher(own, called), flowing);
  }

  /** What was given for the same option of a parent. */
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

  private read({ parameter }: Slot, name: string): Offer | undefined {
    const { env, envFile } = this.surroundings;
    const text = env[name];
    if (!text || typeof text !== "string") return undefined;
    const file = envFile?.variables.get(name) === text ? envFile.file : undefined;
    const given: RawValue = { text, source: "env", where: name, at: -1, file };
    return { givens: pieces(parameter, given), rank: rankOf(given) };
  }
}

/** Of two offers of one rank, the first wins. */
function higher(first: Offer | undefined, second: Offer | undefined): Offer | undefined {
  return !first || (second && second.rank > first.rank) ? second : first;
}

/**
 * A command and its grandparent may inherit an option which the group between them has declared again. What was typed
 * for the grandparent then looks like the command's own, but is older than what was typed for the group.
 */
function isTypedLater(flowing: Offer, typed: Offer, slot: Slot): boolean {
  const isSharedWithAbove = ({ parameter }: Slot) => parameter.origin === slot.parameter.origin;
  const [theirs, ours] = [flowing, typed].map(({ givens }) => (givens.at(-1) as RawValue).at) as [number, number];
  return flowing.rank === typed.rank && theirs > ours && sameOptionAbove(slot).slice(1).some(isSharedWithAbove);
}

/** An offer without the values that a handler has dropped. */
function kept(offer: Offer | undefined): Offer | undefined {
  if (!offer?.givens.some((given) => given.dropped)) return offer;
  const givens = offer.givens.filter((given) => !given.dropped);
  return givens.length ? { ...offer, givens } : undefined;
}

// Which value wins. Every source that speaks for an option makes an offer, and the offer of the highest rank is taken.

import { type Slot, sameOptionAbove } from "../model/routes/slots.js";
import { collects } from "../model/specs/spec.js";
import { copiesFor, type Given, pieces } from "./given.js";
import type { Line } from "./line.js";
import type { Surroundings } from "./paths.js";

/** The values that one source has for one option. */
export interface Offer {
  readonly givens: Given[];
  /** Offers of one rank are from one source, as far as conflicts go. */
  readonly rank: number;
  /** For a config file, the names of the command whose section this is. The top of the file has none. */
  readonly section?: readonly string[];
  /** The parent's slot that it has flowed down from. */
  readonly from?: Slot;
}

/** Leaves room between two kinds of source for any number of sections and of nested calls. */
const GAP = 2 ** 40;
const CONFIG = GAP;
const ENV_FILE = 2 * GAP;
const ENV = 3 * GAP;
const COMMAND_LINE = 4 * GAP;

export function rankOf({ source, file }: Given): number {
  if (source === "config") return CONFIG;
  if (source === "env") return file ? ENV_FILE : ENV;
  return COMMAND_LINE;
}

/** An inner section of a config file outranks those around it. */
export function sectionOffer(givens: Given[], section: readonly string[]): Offer {
  return { givens, rank: CONFIG + section.length, section };
}

/** The sources of one command's values. */
export class Sources {
  /** What the config file says, by slot index, once it has been read. */
  config: readonly (Offer | undefined)[] | undefined;
  // Both are kept so that a handler's correction lasts, and a converter runs once, when the values are resolved again.
  private fromEnv: Map<Slot, Offer | undefined> | undefined;
  private fromParents: Map<Slot, { readonly original: Offer; readonly copy: Offer }> | undefined;

  constructor(
    private readonly line: Line,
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
    const givens = this.line.typed.get(slot.parameter.origin);
    const typed = givens?.[0] && kept({ givens, rank: rankOf(givens[0]) });
    const flowing = kept(this.fromParent(slot));
    if (typed) return flowing && isTypedLater(flowing, typed, slot) ? flowing : typed;
    return higher(kept(this.variable(slot)) ?? kept(this.config?.[slot.index]), flowing);
  }

  /** What was given for the same option of a parent. */
  private fromParent(slot: Slot): Offer | undefined {
    const original = slot.above && this.best(slot.above);
    if (!original) return undefined;
    this.fromParents ??= new Map();
    const known = this.fromParents.get(slot);
    if (known && known.original.givens[0] === original.givens[0]) return known.copy;
    const copy = { ...original, givens: copiesFor(slot.parameter, original.givens), from: slot.above };
    this.fromParents.set(slot, { original, copy });
    return copy;
  }

  private variable(slot: Slot): Offer | undefined {
    if (!slot.env) return undefined;
    this.fromEnv ??= new Map();
    const offer =
      this.fromEnv.get(slot) ?? [slot.env, ...(slot.moreEnv ?? [])].map((name) => this.read(slot, name)).reduce(higher);
    this.fromEnv.set(slot, offer);
    return offer;
  }

  private read({ parameter }: Slot, name: string): Offer | undefined {
    const { env, envFile } = this.surroundings;
    const text = env[name];
    if (!text || typeof text !== "string") return undefined;
    const file = envFile?.variables.get(name) === text ? envFile.file : undefined;
    const given: Given = { text, source: "env", where: name, at: -1, file };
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
  const [theirs, ours] = [flowing, typed].map(({ givens }) => (givens.at(-1) as Given).at) as [number, number];
  return flowing.rank === typed.rank && theirs > ours && sameOptionAbove(slot).slice(1).some(isSharedWithAbove);
}

/** An offer without the values that a handler has dropped. */
function kept(offer: Offer | undefined): Offer | undefined {
  if (!offer?.givens.some((given) => given.dropped)) return offer;
  const givens = offer.givens.filter((given) => !given.dropped);
  return givens.length ? { ...offer, givens } : undefined;
}

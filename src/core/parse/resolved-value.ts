import type { Source } from "../errors/index.js";
import type { Default } from "../model/options/settings.js";
import type { Slot } from "../model/routes/slot.js";
import { absentValue } from "../model/specs/defaults.js";
import { hasRange, isOutside } from "../model/specs/range.js";
import { collects, type Parameter } from "../model/specs/spec.js";
import { type ParseIssue, Refusal } from "./issue.js";
import type { RawValue } from "./raw-value.js";

/** The values that one source has for one option. */
export interface Offer {
  readonly givens: RawValue[];
  /** Offers of one rank are from one source, as far as conflicts go. */
  readonly rank: number;
  /** For a config file, the names of the command whose section this is. The top of the file has none. */
  readonly section?: readonly string[];
  /** The parent's slot that it has flowed down from. */
  readonly from?: Slot;
  /** Whether a caller has handed it on for an option that both commands inherit from one base. */
  readonly isCallers?: boolean;
}

/** A value that one option gives another. */
export interface Effect {
  readonly target: Slot;
  /** What the target's value becomes. It has the source and the rank of the option that gives it. */
  readonly outcome: ResolvedValue & { readonly rank: number; readonly impliedBy: Slot };
  /** Where on the line that option was typed. */
  readonly at: number;
}

/** How one slot was settled. It has the facts of the winning offer, if there was one. */
export interface ResolvedValue extends Partial<Offer> {
  readonly value: unknown;
  readonly source: Source | undefined;
  /** Set if the value is a default. */
  readonly default?: Default;
  /** The option whose `implies` or `forces` gave the value. */
  readonly impliedBy?: Slot;
  readonly isForced?: boolean;
  readonly faults?: readonly ParseIssue[];
  /** Whether it is required, and nothing gave a value. */
  readonly missing?: boolean;
}

/** Makes one value of a slot's occurrences. */
export function combine(
  slot: Slot,
  offer: Offer,
  convert: (parameter: Parameter, given: RawValue) => unknown,
): ResolvedValue {
  const { parameter } = slot;
  const { givens } = offer;
  const ranged = hasRange(parameter.settings);
  const source: Source | undefined = givens[0]?.source;
  let value = absentValue(parameter);
  let faults: ParseIssue[] | undefined;
  for (const given of givens) {
    if (given.empty) continue;
    let item = convert(parameter, given);
    if (ranged && isOutOfRange(parameter, given, item, value, givens)) item = new Refusal("range");
    if (item instanceof Refusal) {
      faults ??= [];
      // Only a handler that resumes sees more than the first. It gets a long list's in a few rounds.
      if (faults.push({ code: "invalid-value", slot, given, refusal: item }) > Math.max(givens.length / 32, 1000))
        break;
    } else value = add(parameter, value, given, item);
  }
  return { ...offer, value, source, faults };
}

/** A count is judged by its total. What a bare or negated flag stands for is the author's own. */
function isOutOfRange(
  parameter: Parameter,
  given: RawValue,
  item: unknown,
  sum: unknown,
  all: readonly RawValue[],
): boolean {
  const { settings } = parameter;
  if (settings.type !== "count") return given.text !== undefined && isOutside(settings, item);
  return given === all.at(-1) && !given.negated && isOutside(settings, add(parameter, sum, given, item));
}

function add(parameter: Parameter, sum: unknown, given: RawValue, item: unknown): unknown {
  const { type } = parameter.settings;
  if (given.negated && (type === "count" || collects(parameter))) return absentValue(parameter);
  if (type === "count") return item ?? (sum as number) + 1;
  if (type === "pairs") {
    if (given.text === undefined) return Object.assign(sum as object, item);
    const [key, text] = item as [string, string];
    (sum as Record<string, string>)[key] = text;
    return sum;
  }
  if (!parameter.list) return item;
  (sum as unknown[]).push(item);
  return sum;
}

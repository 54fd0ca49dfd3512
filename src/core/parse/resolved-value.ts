import type { Source } from "../errors/index.js";
import type { Default } from "../model/options/settings.js";
import type { Slot } from "../model/routes/slot.js";
import { absentValue } from "../model/specs/defaults.js";
import { hasRange, isOutside } from "../model/specs/range.js";
import { collects, type Holder, type Parameter } from "../model/specs/spec.js";
import { ConversionFailure, type ParseIssue } from "./issue.js";
import type { RawValue } from "./raw-value.js";

/** The values that one source has for one option. */
export interface Offer {
  /** The raw values, one for each occurrence or list item. */
  readonly givens: RawValue[];
  /** The source's precedence. When conflicts are checked, offers with the same rank count as one source. */
  readonly rank: number;
  /** For a config file, the path of the command whose section holds the values. It is empty for the top level. */
  readonly section?: readonly string[];
  /** The parent's slot that the values have flowed down from. */
  readonly from?: Slot;
  /** Whether a caller passed the offer on, for an option that both commands inherit from one base. */
  readonly isCallers?: boolean;
}

/** A value that one option implies or forces for another. */
export interface Effect {
  readonly target: Slot;
  /** The target's new value. It has the source and the rank of the option that implies or forces it. */
  readonly outcome: ResolvedValue & { readonly rank: number; readonly impliedBy: Slot };
  /** The position on the command line of the option that implies or forces the value. */
  readonly at: number;
}

/** The final value of one slot, with the properties of the winning offer if there was one. */
export interface ResolvedValue extends Partial<Offer> {
  readonly value: unknown;
  readonly source: Source | undefined;
  /** Set if the value is a default. */
  readonly default?: Default;
  /** For a computed default: the command whose `defaultFrom` computes it. */
  readonly computedBy?: Holder;
  /** The option whose `implies` or `forces` set the value. */
  readonly impliedBy?: Slot;
  readonly isForced?: boolean;
  /** An issue for each raw value that could not be converted. */
  readonly faults?: readonly ParseIssue[];
  /** Whether the parameter is required and has no value. */
  readonly missing?: boolean;
}

/** Converts the raw values of an offer, and combines them into the slot's value. */
export function combine(
  slot: Slot,
  offer: Offer,
  convert: (parameter: Parameter, raw: RawValue) => unknown,
): ResolvedValue {
  const { parameter } = slot;
  const { givens: rawValues } = offer;
  const ranged = hasRange(parameter.settings);
  const source: Source | undefined = rawValues[0]?.source;
  let value = absentValue(parameter);
  let issues: ParseIssue[] | undefined;
  for (const raw of rawValues) {
    if (raw.empty) continue;
    let item = convert(parameter, raw);
    if (ranged && isOutOfRange(parameter, raw, item, value, rawValues)) item = new ConversionFailure("range");
    if (item instanceof ConversionFailure) {
      issues ??= [];
      // Only a handler that resumes sees more than the first issue. The limit grows with the list, so that such a
      // handler gets through a long list in a few rounds.
      if (
        issues.push({ code: "invalid-value", slot, given: raw, refusal: item }) > Math.max(rawValues.length / 32, 1000)
      )
        break;
    } else value = add(parameter, value, raw, item);
  }
  // With `...offer` in this literal, Node 20 parses a command line four times more slowly.
  const { rank, section, from, isCallers } = offer;
  return { givens: rawValues, rank, section, from, isCallers, value, source, faults: issues };
}

/** A count is checked by its total. The value of a bare or negated flag comes from the author, so it is not checked. */
function isOutOfRange(
  parameter: Parameter,
  raw: RawValue,
  item: unknown,
  sum: unknown,
  all: readonly RawValue[],
): boolean {
  const { settings } = parameter;
  if (settings.type !== "count") return raw.text !== undefined && isOutside(settings, item);
  return raw === all.at(-1) && !raw.negated && isOutside(settings, add(parameter, sum, raw, item));
}

function add(parameter: Parameter, sum: unknown, raw: RawValue, item: unknown): unknown {
  const { type } = parameter.settings;
  if (raw.negated && (type === "count" || collects(parameter))) return absentValue(parameter);
  if (type === "count") return item ?? (sum as number) + 1;
  if (type === "pairs") {
    if (raw.text === undefined) return Object.assign(sum as object, item);
    const [key, text] = item as [string, string];
    (sum as Record<string, string>)[key] = text;
    return sum;
  }
  if (!parameter.list) return item;
  (sum as unknown[]).push(item);
  return sum;
}

import type { Source } from "../errors/index.js";
import type { Slot } from "../model/routes/slots.js";
import { absentValue } from "../model/specs/defaults.js";
import { hasRange, isOutside } from "../model/specs/range.js";
import { collects, type Parameter } from "../model/specs/spec.js";
import { type Fault, Refusal } from "./fault.js";
import type { Given } from "./given.js";
import type { Offer } from "./precedence.js";

/** How one slot was settled. */
export interface Outcome {
  readonly value: unknown;
  readonly source: Source | undefined;
  /** What the winning source gave. A default has none. */
  readonly givens?: readonly Given[];
  /** The parent's slot that those have flowed down from. */
  readonly from?: Slot;
  /** How high that source stands. A default has no rank. */
  readonly rank?: number;
  /** The option whose `implies` or `forces` gave the value. */
  readonly impliedBy?: Slot;
  readonly isForced?: boolean;
  readonly faults?: readonly Fault[];
  /** Whether it is required, and nothing gave a value. */
  readonly missing?: boolean;
}

/** Makes one value of a slot's occurrences. */
export function combine(
  slot: Slot,
  { givens, rank, from }: Offer,
  convert: (parameter: Parameter, given: Given) => unknown,
): Outcome {
  const { parameter } = slot;
  const ranged = hasRange(parameter.settings);
  const source: Source | undefined = givens[0]?.source;
  let value = absentValue(parameter);
  let faults: Fault[] | undefined;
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
  return { value, source, givens, rank, from, faults };
}

/** A count is judged by its total. What a bare or negated flag stands for is the author's own. */
function isOutOfRange(parameter: Parameter, given: Given, item: unknown, sum: unknown, all: readonly Given[]): boolean {
  const { settings } = parameter;
  if (settings.type !== "count") return given.text !== undefined && isOutside(settings, item);
  return given === all.at(-1) && !given.negated && isOutside(settings, add(parameter, sum, given, item));
}

function add(parameter: Parameter, sum: unknown, given: Given, item: unknown): unknown {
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

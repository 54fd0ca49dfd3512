import type { Default } from "../model/options/settings.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import type { Holder } from "../model/specs/spec.js";
import type { Effect, Offer, ResolvedValue } from "./resolved-value.js";

/** One option's value on its way from a command to those that it invokes or needs. */
export interface Flow {
  /** The last command that had the option, and the option's slot in that command. */
  readonly route: Route;
  readonly slot: Slot;
  /** Every command that the value has passed through as this option. */
  readonly holders: readonly Holder[];
  /** The value, and the rank of its source. */
  readonly outcome: ResolvedValue & { readonly rank: number };
}

/** What a command receives from its caller. `inherit` creates it, in a file that a plain run does not load. */
export interface Inherited {
  /** How many callers the command has. */
  readonly depth: number;
  /** The highest-ranking value that has flowed to each option, keyed by the parameter's `origin`. */
  readonly offers: ReadonlyMap<object, Offer>;
  /** The slots that receive each flow. A flow with no slots only passes through this command. */
  readonly targets: ReadonlyMap<Flow, readonly Slot[]>;
  /** Returns the values that the caller's options imply or force, given this command's values so far. */
  effects(resolvedValues: readonly ResolvedValue[]): Effect[];
  /** Returns the caller's default for a slot, if that default replaces the slot's own. */
  defaultFor(slot: Slot, own: Default): Default | undefined;
}

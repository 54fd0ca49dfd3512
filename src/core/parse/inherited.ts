import type { Default } from "../model/options/settings.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import type { Holder } from "../model/specs/spec.js";
import type { Effect, Offer, ResolvedValue } from "./resolved-value.js";

/** One option's value on its way from a command to those that it invokes or needs. */
export interface Flow {
  /** The command that last had the option, and its slot there. */
  readonly route: Route;
  readonly slot: Slot;
  /** Every command that the value has passed through as this option. */
  readonly holders: readonly Holder[];
  readonly outcome: ResolvedValue & { readonly rank: number };
}

/** What a command gets from its caller. `inherit` makes it, in a file that a plain run does not load. */
export interface Inherited {
  /** How many callers the command has. */
  readonly depth: number;
  /** The best value that has flowed to each option, by origin. */
  readonly offers: ReadonlyMap<object, Offer>;
  /** The slots that hold each flow's option. A flow without any only passes through. */
  readonly targets: ReadonlyMap<Flow, readonly Slot[]>;
  /** What the caller's options imply or force, given this command's values so far. */
  effects(outcomes: readonly ResolvedValue[]): Effect[];
  /** The caller's default for a slot, if that replaces the slot's own. */
  defaultFor(slot: Slot, own: Default): Default | undefined;
}

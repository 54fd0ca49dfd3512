// How values reach a command that is invoked, needed as a prerequisite, or called as a tool. See docs/inheritance.md.

import { depthOf } from "../../model/instances/positions.js";
import { isKeptApart, isSameKind, isSameOption, typeNameOf } from "../../model/options/identity.js";
import { beatsDefault, type Default } from "../../model/options/settings.js";
import type { Route } from "../../model/routes/route.js";
import { type Slot, sameOptionAbove } from "../../model/routes/slot.js";
import { deepCopy, isEqual } from "../../model/specs/defaults.js";
import { type Holder, labelOf, type Parameter } from "../../model/specs/spec.js";
import type { Flow, Inherited } from "../../parse/inherited.js";
import type { ParsedArgs } from "../../parse/parsed-args.js";
import { asSeenFrom, Sources } from "../../parse/precedence.js";
import { copiesFor, type RawValue, textOf } from "../../parse/raw-value.js";
import type { Offer, ResolvedValue } from "../../parse/resolved-value.js";
import { rankOfValue } from "../older-releases.js";
import { expectedFor, finalRawValues, isSupplied } from "./final-values.js";

/** The values of the calling command. */
export interface CallerValues {
  /** The caller's parsed command line. */
  readonly line: ParsedArgs;
  /** The caller's resolved values, by slot index. An MCP server has none. */
  readonly outcomes?: readonly (ResolvedValue | undefined)[];
}

export type Relation = "invokes" | "needs" | "serves";

/** Attaches to `args` the values that flow from the caller. The values that `args` already has take precedence. */
export function inherit(args: ParsedArgs, caller: CallerValues, relation: Relation): ParsedArgs {
  const { route } = args;
  const hasOwnConfig = namesOtherConfig(args, caller);
  const flows = flowsFrom(caller)
    .filter(({ outcome: resolved }) => !hasOwnConfig || resolved.source !== "config")
    .map((flow) => ({ ...flow, outcome: asSeenFrom(route, flow.outcome) }));
  const targets = new Map(flows.map((flow) => [flow, targetsOf(flow, route, caller.line.route)]));
  const offers = new Map<object, Offer>();
  for (const flow of flows) {
    const { givens: rawValues, rank, section } = flow.outcome;
    const same = targets.get(flow) as Slot[];
    for (const { parameter } of rawValues ? (same.length ? same : targetsByFlag(flow, route, caller, relation)) : []) {
      if (rank <= (offers.get(parameter.origin)?.rank ?? 0)) continue;
      // A value that is matched by its flag was not typed for this option, so it has no position on the line.
      const copies = rawValuesFor(parameter, flow, relation)?.map((raw) => (same.length ? raw : { ...raw, at: -1 }));
      if (copies)
        offers.set(parameter.origin, {
          givens: copies,
          rank,
          section,
          isCallers: parameter.origin === flow.slot.parameter.origin,
        });
    }
  }
  args.inherited = {
    depth: (caller.line.inherited?.depth ?? 0) + 1,
    offers,
    targets,
    effects: (resolvedValues) => effectsOf(targets, resolvedValues),
    defaultFor: (slot, own) => (relation === "invokes" ? callersDefault(slot, own, caller) : undefined),
  };
  return args;
}

/** Marks the values in `args` as passed by code or by an MCP client, which ranks them above the command line. */
export function markPassed(args: ParsedArgs): ParsedArgs {
  for (const rawValues of args.typed.values()) for (const raw of rawValues) raw.isPassed = true;
  return args;
}

/** Returns the values that a command passes on: its own, those that only pass through it, and then its parents'. */
export function flowsFrom({ line: args, outcomes: resolvedValues = unconvertedValuesOf(args) }: CallerValues): Flow[] {
  const { route } = args;
  const received = [...(args.inherited?.targets ?? [])];
  const own = new Map<Slot, Flow>();
  for (const slot of route.slots) {
    const resolved =
      slot.parameter.builtin === "config" ? unconvertedValuesOf(args)[slot.index] : resolvedValues[slot.index];
    if (slot.parameter.kind !== "option" || !resolved || resolved.faults || !(resolved.givens || resolved.impliedBy))
      continue;
    const earlier = received.flatMap(([flow, slots]) => (slots.includes(slot) ? flow.holders : []));
    const holders = [...sameOptionAbove(slot).flatMap((above) => above.holders), ...earlier];
    const rank = rankOfValue(resolved);
    own.set(slot, { slot, route, holders: unique(holders), outcome: { ...resolved, rank } });
  }
  const passing = received.filter(([flow, slots]) => !slots.length && stillApplies(flow, received, resolvedValues));
  const isParents = ({ slot }: Flow) => slot.depth < depthOf(route.trail);
  const flows = [...own.values()];
  return [...flows.filter((flow) => !isParents(flow)), ...passing.map(([flow]) => flow), ...flows.filter(isParents)];
}

/** Returns the raw values that were typed for each slot or that flowed to it, without converting them. */
function unconvertedValuesOf(args: ParsedArgs): (ResolvedValue | undefined)[] {
  const sources = new Sources(args, { env: {}, cwd: "" });
  return args.route.slots.map((slot) => {
    const offer = sources.winner(slot);
    return offer && { ...offer, value: undefined, source: offer.givens[0]?.source };
  });
}

function unique(holders: readonly Holder[]): Holder[] {
  return [...new Map(holders.map((holder) => [holder.parameter.origin, holder])).values()];
}

/** Returns the slots of a command that hold the same option as a flow. */
function targetsOf(flow: Flow, route: Route, caller: Route): Slot[] {
  const { origin } = flow.slot.parameter;
  const exact = route.slotOf(flow.slot.parameter);
  const isSame = (slot: Slot) => {
    // Values do not flow up to a parent that the caller has too, nor to a second option of one command.
    const isCallersParent = slot.depth < depthOf(route.trail) && route.trail[slot.depth] === caller.trail[slot.depth];
    if (isCallersParent || slot.depth === exact?.depth) return false;
    return slot.holders.some((holder) => flow.holders.some((source) => isSameOption(holder, source)));
  };
  return route.slots.filter((slot) => slot.parameter.origin === origin || isSame(slot));
}

/**
 * Matches a caller's value to a separate option by its flag. That happens in two cases: for a prerequisite, if the flag
 * was typed, and for an invoked command, if both options come from the same included set.
 */
function targetsByFlag(
  { slot, route: from, outcome: resolved }: Flow,
  route: Route,
  caller: CallerValues,
  relation: Relation,
): Slot[] {
  const callerOption = slot.parameter;
  const flag = route.flags.get(labelOf(callerOption));
  if (!flag || flag.negated || from !== caller.line.route || callerOption.builtin) return [];
  const calleeOption = flag.slot.parameter;
  if (!isSameKind(callerOption, calleeOption) || isKeptApart(callerOption, calleeOption)) return [];
  if (relation === "needs") return resolved.source === "argv" ? [flag.slot] : [];
  const isOfOneSet =
    callerOption.included &&
    calleeOption.included &&
    callerOption.declared?.decorator === calleeOption.declared?.decorator;
  return isOfOneSet && !from.slotOf(calleeOption) ? [flag.slot] : [];
}

/** Returns a flow's value as raw values for another command's option. */
function rawValuesFor(
  parameter: Parameter,
  { slot, outcome: resolved }: Flow,
  relation: Relation,
): RawValue[] | undefined {
  const { value, givens: rawValues = [] } = resolved;
  const [callerSettings, calleeSettings] = [slot.parameter.settings, parameter.settings];
  if (rawValues[0]?.final?.isFromCode && typeNameOf(callerSettings.type) === typeNameOf(calleeSettings.type)) {
    return isSupplied(parameter, value) ? finalRawValues(parameter, deepCopy(value)) : undefined;
  }
  // A converter runs once for a command and all that it invokes, but each task gets values of its own.
  const readsAlike = (["type", "choices", "min", "max", "split", "implied"] as const).every(
    (key) => callerSettings[key] === calleeSettings[key],
  );
  const isConverted = relation === "invokes" && readsAlike && !parameter.builtin;
  if (isConverted && !isSupplied(parameter, value)) return undefined;
  const final = isConverted ? { value: deepCopy(value), settings: calleeSettings } : undefined;
  return copiesFor(parameter, rawValues).map((raw) => ({ ...raw, final }));
}

/** Whether the callee has its own `--config` or `--no-config`, so that the caller's config file does not apply. */
function namesOtherConfig(args: ParsedArgs, caller: CallerValues): boolean {
  const slot = args.route.slots.find(({ parameter }) => parameter.builtin === "config");
  if (!slot || !args.typed.has(slot.parameter.origin)) return false;
  const own = unconvertedValuesOf(args)[slot.index]?.givens;
  const callers = unconvertedValuesOf(caller.line)[caller.line.route.slotOf(slot.parameter)?.index ?? -1];
  return own?.[0]?.isPassed === true || textOf(own) !== textOf(callers?.givens);
}

/** Returns the values that the caller's options imply or force for this command's options. */
function effectsOf(targets: Inherited["targets"], resolvedValues: readonly ResolvedValue[]) {
  return [...targets].flatMap(([flow, slots]) => {
    const { value, source, rank, section, impliedBy, isForced = false } = flow.outcome;
    if (!impliedBy || !stillApplies(flow, [...targets], resolvedValues)) return [];
    const fitting = slots.filter(({ parameter }) => !expectedFor(parameter, value));
    return fitting.map((target) => ({
      target,
      at: -1,
      outcome: { value: deepCopy(value), source, rank, section, impliedBy, isForced },
    }));
  });
}

/**
 * Whether an implied or forced value still applies. It stops at a command that has a different value for the option
 * that implied or forced it.
 */
function stillApplies(
  flow: Flow,
  received: readonly (readonly [Flow, readonly Slot[]])[],
  resolvedValues: readonly (ResolvedValue | undefined)[],
): boolean {
  const { impliedBy } = flow.outcome;
  const isCause = ({ parameter }: Holder) => parameter.origin === impliedBy?.parameter.origin;
  const [cause, slots = []] = received.find(([other]) => other !== flow && other.holders.some(isCause)) ?? [];
  if (!cause) return true;
  const keeps = ({ index }: Slot) => {
    const { givens: rawValues, value, rank } = resolvedValues[index] ?? {};
    if (cause.outcome.impliedBy) return !rawValues || isEqual(value, cause.outcome.value);
    return rank !== undefined && textOf(rawValues) === textOf(cause.outcome.givens);
  };
  return slots.slice(0, 1).every(keeps) && stillApplies(cause, received, resolvedValues);
}

/**
 * Returns the caller's default, if both commands inherit the option from one base and the callee can hold the value.
 */
function callersDefault(
  { parameter }: Slot,
  own: Default,
  { line: args, outcomes: resolvedValues }: CallerValues,
): Default | undefined {
  const slot = args.route.slotOf(parameter);
  const resolved = slot && resolvedValues?.[slot.index];
  if (!slot || !resolved || resolved.givens || resolved.impliedBy || parameter.kind !== "option") return undefined;
  const { value, default: callers = { value: () => value, changes: () => [] } } = resolved;
  if (value === null || !isSupplied(parameter, value) || expectedFor(parameter, value)) return undefined;
  const agrees = isEqual(callers.value(false), own.value(false));
  return agrees || beatsDefault(callers, slot, own)
    ? { ...callers, value: (compute) => (compute ? deepCopy(value) : callers.value(false)) }
    : undefined;
}

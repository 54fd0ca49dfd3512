// How values reach a command that is invoked, needed as a prerequisite, or called as a tool.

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
import { finalRawValues, isSomething, wantedFor } from "./final-values.js";

/** The command whose values flow. An MCP server has a line, but no outcomes. */
export interface CallerValues {
  readonly line: ParsedArgs;
  readonly outcomes?: readonly (ResolvedValue | undefined)[];
}

export type Relation = "invokes" | "needs" | "serves";

/** Gives a line the values that flow to it. Those that it has already are its own, and win. */
export function inherit(line: ParsedArgs, caller: CallerValues, relation: Relation): ParsedArgs {
  const { route } = line;
  const hasOwnConfig = namesOtherConfig(line, caller);
  const flows = flowsFrom(caller)
    .filter(({ outcome }) => !hasOwnConfig || outcome.source !== "config")
    .map((flow) => ({ ...flow, outcome: asSeenFrom(route, flow.outcome) }));
  const targets = new Map(flows.map((flow) => [flow, targetsOf(flow, route, caller.line.route)]));
  const offers = new Map<object, Offer>();
  for (const flow of flows) {
    const { givens, rank, section } = flow.outcome;
    const same = targets.get(flow) as Slot[];
    for (const { parameter } of givens ? (same.length ? same : byFlag(flow, route, caller, relation)) : []) {
      if (rank <= (offers.get(parameter.origin)?.rank ?? 0)) continue;
      // A value that goes by its flag was not typed for this option, so it has no place on the line.
      const copies = givensFor(parameter, flow, relation)?.map((given) => (same.length ? given : { ...given, at: -1 }));
      if (copies)
        offers.set(parameter.origin, {
          givens: copies,
          rank,
          section,
          isCallers: parameter.origin === flow.slot.parameter.origin,
        });
    }
  }
  line.inherited = {
    depth: (caller.line.inherited?.depth ?? 0) + 1,
    offers,
    targets,
    effects: (outcomes) => effectsOf(targets, outcomes),
    defaultFor: (slot, own) => (relation === "invokes" ? callersDefault(slot, own, caller) : undefined),
  };
  return line;
}

/** Marks a line's own values as passed by code or by a tool's client, which ranks them above the command line. */
export function markPassed(line: ParsedArgs): ParsedArgs {
  for (const givens of line.typed.values()) for (const given of givens) given.isPassed = true;
  return line;
}

/** What a command hands on: its own values, those that only pass through it, and its parents', in that order. */
export function flowsFrom({ line, outcomes = typedOn(line) }: CallerValues): Flow[] {
  const { route } = line;
  const received = [...(line.inherited?.targets ?? [])];
  const own = new Map<Slot, Flow>();
  for (const slot of route.slots) {
    const outcome = slot.parameter.builtin === "config" ? typedOn(line)[slot.index] : outcomes[slot.index];
    if (slot.parameter.kind !== "option" || !outcome || outcome.faults || !(outcome.givens || outcome.impliedBy))
      continue;
    const earlier = received.flatMap(([flow, slots]) => (slots.includes(slot) ? flow.holders : []));
    const holders = [...sameOptionAbove(slot).flatMap((one) => one.holders), ...earlier];
    const rank = rankOfValue(outcome);
    own.set(slot, { slot, route, holders: unique(holders), outcome: { ...outcome, rank } });
  }
  const passing = received.filter(([flow, slots]) => !slots.length && holds(flow, received, outcomes));
  const isParents = ({ slot }: Flow) => slot.depth < depthOf(route.trail);
  const flows = [...own.values()];
  return [...flows.filter((flow) => !isParents(flow)), ...passing.map(([flow]) => flow), ...flows.filter(isParents)];
}

/** What was typed or has flowed for each slot of a line, without converting it. */
function typedOn(line: ParsedArgs): (ResolvedValue | undefined)[] {
  const sources = new Sources(line, { env: {}, cwd: "" });
  return line.route.slots.map((slot) => {
    const offer = sources.winner(slot);
    return offer && { ...offer, value: undefined, source: offer.givens[0]?.source };
  });
}

function unique(holders: readonly Holder[]): Holder[] {
  return [...new Map(holders.map((holder) => [holder.parameter.origin, holder])).values()];
}

/** The slots of a command that hold the same option as a flow. */
function targetsOf(flow: Flow, route: Route, caller: Route): Slot[] {
  const { origin } = flow.slot.parameter;
  const exact = route.slotOf(flow.slot.parameter);
  const isSame = (slot: Slot) => {
    // Values do not flow up to a parent that the caller has too, nor to a second option of one command.
    const isCallersParent = slot.depth < depthOf(route.trail) && route.trail[slot.depth] === caller.trail[slot.depth];
    if (isCallersParent || slot.depth === exact?.depth) return false;
    return slot.holders.some((holder) => flow.holders.some((theirs) => isSameOption(holder, theirs)));
  };
  return route.slots.filter((slot) => slot.parameter.origin === origin || isSame(slot));
}

/**
 * Two kinds of separate options get a caller's value by their flag: a prerequisite's, if the flag was typed, and an
 * invoked command's that is from the same set.
 */
function byFlag({ slot, route: from, outcome }: Flow, route: Route, caller: CallerValues, relation: Relation): Slot[] {
  const ours = slot.parameter;
  const flag = route.flags.get(labelOf(ours));
  if (!flag || flag.negated || from !== caller.line.route || ours.builtin) return [];
  const theirs = flag.slot.parameter;
  if (!isSameKind(ours, theirs) || isKeptApart(ours, theirs)) return [];
  if (relation === "needs") return outcome.source === "argv" ? [flag.slot] : [];
  const isOfOneSet = ours.included && theirs.included && ours.declared?.decorator === theirs.declared?.decorator;
  return isOfOneSet && !from.slotOf(theirs) ? [flag.slot] : [];
}

/** A flow's value as another command's option reads it. */
function givensFor(parameter: Parameter, { slot, outcome }: Flow, relation: Relation): RawValue[] | undefined {
  const { value, givens = [] } = outcome;
  const [ours, theirs] = [slot.parameter.settings, parameter.settings];
  if (givens[0]?.final?.isFromCode && typeNameOf(ours.type) === typeNameOf(theirs.type)) {
    return isSomething(parameter, value) ? finalRawValues(parameter, deepCopy(value)) : undefined;
  }
  // A converter runs once for a command and all that it invokes, but each task gets values of its own.
  const readsAlike = (["type", "choices", "min", "max", "split", "implied"] as const).every(
    (key) => ours[key] === theirs[key],
  );
  const isConverted = relation === "invokes" && readsAlike && !parameter.builtin;
  if (isConverted && !isSomething(parameter, value)) return undefined;
  const final = isConverted ? { value: deepCopy(value), settings: theirs } : undefined;
  return copiesFor(parameter, givens).map((given) => ({ ...given, final }));
}

/** Whether a line has a `--config` or `--no-config` of its own, so that the caller's file does not count for it. */
function namesOtherConfig({ route, typed }: ParsedArgs, caller: CallerValues): boolean {
  const slot = route.slots.find(({ parameter }) => parameter.builtin === "config");
  const own = slot && typed.get(slot.parameter.origin);
  if (!own) return false;
  const callers = typedOn(caller.line)[caller.line.route.slotOf(slot.parameter)?.index ?? -1];
  return own[0]?.isPassed === true || textOf(own.slice(-1)) !== textOf(callers?.givens);
}

/** The values that options of the caller imply or force for options of this command. */
function effectsOf(targets: Inherited["targets"], outcomes: readonly ResolvedValue[]) {
  return [...targets].flatMap(([flow, slots]) => {
    const { value, source, rank, section, impliedBy, isForced = false } = flow.outcome;
    if (!impliedBy || !holds(flow, [...targets], outcomes)) return [];
    const fitting = slots.filter(({ parameter }) => !wantedFor(parameter, value));
    return fitting.map((target) => ({
      target,
      at: -1,
      outcome: { value: deepCopy(value), source, rank, section, impliedBy, isForced },
    }));
  });
}

/** An implied or forced value stops at a command that has another value for the option which caused it. */
function holds(
  flow: Flow,
  received: readonly (readonly [Flow, readonly Slot[]])[],
  outcomes: readonly (ResolvedValue | undefined)[],
): boolean {
  const { impliedBy } = flow.outcome;
  const isCause = ({ parameter }: Holder) => parameter.origin === impliedBy?.parameter.origin;
  const [cause, slots = []] = received.find(([other]) => other !== flow && other.holders.some(isCause)) ?? [];
  if (!cause) return true;
  const keeps = ({ index }: Slot) => {
    const { givens, value, rank } = outcomes[index] ?? {};
    if (cause.outcome.impliedBy) return !givens || isEqual(value, cause.outcome.value);
    return rank !== undefined && textOf(givens) === textOf(cause.outcome.givens);
  };
  return slots.slice(0, 1).every(keeps) && holds(cause, received, outcomes);
}

/** The caller's default, for an option that both inherit from one base and that the callee can hold. */
function callersDefault({ parameter }: Slot, own: Default, { line, outcomes }: CallerValues): Default | undefined {
  const slot = line.route.slotOf(parameter);
  const outcome = slot && outcomes?.[slot.index];
  if (!slot || !outcome || outcome.givens || outcome.impliedBy || parameter.kind !== "option") return undefined;
  const { value, default: callers = { value: () => value, changes: () => [] } } = outcome;
  if (value === null || !isSomething(parameter, value) || wantedFor(parameter, value)) return undefined;
  const agrees = isEqual(callers.value(false), own.value(false));
  return agrees || beatsDefault(callers, slot, own)
    ? { ...callers, value: (compute) => (compute ? deepCopy(value) : callers.value(false)) }
    : undefined;
}

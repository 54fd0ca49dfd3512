import { dedent } from "../declared/dedent.js";
import { isLong } from "../declared/syntax.js";
import { isMounted } from "../routes/mounted.js";
import type { Route } from "../routes/route.js";
import { type SlotPair, valuesSetBy } from "../routes/rules.js";
import { defaultAt, holdersAbove, isOldVariable, lowest, type Slot, sameOptionAbove } from "../routes/slot.js";
import { computesWith, isRequired, isSwitch, labelOf, type Parameter, passthroughStart } from "../specs/spec.js";
import type { CommandDescription, Json, ParameterDescription } from "./description.js";

/**
 * @param instances An instance of each class on the path, with no values assigned, from which initialisers are read.
 */
export function describeCommand(route: Route, instances: readonly object[]): CommandDescription {
  const { spec, listing, path } = route;
  const flags = new Map(route.slots.map((slot) => [slot, [] as string[]]));
  for (const [spelling, { slot }] of route.flags) flags.get(slot)?.push(spelling);
  const described = (slots: readonly Slot[]) =>
    slots.map((slot) => describeSlot(slot, flags.get(slot) ?? [], route, instances));
  const args = described(route.tail ? [...route.positionals, route.tail] : route.positionals);
  const options = described(route.slots.filter((slot) => slot.parameter.kind === "option"));
  const from = passthroughStart(spec);
  return {
    path,
    aliases: route.parent ? (listing.settings.aliases ?? []) : [],
    summary: dedent(spec.summary ?? listing.summary),
    description: dedent(spec.description),
    usage: usageOf(route, args),
    examples: spec.settings.examples ?? [],
    deprecated: route.deprecated,
    hidden: route.hidden,
    runs: spec.body !== undefined,
    default: route.fallback?.name,
    passthrough: from < Infinity,
    passthroughFrom: from > 1 && from < Infinity ? from : undefined,
    tool: spec.settings.tool ? true : undefined,
    keepUnknown: spec.settings.keepUnknown || undefined,
    atLeastOne: alternativesOf(route),
    arguments: args,
    options: options.filter((option) => option.flags.length),
  };
}

/** Returns the `atLeastOne` rules as labels, without the duplicates that a mixin gives a parent and its subcommand. */
function alternativesOf({ alternatives }: Route): string[][] {
  const lists = alternatives.map((slots) => slots.map((slot) => labelOf(lowest(slot).parameter)));
  return [...new Map(lists.map((labels) => [labels.join(), labels])).values()];
}

function usageOf(route: Route, args: readonly ParameterDescription[]): string[] {
  // The name of a default command may be left out.
  const names = route.trail.map(({ parent, listing }) =>
    parent?.fallback === listing && !isMounted(parent) ? `[${listing.name}]` : listing.name,
  );
  const start = `${names.join(" ")} [options]`;
  const words = argumentWords(args);
  const own = [start, ...words].join(" ");
  if (!route.hasCommands) return [own];
  if (route.spec.body !== undefined && words.length) return [own, `${start} <command>`];
  return [`${start} ${route.spec.body !== undefined || route.fallback ? "[command]" : "<command>"}`];
}

/** Formats arguments for a usage line. */
export function argumentWords(args: readonly { hidden?: boolean; tail: boolean; placeholder: string }[]): string[] {
  const shown = args.filter(({ hidden }) => !hidden).sort((first, second) => Number(first.tail) - Number(second.tail));
  return shown.map(({ tail, placeholder }) => (tail ? `-- ${placeholder}` : placeholder));
}

export function describeSlot(
  slot: Slot,
  flags: readonly string[],
  route: Route,
  instances: readonly object[],
): ParameterDescription {
  const { parameter, depth } = slot;
  const { settings, placeholder, value, list, tail, field } = parameter;
  const { type = isSwitch(parameter) ? "boolean" : "string", secret = false } = settings;
  const oldFlags = flags.filter((spelling) => route.flags.get(spelling)?.replacement);
  const spellings = (negated: boolean) =>
    flags
      .filter((spelling) => route.flags.get(spelling)?.negated === negated && !oldFlags.includes(spelling))
      .sort((first, second) => Number(isLong(first)) - Number(isLong(second)));
  const labels = (pairs: readonly SlotPair[]) => [
    ...new Set(pairs.filter(([owner]) => owner === slot).map(([, other]) => labelOf(lowest(other).parameter))),
  ];
  const fallback = defaultAt(slot, instances).value(false);
  const variables = [
    ...new Set(sameOptionAbove(slot).flatMap(({ env, moreEnv }) => [env ?? [], moreEnv ?? []].flat())),
  ];
  const oldEnv = variables.filter((name) => isOldVariable(name, slot, route.program.envPrefix));
  const [env, ...otherEnv] = variables.filter((name) => !oldEnv.includes(name));
  const { spec } = route;
  const own = spec.isMethod ? !field : parameter.owner === spec.blueprint.type && depth === instances.length - 1;
  return {
    label: labelOf(parameter),
    flags: spellings(false),
    negations: spellings(true),
    oldFlags: oldFlags.length ? oldFlags : undefined,
    negatable: parameter.negations && (parameter.threeWay ? "bracketed" : "listed"),
    placeholder,
    value,
    attached: parameter.attached || undefined,
    list,
    tail,
    type: typeof type === "string" ? type : "custom",
    exists: settings.exists || undefined,
    required: !slot.below && isRequired(parameter) && (fallback === undefined || fallback === null),
    default: secret || isImplicitDefault(fallback, parameter) ? undefined : toJson(fallback),
    computedDefault: holdersAbove(slot).some((holder) => computesWith(holder.parameter, fallback)) || undefined,
    implied: secret ? undefined : toJson(settings.implied),
    choices: secret ? undefined : settings.choices?.map(String),
    min: describeLimit(settings.min),
    max: describeLimit(settings.max),
    split: settings.split,
    greedy: settings.greedy ?? false,
    env,
    otherEnv: otherEnv.length ? otherEnv : undefined,
    oldEnv: oldEnv.length ? oldEnv : undefined,
    conflicts: labels(route.conflicts),
    requires: labels(route.requires),
    implies: settings.implies && effectsOf(slot, route, "implies"),
    forces: settings.forces && effectsOf(slot, route, "forces"),
    desc: dedent(settings.desc),
    group: settings.group,
    deprecated: settings.deprecated || undefined,
    hidden: settings.hidden ?? (parameter.builtin === "version" && route.parent !== undefined),
    secret,
    shared: !own && !parameter.builtin,
  };
}

function effectsOf(slot: Slot, route: Route, rule: "implies" | "forces"): Record<string, Json> | undefined {
  const entries = valuesSetBy(route, slot, rule).map(([{ parameter }, value]) => [
    labelOf(parameter),
    parameter.settings.secret ? null : (toJson(value) ?? null),
  ]);
  return entries.length ? Object.fromEntries(entries) : undefined;
}

function describeLimit(limit: number | bigint | undefined): number | string | undefined {
  if (typeof limit === "bigint") return String(limit);
  return Number.isFinite(limit) ? limit : undefined;
}

/** Whether a default equals the value that the option would have without a default. */
function isImplicitDefault(fallback: unknown, { value, threeWay }: Parameter): boolean {
  if (fallback === false && threeWay) return false;
  return (value === "none" && !fallback) || ["null", "[]", "{}"].includes(JSON.stringify(toJson(fallback)));
}

/** Converts a value to JSON data. Returns `undefined` if that is impossible, as for a function or a cycle. */
export function toJson(value: unknown): Json | undefined {
  if (value === undefined) return undefined;
  const replace = (_key: string, item: unknown) => {
    if (typeof item === "bigint" || item instanceof RegExp) return String(item);
    if (typeof item === "number" && !Number.isFinite(item)) return String(item);
    return item instanceof Set || item instanceof Map ? [...item] : item;
  };
  try {
    return JSON.parse(JSON.stringify(value, replace));
  } catch {
    return undefined;
  }
}

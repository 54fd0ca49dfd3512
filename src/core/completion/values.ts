// The values of a partly typed line, for `complete` functions. Converters and functions that compute defaults may be
// slow or may prompt, so Tab runs none of them.

import { orElse } from "../../support/system/node.js";
import { depthOf, instancesOn } from "../model/instances/positions.js";
import type { Route } from "../model/routes/route.js";
import { defaultAt, type Slot } from "../model/routes/slot.js";
import type { Parameter } from "../model/specs/spec.js";
import { convert } from "../parse/convert.js";
import { Effects } from "../parse/effects.js";
import type { ParsedArgs } from "../parse/parsed-args.js";
import type { Surroundings } from "../parse/paths.js";
import type { RawValue } from "../parse/raw-value.js";
import { combine, type ResolvedValue } from "../parse/resolved-value.js";
import { Values } from "../parse/values.js";

/** Returns a function that resolves the values by key. No command is constructed until it is called. */
export async function valuesReader(
  args: ParsedArgs,
  surroundings: Surroundings,
): Promise<() => Record<string, unknown>> {
  const values = new Values(args, [], surroundings);
  if (args.route.program.config) {
    const { applyConfig } = await import("../config/apply.js");
    await applyConfig(values, args.route, { ...surroundings, stderr: { write: () => true } });
  }
  let known: Record<string, unknown> | undefined;
  return () => (known ??= resolveAll(values, surroundings));
}

function resolveAll(values: Values, surroundings: Surroundings): Record<string, unknown> {
  const { route } = values.line;
  const instances = samplesOf(route);
  const fallback = (slot: Slot): ResolvedValue => {
    const declared = instances ? defaultAt(slot, instances).value(false) : slot.parameter.settings.default;
    if (typeof declared === "function") return { value: undefined, source: undefined };
    return values.resolveDefault(slot.parameter, declared);
  };
  const resolvedValues = route.slots.map((slot) => {
    const offer = values.sources.winner(slot);
    const staysText = route.converting.includes(slot);
    const itemOf = (parameter: Parameter, raw: RawValue) =>
      (staysText ? raw.text : undefined) ?? convert(parameter, raw, surroundings);
    return offer ? combine(slot, offer, itemOf) : fallback(slot);
  });
  new Effects(route, resolvedValues, surroundings, undefined).apply(fallback);

  const entries = route.slots.flatMap((slot) => {
    const { key } = slot.parameter;
    const { value, faults } = resolvedValues[slot.index] as ResolvedValue;
    const isNearest = route.find(key, depthOf(route.trail)) === slot;
    return isNearest && !faults && value !== undefined ? [[key, value]] : [];
  });
  return Object.fromEntries(entries);
}

/** Constructs the commands on a route for their initialisers, unless that takes the program's `create`. */
function samplesOf({ program, trail }: Route): object[] | undefined {
  if (program.create) return undefined;
  return orElse(undefined, () => instancesOn(trail, ({ spec }) => spec.blueprint.create()));
}

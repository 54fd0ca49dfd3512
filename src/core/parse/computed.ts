// Defaults that `defaultFrom` computes from the command. One may read another, so each waiting field is a getter until
// its value is known.

import type { Route } from "../model/routes/route.js";
import { mistakeIn } from "../model/specs/check.js";
import { checkDefault, deepCopy } from "../model/specs/defaults.js";
import { type Holder, labelOf, type Parameter } from "../model/specs/spec.js";
import type { Values } from "./values.js";

/** One default that is still to be computed. */
interface Waiting {
  /** The command whose `defaultFrom` gives the value. */
  readonly computedBy: Holder;
  /** The commands whose fields receive the value. */
  readonly holders: readonly Holder[];
  /** Stores what the function returned, and returns the final value. */
  settle(value: unknown): unknown;
}

/** Computes and assigns the defaults that `values` has left open. The other values must have been assigned. */
export function computeDefaults(values: Values, route: Route, instances: readonly object[]): void {
  const restorers = new Map<Waiting, (() => void)[]>();
  const results = new Map<Waiting, unknown>();
  const running: Waiting[] = [];
  const methodValues = {};

  const restore = (entry: Waiting) => {
    for (const restorer of restorers.get(entry)?.splice(0) ?? []) restorer();
  };
  const compute = (entry: Waiting): unknown => {
    if (results.has(entry)) return results.get(entry);
    if (running.includes(entry)) throw cycleError([...running.slice(running.indexOf(entry)), entry]);
    const { parameter, depth } = entry.computedBy;
    running.push(entry);
    const computed = Reflect.apply(parameter.settings.defaultFrom as () => unknown, undefined, [
      subjectOf(parameter, instances[depth] as object),
      methodValues,
    ]);
    running.pop();
    const value = entry.settle(deepCopy(checkDefault(parameter, computed)));
    results.set(entry, value);
    restore(entry);
    for (const holder of entry.holders) holder.parameter.field?.set(instances[holder.depth] as object, value);
    return value;
  };

  const waiting: Waiting[] = [];
  for (const slot of route.slots) {
    const { parameter, holders, index } = slot;
    const { computedBy, value } = values.outcomes[index] ?? {};
    const entry = computedBy && { computedBy, holders, settle: (result: unknown) => values.setComputed(slot, result) };
    if (entry) waiting.push(entry);
    if (parameter.field || parameter.builtin) continue;
    Object.defineProperty(methodValues, parameter.key, {
      get: () => (entry ? compute(entry) : value),
      configurable: true,
    });
  }
  for (const holder of values.removedToCompute) {
    waiting.push({
      computedBy: holder,
      holders: [holder],
      settle: (result) => values.resolveDefault(holder.parameter, result).value,
    });
  }

  try {
    for (const entry of waiting) {
      const fields = entry.holders.filter(({ parameter }) => parameter.field);
      restorers.set(
        entry,
        fields.map(({ parameter, depth }) => intercept(parameter, instances[depth] as object, () => compute(entry))),
      );
    }
    // A #private field cannot become a getter, so those go first.
    const isPrivate = ({ computedBy }: Waiting) => computedBy.parameter.key.includes("#");
    for (const entry of [...waiting.filter(isPrivate), ...waiting]) compute(entry);
  } finally {
    for (const entry of waiting) restore(entry);
  }
}

/** A function that an included set declares gets that set. Any other function gets the command. */
function subjectOf({ included, settings }: Parameter, instance: object): object {
  if (!included || included.parameter.settings.defaultFrom !== settings.defaultFrom) return instance;
  return subjectOf(included.parameter, included.field.get(instance) as object);
}

/** Replaces a parameter's field with a getter, and returns a function that puts the field back. */
function intercept({ included, key }: Parameter, instance: object, get: () => unknown): () => void {
  if (included) return intercept(included.parameter, included.field.get(instance) as object, get);
  const original = Object.getOwnPropertyDescriptor(instance, key);
  Reflect.defineProperty(instance, key, { get, configurable: true });
  return () => (original ? Reflect.defineProperty(instance, key, original) : Reflect.deleteProperty(instance, key));
}

function cycleError(cycle: readonly Waiting[]): Error {
  const parameters = cycle.map(({ computedBy }) => computedBy.parameter);
  const problem = `computed defaults depend on each other: ${parameters.map(labelOf).join(" -> ")}`;
  return mistakeIn(parameters[0] as Parameter, `${problem}. Change one "defaultFrom".`);
}

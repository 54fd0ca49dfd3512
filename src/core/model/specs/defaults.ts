import { defaultProblem, mistakeIn } from "./check.js";
import { isRequired, type Parameter } from "./spec.js";

/** How deep defaults are compared and copied. The limit also ends the recursion in a circular value. */
const MAX_DEPTH = 16;

/**
 * Returns a parameter's default: its field's initialiser or the declared default, whichever wins. No value may have
 * been assigned to `instance` yet. A default function is called only if `compute` is set; otherwise the function itself
 * is returned.
 */
export function defaultOf(parameter: Parameter, instance: object, compute: boolean): unknown {
  return defaultGiven(parameter, instance.constructor, parameter.field?.get(instance), compute);
}

/** Like {@link defaultOf}, but takes the instance's class and the field's initial value. */
export function defaultGiven(parameter: Parameter, type: unknown, initial: unknown, compute: boolean): unknown {
  const { anchor, settings } = parameter;
  const anchored = anchor && (settings.default !== undefined || isRequired(parameter));
  const initialiserWins =
    initial !== undefined && !(anchored && (anchor.owner === type || isEqual(initial, anchor.initial())));

  if (initialiserWins) return deepCopy(checkDefault(parameter, initial));
  if (typeof settings.default !== "function") return deepCopy(settings.default);
  return compute ? deepCopy(checkDefault(parameter, settings.default())) : settings.default;
}

/** The value of a parameter that has no default and that no source sets. */
export function absentValue({ settings: { type }, list, value, threeWay }: Parameter): unknown {
  if (type === "pairs") return Object.create(null);
  if (type === "count") return 0;
  if (list) return [];
  return value === "none" && !threeWay ? false : undefined;
}

export function checkDefault(parameter: Parameter, value: unknown): unknown {
  const problem = defaultProblem(parameter, value);
  if (problem) throw mistakeIn(parameter, problem);
  return value;
}

/**
 * Copies plain data, so that one run's changes to a default never reach another run. Class instances are not copied.
 */
export function deepCopy(value: unknown, depth = MAX_DEPTH): unknown {
  if (typeof value !== "object" || value === null || depth === 0) return value;
  const deeper = (item: unknown) => deepCopy(item, depth - 1);
  if (Array.isArray(value)) return value.map(deeper);
  const prototype = Object.getPrototypeOf(value);
  if (value instanceof Date) return new Date(value);
  if (value instanceof URL) return new URL(value);
  if (prototype === Set.prototype) return new Set([...(value as Set<unknown>)].map(deeper));
  if (prototype === Map.prototype) return new Map(deeper([...(value as Map<unknown, unknown>)]) as []);
  if (prototype !== null && prototype !== Object.prototype) return value;
  return Object.setPrototypeOf(Object.fromEntries(deeper(Object.entries(value)) as []), prototype);
}

/** Whether two values hold the same data. Functions are compared by their source text. */
export function isEqual(first: unknown, second: unknown, depth = MAX_DEPTH): boolean {
  if (Object.is(first, second) || depth === 0) return true;
  if (Object(first) !== first || Object(second) !== second) return false;
  if (Object.getPrototypeOf(first) !== Object.getPrototypeOf(second)) return false;
  const [left, right] = [partsOf(first as object), partsOf(second as object)];
  return left.length === right.length && left.every((part, index) => isEqual(part, right[index], depth - 1));
}

function partsOf(value: object): unknown[] {
  if (value instanceof Date) return [value.getTime()];
  if (value instanceof URL || value instanceof RegExp || typeof value === "function") return [String(value)];
  return value instanceof Map || value instanceof Set ? [...value] : Object.entries(value).flat();
}

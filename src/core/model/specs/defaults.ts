import { defaultProblem, mistakeIn } from "./check.js";
import { isRequired, type Parameter } from "./spec.js";

/** Deeper than any default worth comparing or copying, and what ends a circular one. */
const DEEPEST = 16;

/**
 * The default that wins for an instance that nothing was assigned to yet: its field's initialiser, or the declared one.
 * A declared function is called only with `compute`; otherwise it is returned as it is.
 */
export function defaultOf(parameter: Parameter, instance: object, compute: boolean): unknown {
  return defaultFrom(parameter, instance.constructor, parameter.field?.get(instance), compute);
}

/** The same, from the instance's class and what its field held at first. */
export function defaultFrom(parameter: Parameter, type: unknown, initial: unknown, compute: boolean): unknown {
  const { anchor, settings } = parameter;
  const anchored = anchor && (settings.default !== undefined || isRequired(parameter));
  const initialiserWins =
    initial !== undefined && !(anchored && (anchor.owner === type || isEqual(initial, anchor.initial())));

  if (initialiserWins) return copy(checked(parameter, initial));
  if (typeof settings.default !== "function") return copy(settings.default);
  return compute ? copy(checked(parameter, settings.default())) : settings.default;
}

/** The value of a parameter that has no default and that nobody gave. */
export function absentValue({ settings: { type }, list, value, threeWay }: Parameter): unknown {
  if (type === "pairs") return Object.create(null);
  if (type === "count") return 0;
  if (list) return [];
  return value === "none" && !threeWay ? false : undefined;
}

function checked(parameter: Parameter, value: unknown): unknown {
  // Most initialisers are a switch's `false` or a plain option's text, which need no closer look.
  const { value: takes, list, settings } = parameter;
  const isPlain = takes === "none" ? value === false : typeof value === "string" && !list;
  if (isPlain && !settings.type && !settings.choices) return value;
  const problem = defaultProblem(parameter, value);
  if (problem) throw mistakeIn(parameter, problem);
  return value;
}

/** Copies data, so that no run sees what another did to its default. Instances of other classes pass as they are. */
export function copy(value: unknown, depth = DEEPEST): unknown {
  return typeof value !== "object" || value === null || depth === 0 ? value : copyObject(value, depth);
}

function copyObject(value: object, depth: number): unknown {
  const deeper = (item: unknown) => copy(item, depth - 1);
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
export function isEqual(one: unknown, other: unknown, depth = DEEPEST): boolean {
  if (Object.is(one, other) || depth === 0) return true;
  if (Object(one) !== one || Object(other) !== other) return false;
  if (Object.getPrototypeOf(one) !== Object.getPrototypeOf(other)) return false;
  const [left, right] = [partsOf(one as object), partsOf(other as object)];
  return left.length === right.length && left.every((part, index) => isEqual(part, right[index], depth - 1));
}

function partsOf(value: object): unknown[] {
  if (value instanceof Date) return [value.getTime()];
  if (value instanceof URL || value instanceof RegExp || typeof value === "function") return [String(value)];
  return value instanceof Map || value instanceof Set ? [...value] : Object.entries(value).flat();
}

import { collects, isSwitch, type Parameter } from "../model/specs/spec.js";
import { type Given, pieces } from "./given.js";

const WHOLE_TYPES: readonly unknown[] = ["integer", "bigint", "count"];

type Origin = Omit<Given, "text">;

/** What a value from a config file or from code gives a parameter. Each scalar counts as its text. */
export function givensFromData(parameter: Parameter, data: unknown, origin: Origin): Given[] | undefined {
  if (data === null || data === undefined) return undefined;
  const refuse = (expected: string) => ({ ...origin, text: undefined, problem: `Expected ${expected}.` });
  if (parameter.negations && !isSwitch(parameter) && (origin.negated || data === false)) {
    if (typeof data !== "boolean") return [refuse("true or false")];
    return origin.negated && !data ? undefined : [{ ...origin, text: undefined, negated: true }];
  }
  const scalar = (value: unknown, prefix = ""): Given => {
    if (value === true && parameter.kind === "option" && parameter.value === "optional") {
      return { ...origin, text: undefined };
    }
    if (value instanceof Date) return { ...origin, text: prefix + value.toJSON() };
    // Some programs write every number in JSON with a point.
    if (WHOLE_TYPES.includes(parameter.settings.type) && typeof value === "string") {
      return { ...origin, text: value.replace(/\.0+$/, "") };
    }
    if (typeof value !== "object" || value instanceof URL) return { ...origin, text: prefix + String(value) };
    return refuse(`one value, not ${value === null ? "null" : Array.isArray(value) ? "a list" : "an object"}`);
  };

  let givens: Given[];
  if (Array.isArray(data) && collects(parameter)) givens = data.map((item) => scalar(item));
  else if (typeof data === "object" && parameter.settings.type === "pairs") {
    givens = Object.entries(data).map(([key, value]) =>
      key.includes("=") ? refuse('keys without "="') : scalar(value, `${key}=`),
    );
  } else return pieces(parameter, scalar(data));
  return givens.length ? givens : [{ ...origin, text: undefined, empty: true }];
}

import { quote } from "../../support/text/escape.js";
import { collects, isSwitch, type Parameter } from "../model/specs/spec.js";
import { pieces, type RawValue } from "./raw-value.js";

const WHOLE_TYPES: readonly unknown[] = ["integer", "bigint", "count"];

type RawValueOrigin = Omit<RawValue, "text">;

/** What a value from a config file or from code gives a parameter. Each scalar counts as its text. */
export function rawValuesFromData(parameter: Parameter, data: unknown, origin: RawValueOrigin): RawValue[] | undefined {
  if (data === null || data === undefined) return undefined;
  const { source, where, at, negated, file } = origin;
  // A list may have millions of these, and an object made by spreading takes many times the room and the time.
  const isItem = typeof data === "object";
  const giving = (text: string | undefined): RawValue =>
    negated ? { text, source, where, at, file, negated } : { text, source, where, at, file, isItem };
  const refuse = (problem: string): RawValue => ({ text: undefined, source, where, at, file, negated, problem });
  if (parameter.negations && !isSwitch(parameter) && (origin.negated || data === false)) {
    if (typeof data !== "boolean") return [refuse("Expected true or false.")];
    return origin.negated && !data ? undefined : [{ ...origin, text: undefined, negated: true }];
  }
  const scalar = (value: unknown, prefix = ""): RawValue => {
    if (value === true && parameter.kind === "option" && parameter.value === "optional") {
      return giving(undefined);
    }
    if (value instanceof Date) return giving(prefix + value.toJSON());
    // Some programs write every number in JSON with a point.
    if (WHOLE_TYPES.includes(parameter.settings.type) && typeof value === "string") {
      return giving(value.includes(".") ? value.replace(/\.0+$/, "") : value);
    }
    if (typeof value !== "object" || value instanceof URL) return giving(prefix + String(value));
    const found = value === null ? "null" : Array.isArray(value) ? "a list" : "an object";
    return refuse(`Expected one value${prefix && ` for ${quote(prefix.slice(0, -1))}`}, not ${found}.`);
  };

  let givens: RawValue[];
  if (Array.isArray(data) && collects(parameter)) givens = data.map((item) => scalar(item));
  else if (typeof data === "object" && parameter.settings.type === "pairs") {
    givens = Object.entries(data).map(([key, value]) =>
      key.includes("=") ? refuse('Expected keys without "=".') : scalar(value, `${key}=`),
    );
  } else return pieces(parameter, scalar(data));
  return givens.length ? givens : [{ ...origin, text: undefined, empty: true }];
}

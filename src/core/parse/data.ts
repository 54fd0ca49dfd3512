import { quote } from "../../support/text/escape.js";
import { collects, isSwitch, type Parameter } from "../model/specs/spec.js";
import { type RawValue, splitValue } from "./raw-value.js";

const INTEGER_TYPES: readonly unknown[] = ["integer", "bigint", "count"];

type RawValueOrigin = Omit<RawValue, "text">;

/** Turns a value from a config file or from code into a parameter's raw values. Each scalar is treated as its text. */
export function rawValuesFromData(parameter: Parameter, data: unknown, origin: RawValueOrigin): RawValue[] | undefined {
  if (data === null || data === undefined) return undefined;
  const { source, where, at, negated, file } = origin;
  const isItem = typeof data === "object";
  // The properties are listed because spreading `origin` is slow. A run that reads a config list of 200,000 items would
  // take three times the CPU time and twice the memory.
  const rawValue = (text: string | undefined): RawValue =>
    negated ? { text, source, where, at, file, negated } : { text, source, where, at, file, isItem };
  const invalid = (problem: string): RawValue => ({ text: undefined, source, where, at, file, negated, problem });
  if (parameter.negations && !isSwitch(parameter) && (origin.negated || data === false)) {
    if (typeof data !== "boolean") return [invalid("Expected true or false.")];
    return origin.negated && !data ? undefined : [{ ...origin, text: undefined, negated: true }];
  }
  const scalar = (value: unknown, prefix = ""): RawValue => {
    if (value === true && parameter.kind === "option" && parameter.value === "optional") {
      return rawValue(undefined);
    }
    if (value instanceof Date) return rawValue(prefix + value.toJSON());
    // Some programs write every number in JSON with a decimal point, as in `3.0`.
    if (INTEGER_TYPES.includes(parameter.settings.type) && typeof value === "string") {
      return rawValue(value.includes(".") ? value.replace(/\.0+$/, "") : value);
    }
    if (typeof value !== "object" || value instanceof URL) return rawValue(prefix + String(value));
    const found = value === null ? "null" : Array.isArray(value) ? "a list" : "an object";
    return invalid(`Expected one value${prefix && ` for ${quote(prefix.slice(0, -1))}`}, not ${found}.`);
  };

  let rawValues: RawValue[];
  if (Array.isArray(data) && collects(parameter)) rawValues = data.map((item) => scalar(item));
  else if (typeof data === "object" && parameter.settings.type === "pairs") {
    rawValues = Object.entries(data).map(([key, value]) =>
      key.includes("=") ? invalid('Expected keys without "=".') : scalar(value, `${key}=`),
    );
  } else return splitValue(parameter, scalar(data));
  return rawValues.length ? rawValues : [{ ...origin, text: undefined, empty: true }];
}

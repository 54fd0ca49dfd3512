import type { NamedTypes, Schema } from "../model/declared/settings.js";
import { deepCopy } from "../model/specs/defaults.js";
import { isSwitch, type Parameter } from "../model/specs/spec.js";
import { ConversionFailure } from "./issue.js";
import { absolute, finalValue, pathProblem, type Surroundings } from "./paths.js";
import type { RawValue } from "./raw-value.js";

const INTEGER = /^[+-]?\d+$/;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const DATE = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?)?$/;

/** The parser of each named type. Each returns `undefined` for text that is not of its type. */
const PARSERS: Record<keyof NamedTypes, (text: string, raw: RawValue, surroundings: Surroundings) => unknown> = {
  string: (text) => text,
  number: (text) => (NUMBER.test(text) && Number.isFinite(+text) ? +text : undefined),
  integer: (text) => (INTEGER.test(text) && Number.isSafeInteger(+text) ? +text + 0 : undefined),
  count: (text) => (/^\d{1,15}$/.test(text) ? +text : undefined),
  bigint: (text) => (INTEGER.test(text) ? BigInt(text) : undefined),
  url: (text) => (URL.canParse(text) ? new URL(text) : undefined),
  path(text, { where, file }, surroundings) {
    if (text === "" || text.includes("\0")) return undefined;
    // The shell has already expanded an argument's bare tilde. A tilde that remains names a file, as after `clean *`.
    return absolute(text === "~" && !where ? "./~" : text, surroundings, file);
  },
  date(text) {
    const day = DATE.exec(text)?.[1];
    if (!day) return undefined;
    const date = new Date(text.replace(/(T.*[+-]\d\d):?(\d\d)?$/, (_, hours, minutes = "00") => `${hours}:${minutes}`));
    // Date would turn February 30 into a day in March.
    return !Number.isNaN(date.getTime()) && new Date(day).toJSON()?.startsWith(day) ? date : undefined;
  },
  pairs(text) {
    const cut = text.indexOf("=");
    return cut > 0 ? [text.slice(0, cut), text.slice(cut + 1)] : undefined;
  },
};

export function booleanOf(text: string): boolean | undefined {
  if (/^(?:true|yes|on|1)$/i.test(text)) return true;
  return /^(?:false|no|off|0)$/i.test(text) ? false : undefined;
}

/** Converts one raw value, or returns a `ConversionFailure`. An author's converter or schema yields a promise. */
export function convert(parameter: Parameter, raw: RawValue, surroundings: Surroundings): unknown {
  const { type = "string", choices, implied } = parameter.settings;
  const { text } = raw;
  if (raw.problem) return new ConversionFailure("source", raw.problem);
  if (isSwitch(parameter)) {
    const on = text === undefined || booleanOf(text);
    return on === undefined ? new ConversionFailure("boolean") : on === !raw.negated;
  }
  if (raw.negated) return text === undefined ? false : new ConversionFailure("source", `${raw.where} takes no value.`);
  if (text === undefined) {
    return parameter.value === "optional" ? finalValue(parameter, deepCopy(implied ?? true), surroundings) : undefined;
  }
  const choice = choices?.find((candidate) => String(candidate) === text);
  if (typeof type !== "string") {
    return choices && choice === undefined ? new ConversionFailure("choice") : convertCustom(type, text);
  }

  const value = PARSERS[type](text, raw, surroundings);
  if (choices && choice === undefined && !choices.includes(value as number)) return new ConversionFailure("choice");
  const problem = pathProblem(parameter, value);
  if (problem) return new ConversionFailure("source", problem);
  if (value !== undefined) return (type === "string" ? choice : undefined) ?? value;
  return new ConversionFailure(type === "integer" && INTEGER.test(text) ? "safe integer" : type);
}

async function convertCustom(type: Schema | ((text: string) => unknown), text: string): Promise<unknown> {
  // Calling Boolean would make "false" true.
  if (type === Boolean) return booleanOf(text) ?? new ConversionFailure("boolean");
  try {
    // Some libraries' schemas are functions too, so a schema is looked for first.
    if (!("~standard" in type)) return unlessInvalid(await type(text));
    const result = await type["~standard"].validate(text);
    if (!result.issues) return unlessInvalid(result.value);
    return new ConversionFailure("custom", result.issues.map((issue) => issue.message).join("; "));
  } catch (error) {
    return new ConversionFailure("custom", error instanceof Error ? error.message : String(error), error);
  }
}

/** Rejects NaN and invalid dates, which `Number`, `parseInt` and `new Date` return for bad text instead of throwing. */
function unlessInvalid(value: unknown): unknown {
  for (const item of [value].flat()) {
    const kind = item instanceof Date ? "date" : "number";
    if (Number.isNaN(kind === "date" ? Number(item) : item))
      return new ConversionFailure(kind, `It cannot be read as a ${kind}.`);
  }
  return value;
}

import type { NamedTypes, Schema } from "../model/declared/settings.js";
import { deepCopy } from "../model/specs/defaults.js";
import { isSwitch, type Parameter } from "../model/specs/spec.js";
import { Refusal } from "./issue.js";
import { absolute, finalValue, type Surroundings } from "./paths.js";
import type { RawValue } from "./raw-value.js";

const INTEGER = /^[+-]?\d+$/;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const DATE = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?)?$/;

/** Each gives `undefined` for text that is not of its type. */
const READERS: Record<keyof NamedTypes, (text: string, given: RawValue, surroundings: Surroundings) => unknown> = {
  string: (text) => text,
  number: (text) => (NUMBER.test(text) && Number.isFinite(+text) ? +text : undefined),
  integer: (text) => (INTEGER.test(text) && Number.isSafeInteger(+text) ? +text + 0 : undefined),
  count: (text) => (/^\d{1,15}$/.test(text) ? +text : undefined),
  bigint: (text) => (INTEGER.test(text) ? BigInt(text) : undefined),
  url: (text) => (URL.canParse(text) ? new URL(text) : undefined),
  path(text, { where, file }, surroundings) {
    if (text === "" || text.includes("\0")) return undefined;
    // A shell has expanded an argument's bare tilde already. One that is left names a file, as from `clean *`.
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

/** The value that one occurrence stands for, or a `Refusal`. From an author's converter, it comes as a promise. */
export function convert(parameter: Parameter, given: RawValue, surroundings: Surroundings): unknown {
  const { type = "string", choices, implied } = parameter.settings;
  const { text } = given;
  if (given.problem) return new Refusal("source", given.problem);
  if (isSwitch(parameter)) {
    const on = text === undefined || booleanOf(text);
    return on === undefined ? new Refusal("boolean") : on === !given.negated;
  }
  if (given.negated) return text === undefined ? false : new Refusal("source", `${given.where} takes no value.`);
  if (text === undefined) {
    return parameter.value === "optional" ? finalValue(parameter, deepCopy(implied ?? true), surroundings) : undefined;
  }
  const choice = choices?.find((one) => String(one) === text);
  if (typeof type !== "string") {
    return choices && choice === undefined ? new Refusal("choice") : convertCustom(type, text);
  }

  const value = READERS[type](text, given, surroundings);
  if (choices && choice === undefined && !choices.includes(value as number)) return new Refusal("choice");
  return (type === "string" ? choice : undefined) ?? value ?? new Refusal(type);
}

async function convertCustom(type: Schema | ((text: string) => unknown), text: string): Promise<unknown> {
  // Calling Boolean would make "false" true.
  if (type === Boolean) return booleanOf(text) ?? new Refusal("boolean");
  try {
    // Some libraries' schemas are functions too, so a schema is looked for first.
    if (!("~standard" in type)) return unlessInvalid(await type(text));
    const result = await type["~standard"].validate(text);
    if (!result.issues) return unlessInvalid(result.value);
    return new Refusal("custom", result.issues.map((issue) => issue.message).join("; "));
  } catch (error) {
    return new Refusal("custom", error instanceof Error ? error.message : String(error), error);
  }
}

/** `Number`, `parseInt` and `new Date` do not throw for text that they cannot read, but give NaN or an invalid date. */
function unlessInvalid(value: unknown): unknown {
  for (const item of [value].flat()) {
    const kind = item instanceof Date ? "date" : "number";
    if (Number.isNaN(kind === "date" ? Number(item) : item))
      return new Refusal(kind, `It cannot be read as a ${kind}.`);
  }
  return value;
}

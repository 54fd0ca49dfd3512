import type { DefinitionError } from "../../errors/index.js";
import type { NamedTypes } from "../declared/settings.js";
import { type MistakeReporter, mistake } from "./mistakes.js";
import { hasRange, isNumeric, isOutside, rangeText } from "./range.js";
import { type CommandSpec, isRequired, isSwitch, labelOf, oldFlagsOf, type Parameter, turnsFalse } from "./spec.js";

const isText = (value: unknown) => typeof value === "string";
const isWhole = (value: unknown) => typeof value === "number" && Math.trunc(value) === value;

const TYPE_CHECKS: Record<keyof NamedTypes, (value: unknown) => boolean> = {
  string: isText,
  path: isText,
  integer: isWhole,
  count: isWhole,
  number: (value) => typeof value === "number" && !Number.isNaN(value),
  bigint: (value) => typeof value === "bigint",
  date: (value) => value instanceof Date,
  url: (value) => value instanceof URL,
  pairs: (value) => typeof value === "object" && !Array.isArray(value),
};

const NUMERIC: readonly unknown[] = ["number", "integer", "bigint", "count"];

/** Creates the error for a parameter, and reports it at the place that last changed the parameter. */
export function mistakeIn(parameter: Parameter, problem: string): DefinitionError {
  const place = parameter.history.at(-1);
  return mistake(place?.includes(".") ? place : `${place}.${parameter.key}`, problem);
}

/** Reports the mistakes that show only once a class is merged with its bases. */
export function checkParameters(spec: CommandSpec, report: MistakeReporter): void {
  const flags = new Map<string, Parameter>();
  const positionals: Parameter[] = [];
  const tails: Parameter[] = [];
  for (const parameter of spec.parameters) {
    let problem = settingsProblem(parameter);
    for (const flag of parameter.flags.concat(parameter.negations ?? [], oldFlagsOf(parameter))) {
      const existing = flags.get(flag);
      // A method's option may shadow an option of its class, just as a subcommand's option shadows its parent's.
      const isOwnOldFlag = existing === parameter && parameter.settings.oldFlags;
      if (existing && !existing.field === !parameter.field && !isOwnOldFlag) {
        problem = `${flag} is already a flag of ${existing.history[0]}. Change one, or use @reopen or @without.`;
      }
      flags.set(flag, parameter);
    }
    if (parameter.kind === "argument") {
      const earlier = parameter.tail ? tails : positionals;
      problem ??= orderProblem(parameter, earlier);
      earlier.push(parameter);
    }
    if (problem) report(mistakeIn(parameter, problem));
  }
}

function orderProblem(argument: Parameter, earlier: readonly Parameter[]): string | undefined {
  for (const other of earlier) {
    const follows = `${argument.placeholder} follows ${other.placeholder}`;
    if (other.list && (argument.list || !isRequired(argument))) {
      return `${follows}, which takes every word. Put the list last, or only required single arguments after it.`;
    }
    if (!other.list && isRequired(argument) && !isRequired(other)) {
      return `${follows}, which is optional. Put required ones first.`;
    }
  }
  return undefined;
}

function settingsProblem(parameter: Parameter): string | undefined {
  const { type, exists, choices, split, greedy, implied, default: declared } = parameter.settings;
  const label = labelOf(parameter);
  const custom = typeof type === "function" || (typeof type === "object" && type?.["~standard"]);
  if (type !== undefined && !custom && !Object.hasOwn(TYPE_CHECKS, type as string)) {
    const names = Object.keys(TYPE_CHECKS).join(", ");
    return `"${String(type)}" is no type. Use a function, a Standard Schema or one of: ${names}.`;
  }
  if (type === "count" && parameter.value !== "none") return `a count takes no value. Remove ${parameter.placeholder}.`;
  if (exists && (type !== "path" || (exists !== "file" && exists !== "directory"))) {
    return `"exists" checks a path. Write { type: "path", exists: "file" }, or "directory".`;
  }
  if (parameter.settings.oldFlags && !oldFlagsOf(parameter).length)
    return '"oldFlags" names no flag. Write it like "-z, --zone".';
  if (isSwitch(parameter) && (type || choices)) return `${label} takes no value. Write "${label} <value>".`;
  if ((greedy || split !== undefined) && !parameter.list && type !== "pairs") {
    return `only a list can be split or greedy. Add "..." inside the brackets of ${label}.`;
  }
  if (greedy && parameter.attached) {
    return `${parameter.placeholder} never takes the next word. Remove "greedy" or the "=".`;
  }
  if (implied !== undefined && parameter.value !== "optional") return `"implied" needs "${label} [value]". Write that.`;
  const problem = hasRange(parameter.settings) ? rangeProblem(parameter) : undefined;
  return problem ?? (typeof declared === "function" ? undefined : defaultProblem(parameter, declared));
}

function rangeProblem(parameter: Parameter): string | undefined {
  const { type = "string", min = -Infinity, max = Infinity } = parameter.settings;
  if (typeof type === "string" && !NUMERIC.includes(type)) {
    return `only a number has a range. Give ${labelOf(parameter)} a type such as "integer".`;
  }
  if (isNumeric(min) && isNumeric(max) && min <= max) return undefined;
  return `no number is ${rangeText(parameter.settings)}. Make "min" and "max" numbers, the smaller first.`;
}

/** Returns the reason why a value is not a valid default for a parameter, or `undefined` if it is valid. */
export function defaultProblem(parameter: Parameter, value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (value === true && isSwitch(parameter) && parameter.name.startsWith("no-")) {
    const positive = `--${parameter.name.slice(3)}`;
    return `--${parameter.name} cannot default to true. Declare "${positive}", which has both spellings.`;
  }
  // A count starts at zero, whatever its `min` is.
  const expected = value === 0 && parameter.settings.type === "count" ? undefined : expectedInstead(parameter, value);
  return expected && `the default of ${labelOf(parameter)} must be ${expected}. Change the default, or the type.`;
}

/** Checks a value from the author, such as a default. If the parameter cannot hold it, returns what was expected. */
export function expectedInstead(parameter: Parameter, value: unknown): string | undefined {
  const { settings } = parameter;
  const { type = "string", choices } = settings;
  if (isSwitch(parameter)) return typeof value === "boolean" ? undefined : "true or false";
  if (value === false && turnsFalse(parameter)) return undefined;
  const fits = (item: unknown) =>
    typeof type !== "string" ||
    (parameter.kind === "option" && parameter.value === "optional" && typeof item === "boolean") ||
    (choices && type !== "path" ? choices.includes(item as string) : TYPE_CHECKS[type](item));
  const list = parameter.list && type !== "pairs";
  const items = list ? value : [value];
  if (Array.isArray(items) && items.every(fits)) {
    return hasRange(settings) && items.some((item) => isOutside(settings, item))
      ? `${list ? "numbers" : "a number"}, ${rangeText(settings)}`
      : undefined;
  }
  const kind = choices ? `among ${choices.join(", ")}` : `of type ${typeof type === "string" ? type : "custom"}`;
  return `${list ? "a list of values" : "a value"} ${kind}`;
}

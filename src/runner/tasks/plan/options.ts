import { markPassed } from "../../../core/dispatch/invoke/flows.js";
import { CommandError } from "../../../core/errors/index.js";
import { labelOf } from "../../../core/model/specs/spec.js";
import { rawValuesFromData } from "../../../core/parse/data.js";
import type { ParsedArgs } from "../../../core/parse/parsed-args.js";
import { quote } from "../../../support/text/escape.js";
import { taskName } from "./task.js";

/** Copies the options that `parsed` lacks from other parsed arguments for the same task. */
export function copyOptions(parsed: ParsedArgs, from: ParsedArgs): void {
  for (const [origin, rawValues] of from.typed) {
    if (!parsed.typed.has(origin))
      parsed.typed.set(
        origin,
        rawValues.map((rawValue) => ({ ...rawValue })),
      );
  }
  parsed.inherited ??= from.inherited;
}

/** Sets the options that code passed to `invoke` or `execute`, by key. */
export function setOptionsFromCode(parsed: ParsedArgs, options: Readonly<Record<string, unknown>>): void {
  for (const [key, value] of Object.entries(options)) {
    const parameter = parsed.route.find(key)?.parameter;
    if (parameter?.kind !== "option") {
      throw new CommandError(`the task ${quote(taskName(parsed.route))} has no option with the key ${quote(key)}`);
    }
    const rawValues = rawValuesFromData(parameter, value, { source: "argv", where: labelOf(parameter), at: -1 });
    if (rawValues) parsed.typed.set(parameter.origin, rawValues);
  }
  markPassed(parsed);
}

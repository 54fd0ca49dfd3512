import { markPassed } from "../../../core/dispatch/invoke/flows.js";
import { CommandError } from "../../../core/errors/index.js";
import { labelOf } from "../../../core/model/specs/spec.js";
import { rawValuesFromData } from "../../../core/parse/data.js";
import type { ParsedArgs } from "../../../core/parse/parsed-args.js";
import { quote } from "../../../support/text/escape.js";
import { taskName } from "./task.js";

/** Gives a task the options of another line for the same task, where it has none of its own. */
export function takeOptions(line: ParsedArgs, from: ParsedArgs): void {
  for (const [origin, givens] of from.typed) {
    if (!line.typed.has(origin))
      line.typed.set(
        origin,
        givens.map((given) => ({ ...given })),
      );
  }
  line.inherited ??= from.inherited;
}

/** Gives a task the options of `invoke`, by key. */
export function takeFromCode(line: ParsedArgs, options: Readonly<Record<string, unknown>>): void {
  for (const [key, value] of Object.entries(options)) {
    const parameter = line.route.find(key)?.parameter;
    if (parameter?.kind !== "option") {
      throw new CommandError(`the task ${quote(taskName(line.route))} has no option with the key ${quote(key)}`);
    }
    const givens = rawValuesFromData(parameter, value, { source: "argv", where: labelOf(parameter), at: -1 });
    if (givens) line.typed.set(parameter.origin, givens);
  }
  markPassed(line);
}

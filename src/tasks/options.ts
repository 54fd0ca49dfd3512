import type { Invocation } from "../dispatch/invocation.js";
import { CommandError } from "../errors/index.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slots.js";
import { collects, labelOf, type Parameter } from "../model/specs/spec.js";
import { givensFromData } from "../parse/data.js";
import type { Given } from "../parse/given.js";
import type { Line } from "../parse/line.js";
import type { Values } from "../parse/values.js";
import { quote } from "../text/escape.js";
import { taskName } from "./task.js";

// How options reach a task other than by being typed after its name. Each way only fills what is still open, so the
// first to be applied wins.

function offer(line: Line, parameter: Parameter, givens: readonly Given[] | undefined): void {
  if (givens && !line.typed.has(parameter.origin)) {
    line.typed.set(
      parameter.origin,
      givens.map((given) => ({ ...given })),
    );
  }
}

/** Gives a task the options of another line for the same task. */
export function takeOptions(line: Line, from: Line): void {
  for (const { parameter } of from.route.slots) offer(line, parameter, from.typed.get(parameter.origin));
}

/** Gives a task the options of `invoke`, by key. */
export function takeFromCode(line: Line, options: Readonly<Record<string, unknown>>): void {
  for (const [key, value] of Object.entries(options)) {
    const parameter = line.route.find(key)?.parameter;
    if (parameter?.kind !== "option") {
      throw new CommandError(`the task ${quote(taskName(line.route))} has no option with the key ${quote(key)}`);
    }
    offer(line, parameter, givensFromData(parameter, value, { source: "argv", where: labelOf(parameter), at: -1 }));
  }
}

/** An option of a prerequisite, and what the task that needs it was given for that. */
export interface Flow {
  readonly slot: Slot;
  readonly givens: readonly Given[];
}

/** What a task was given for the options that share a declaration or a flag with a prerequisite's. */
export function flowsTo(prerequisite: Route, { route, values }: Invocation): Flow[] {
  const flows: Flow[] = [];
  for (const own of route.slots) {
    const { parameter } = own;
    const givens = givensOf(own, values);
    if (!givens || parameter.kind !== "option") continue;
    const isTyped = givens[0]?.source === "argv" && !parameter.builtin;
    const namesake = isTyped ? prerequisite.flags.get(labelOf(parameter)) : undefined;
    const slot = prerequisite.slotOf(parameter) ?? (namesake?.negated ? undefined : namesake?.slot);
    if (slot?.parameter.value === parameter.value && collects(slot.parameter) === collects(parameter))
      flows.push({ slot, givens });
  }
  return flows;
}

/** Gives a prerequisite what flows to it from the task that needs it. */
export function takeShared(line: Line, neededBy: Invocation): void {
  for (const { slot, givens } of flowsTo(line.route, neededBy)) {
    // The prerequisite reads the top of the config file for itself, and may have been told of another file.
    const isFromTop = givens[0]?.source === "config" && !givens[0].where.includes(".");
    if (!isFromTop) offer(line, slot.parameter, givens);
  }
}

/** What a source has given an option. `--config` is built in, and so has no outcome. */
export function givensOf(slot: Slot, values: Values): readonly Given[] | undefined {
  return slot.parameter.builtin === "config" ? values.winning(slot) : values.outcomes[slot.index]?.givens;
}

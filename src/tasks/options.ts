import type { Invocation } from "../dispatch/invocation.js";
import { CommandError } from "../errors/index.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slots.js";
import { collects, labelOf, type Parameter } from "../model/specs/spec.js";
import { givensFromData } from "../parse/data.js";
import { type Given, sectionOf } from "../parse/given.js";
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

/** An option of a prerequisite, and what the task that needs it has for that. */
export interface Flow {
  readonly from: Slot;
  readonly to: Slot;
  readonly givens: readonly Given[];
}

/** What was given to a task and goes on to a prerequisite, where they share a declaration or a flag. */
export function flowsTo(prerequisite: Route, { route, values }: Invocation): Flow[] {
  const flows: Flow[] = [];
  for (const from of route.slots) {
    const { parameter } = from;
    const givens = givensOf(from, values);
    if (!givens || parameter.kind !== "option") continue;
    const source = givens[0]?.source;
    // The top of the config file speaks to the prerequisite too, and must not outrank that one's own section.
    if (source === "config" && !sectionOf(givens[0])) continue;
    const namesake = source === "argv" && !parameter.builtin ? prerequisite.flags.get(labelOf(parameter)) : undefined;
    const to = prerequisite.slotOf(parameter) ?? (namesake?.negated ? undefined : namesake?.slot);
    if (to?.parameter.value === parameter.value && collects(to.parameter) === collects(parameter))
      flows.push({ from, to, givens });
  }
  return flows;
}

/** Gives a prerequisite what flows to it from the task that needs it. */
export function takeShared(line: Line, neededBy: Invocation): void {
  for (const { to, givens } of flowsTo(line.route, neededBy)) offer(line, to.parameter, givens);
}

/** What a source has given an option. `--config` is built in, and so has no outcome. */
export function givensOf(slot: Slot, values: Values): readonly Given[] | undefined {
  return slot.parameter.builtin === "config" ? values.winning(slot) : values.outcomes[slot.index]?.givens;
}

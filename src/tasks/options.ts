import type { Invocation } from "../dispatch/invocation.js";
import { CommandError } from "../errors/index.js";
import type { Slot } from "../model/routes/slots.js";
import { collects, labelOf, type Parameter } from "../model/specs/spec.js";
import { givensFromData } from "../parse/data.js";
import { type Given, sectionOf } from "../parse/given.js";
import type { Line } from "../parse/line.js";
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

/** Gives a prerequisite what was given to the task that needs it, where they share a declaration or a flag. */
export function takeShared(line: Line, { route, values }: Invocation): void {
  for (const slot of route.slots) {
    const { parameter, index } = slot;
    if (parameter.builtin === "config") offer(line, parameter, values.winning(slot));
    const { givens, source } = values.outcomes[index] ?? {};
    if (!givens || parameter.kind !== "option") continue;
    // The top of the config file speaks to the prerequisite too, and must not outrank that one's own section.
    if (source === "config" && !sectionOf(givens[0])) continue;
    const namesake = source === "argv" ? line.route.flags.get(labelOf(parameter)) : undefined;
    const theirs = (line.route.slotOf(parameter) ?? (namesake?.negated ? undefined : namesake?.slot))?.parameter;
    if (theirs?.value === parameter.value && collects(theirs) === collects(parameter)) offer(line, theirs, givens);
  }
}

/** The keys of the options that a task has from a section of the config file, rather than from the task that needs it. */
export function keysFromSections({ route, line, values }: Invocation): string[] {
  const isOwn = ({ parameter, index }: Slot) =>
    !line.typed.has(parameter.origin) && sectionOf(values.outcomes[index]?.givens?.[0]) !== "";
  return route.slots.filter(isOwn).map(({ parameter }) => parameter.key);
}

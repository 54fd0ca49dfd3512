// A task runs once, so options that come after it has been planned would be lost.
import type { Invocation } from "../dispatch/invocation.js";
import { CommandError } from "../errors/index.js";
import type { Slot } from "../model/routes/slots.js";
import { labelOf } from "../model/specs/spec.js";
import { type Given, sectionOf } from "../parse/given.js";
import { quote } from "../text/escape.js";
import { type Flow, givensOf } from "./options.js";
import type { PlannedTask } from "./task.js";

/**
 * Refuses options that code has named for a task, and that it will not get.
 *
 * @param wanted The task's command with the values that were asked for.
 */
export function checkOptions(task: PlannedTask, wanted: Invocation, keys: readonly string[]): void {
  for (const from of keys.flatMap((key) => wanted.route.find(key) ?? [])) {
    const [to, givens] = [task.route.slotOf(from.parameter), givensOf(from, wanted.values)];
    if (!to || !givens || !isLost({ from, to, givens }, wanted, task)) continue;
    const remedy = "A task runs once for each set of arguments. Make that option an argument, or use execute.";
    throw new CommandError(`${problemOf(task, to)}\n  ${remedy}`);
  }
}

/**
 * Warns of what does not flow to a prerequisite, since another task has reached it first.
 *
 * @param warned Holds each option to one warning for a prerequisite, and one for a task, however many edges they have.
 */
export function warnOfLost(
  flows: readonly Flow[],
  task: PlannedTask,
  neededBy: PlannedTask,
  warned: Set<string>,
): void {
  for (const flow of flows) {
    const label = labelOf(flow.to.parameter);
    const marks = [`${label} to ${task.id}`, `${label} from ${neededBy.id}`];
    if (marks.some((mark) => warned.has(mark)) || !isLost(flow, neededBy.checked, task)) continue;
    for (const mark of marks) warned.add(mark);
    const warning = `${problemOf(task, flow.to)}, and does not run again for ${quote(neededBy.name)}`;
    neededBy.checked.host.stderr.write(`warning: ${warning}\n`);
  }
}

function isLost({ from, to, givens }: Flow, giver: Invocation, { checked: { values } }: PlannedTask): boolean {
  const { isDeepStrictEqual } = process.getBuiltinModule("node:util");
  const had = givensOf(to, values);
  if (had && isDeepStrictEqual(textsOf(had), textsOf(givens))) return false;
  // A section within the giver's is meant to differ from it.
  const [outer, inner] = [sectionOf(givens[0]), sectionOf(had?.[0])];
  if (outer && inner !== outer && inner.startsWith(outer)) return false;
  if (to.parameter.builtin) return true;
  return !isDeepStrictEqual(values.outcomes[to.index]?.value, giver.values.outcomes[from.index]?.value);
}

function problemOf(task: PlannedTask, { parameter }: Slot): string {
  return `${quote(task.name)} is part of this run already, with another ${labelOf(parameter)}`;
}

function textsOf(givens: readonly Given[]) {
  return givens.map(({ text, negated }) => [text, negated === true]);
}

// A task runs once, so options that come after it has been planned would be lost.

import type { Invocation } from "../dispatch/invocation.js";
import { CommandError } from "../errors/index.js";
import type { Slot } from "../model/routes/slots.js";
import { labelOf } from "../model/specs/spec.js";
import { textOf } from "../parse/given.js";
import { Line } from "../parse/line.js";
import { quote } from "../text/escape.js";
import type { Commands } from "./commands.js";
import { type Flow, takeShared } from "./options.js";
import type { PlannedTask } from "./task.js";

/**
 * Refuses options that code has named for a task, and that it will not get.
 *
 * @param wanted The task's command with the values that were asked for.
 */
export function checkOptions(task: PlannedTask, wanted: Invocation, keys: readonly string[]): void {
  const slots = keys.flatMap((key) => wanted.route.find(key) ?? []);
  const lost = slots.find((slot) => wanted.values.outcomes[slot.index]?.givens && differs(slot, task, wanted));
  const remedy = "A task runs once for each set of arguments. Make that option an argument, or use execute.";
  if (lost) throw new CommandError(`${problemOf(task, lost)}\n  ${remedy}`);
}

/** Warns of the values that a prerequisite would have had, had another task not reached it first. */
export class LateFlows {
  /** What has been tried and said. A large graph repeats itself. */
  private readonly seen = new Set<string>();

  constructor(private readonly commands: Commands) {}

  async warn(flows: readonly Flow[], task: PlannedTask, neededBy: PlannedTask): Promise<void> {
    const { id, route, target, checked } = task;
    if (!this.isNew(id, ...flows.map(({ slot, givens }) => slot.index + textOf(givens)))) return;
    const line = new Line(route, []);
    // What was typed for a task that is named first does hold, but a later task that needs it has asked for something else.
    if (!task.neededBy) takeShared(line, neededBy.checked);
    // A container may refuse to make the command a second time, and then nothing can be said.
    const wanted = await this.commands.make({ id, line, target }, neededBy.checked, "ignore").catch(() => {});
    if (!wanted) return;
    const readsOtherFile = flows.some(({ slot }) => slot.parameter.builtin === "config");
    const isFromFile = ({ index }: Slot) =>
      [checked, wanted].some(({ values }) => values.outcomes[index]?.source === "config");
    for (const slot of route.slots) {
      const isAffected = flows.some((flow) => flow.slot === slot) || (readsOtherFile && isFromFile(slot));
      if (!isAffected || !differs(slot, task, wanted) || !this.isNew("for", neededBy.id, labelOf(slot.parameter)))
        continue;
      checked.host.stderr.write(
        `warning: ${problemOf(task, slot)}, and does not run again for ${quote(neededBy.name)}\n`,
      );
    }
  }

  private isNew(...parts: readonly string[]): boolean {
    const { size } = this.seen;
    return this.seen.add(JSON.stringify(parts)).size > size;
  }
}

function differs({ index }: Slot, { checked }: PlannedTask, wanted: Invocation): boolean {
  const [had, asked] = [checked.values.outcomes[index], wanted.values.outcomes[index]];
  // A converter may make another object of the same text each time.
  if (had?.givens && textOf(had.givens) === textOf(asked?.givens)) return false;
  return !process.getBuiltinModule("node:util").isDeepStrictEqual(had?.value, asked?.value);
}

function problemOf(task: PlannedTask, { parameter }: Slot): string {
  return `${quote(task.name)} is part of this run already, with another ${labelOf(parameter)}`;
}

// A task runs once, so options that come after it has been planned would be lost.

import type { Invocation } from "../../../core/dispatch/invocation.js";
import { flowsFrom, inherit } from "../../../core/dispatch/invoke/flows.js";
import { CommandError } from "../../../core/errors/index.js";
import { type Slot, sameOptionAbove } from "../../../core/model/routes/slot.js";
import { labelOf } from "../../../core/model/specs/spec.js";
import type { Inherited } from "../../../core/parse/inherited.js";
import { ParsedArgs } from "../../../core/parse/parsed-args.js";
import { textOf } from "../../../core/parse/raw-value.js";
import { quote } from "../../../support/text/escape.js";
import type { Commands } from "./commands.js";
import type { TaskRequest } from "./request.js";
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

  async warn(request: TaskRequest, first: PlannedTask, neededBy: PlannedTask): Promise<void> {
    const pending = [{ task: first, giver: neededBy.checked }];
    for (const { task, giver } of pending) {
      const said = flowsFrom(giver.values).map(
        ({ slot, outcome }) => labelOf(slot.parameter) + (outcome.impliedBy ? outcome.value : textOf(outcome.givens)),
      );
      if (!this.isNew(task.id, ...said)) continue;
      const line = inherit(new ParsedArgs(task.route, []), giver.values, "needs");
      const wanted = mayChange(task, line) ? await this.remake(task, line, giver) : undefined;
      if (!wanted) continue;
      const isNamedByCode = ({ parameter }: Slot) =>
        task === first && request.hasLine && request.line.typed.has(parameter.origin);
      for (const slot of task.route.slots) {
        const label = labelOf(slot.parameter);
        if (slot.below || isNamedByCode(slot) || !isAffected(slot, task, wanted) || !differs(slot, task, wanted))
          continue;
        if (!this.isNew("for", neededBy.id, label)) continue;
        giver.host.stderr.write(
          `warning: ${problemOf(task, slot)}, and does not run again for ${quote(neededBy.name)}\n`,
        );
      }
      // A value for an option that this task lacks would have gone on to its prerequisites.
      for (const next of passesOn(line) ? task.prerequisites : []) pending.push({ task: next, giver: wanted });
    }
  }

  /** A task's command with the values that it would have had from another task. */
  private async remake(
    { id, target, neededBy }: PlannedTask,
    line: ParsedArgs,
    giver: Invocation,
  ): Promise<Invocation | undefined> {
    // What was typed for a task that is named first does hold, but a later task that needs it has asked for something else.
    for (const [origin, { givens }] of neededBy ? [] : (line.inherited as Inherited).offers) {
      if (givens[0]?.source === "argv") line.typed.set(origin, givens);
    }
    // A container may refuse to make the command a second time, and then nothing can be said.
    return this.commands.make({ id, line, target }, giver, "ignore").catch(() => undefined);
  }

  private isNew(...parts: readonly string[]): boolean {
    const { size } = this.seen;
    return this.seen.add(JSON.stringify(parts)).size > size;
  }
}

/** Whether what flows to a line is other than what a task has. It spares most tasks being constructed again. */
function mayChange({ checked: { values }, route, prerequisites }: PlannedTask, line: ParsedArgs): boolean {
  const { offers, targets } = line.inherited as Inherited;
  const isNew = (slot: Slot) => {
    const offer = offers.get(slot.parameter.origin);
    return offer !== undefined && textOf(offer.givens) !== textOf(values.winning(slot));
  };
  const hasEffects = [...targets].some(([{ outcome }, slots]) => outcome.impliedBy && slots.length);
  return route.slots.some(isNew) || hasEffects || (prerequisites.length > 0 && passesOn(line));
}

function passesOn({ inherited }: ParsedArgs): boolean {
  return [...(inherited as Inherited).targets.values()].some((slots) => !slots.length);
}

/** Whether the later task has a say in a slot's value: by handing one on, or by naming another config file. */
function isAffected(slot: Slot, { checked }: PlannedTask, wanted: Invocation): boolean {
  const { offers, targets } = wanted.line.inherited as Inherited;
  const isReached = (one: Slot) => offers.has(one.parameter.origin) || [...targets.values()].flat().includes(one);
  const readsOtherFile = wanted.route.slots.some((one) => one.parameter.builtin === "config" && isReached(one));
  const isFromFile = [checked, wanted].some(({ values }) => values.outcomes[slot.index]?.source === "config");
  return sameOptionAbove(slot).some(isReached) || (readsOtherFile && isFromFile);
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

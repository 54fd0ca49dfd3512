// A task runs once, so options that reach it after it has been planned are lost. This file reports them.

import type { Invocation } from "../../../core/dispatch/invocation.js";
import { flowsFrom, inherit } from "../../../core/dispatch/invoke/flows.js";
import { CommandError } from "../../../core/errors/index.js";
import { type Slot, sameOptionAbove } from "../../../core/model/routes/slot.js";
import { labelOf } from "../../../core/model/specs/spec.js";
import type { Inherited } from "../../../core/parse/inherited.js";
import { ParsedArgs } from "../../../core/parse/parsed-args.js";
import { textOf } from "../../../core/parse/raw-value.js";
import { quote } from "../../../support/text/escape.js";
import type { InvocationFactory } from "./invocation-factory.js";
import type { TaskRequest } from "./request.js";
import type { PlannedTask } from "./task.js";

/**
 * Throws if code passed options to `invoke` that the task will not get.
 *
 * @param requested An invocation of the task with the values that the code asked for.
 */
export function checkOptions(task: PlannedTask, requested: Invocation, keys: readonly string[]): void {
  const slots = keys.flatMap((key) => requested.route.find(key) ?? []);
  const lost = slots.find((slot) => requested.values.outcomes[slot.index]?.givens && differs(slot, task, requested));
  const remedy = "A task runs once for each set of arguments. Make that option an argument, or use execute.";
  if (lost) throw new CommandError(`${problemOf(task, lost)}\n  ${remedy}`);
}

/** Warns when a prerequisite misses values from a task because another task reached it first. */
export class LateOptionWarner {
  /** The combinations that were already checked or warned about. A large graph repeats them many times. */
  private readonly seen = new Set<string>();

  constructor(private readonly invocations: InvocationFactory) {}

  async warn(request: TaskRequest, first: PlannedTask, neededBy: PlannedTask): Promise<void> {
    const pending = [{ task: first, valueSource: neededBy.validated }];
    for (const { task, valueSource } of pending) {
      const flowTexts = flowsFrom(valueSource.values).map(
        ({ slot, outcome }) => labelOf(slot.parameter) + (outcome.impliedBy ? outcome.value : textOf(outcome.givens)),
      );
      if (!this.isNew(task.id, ...flowTexts)) continue;
      const parsed = inherit(new ParsedArgs(task.route, []), valueSource.values, "needs");
      const requested = mayChange(task, parsed) ? await this.recreate(task, parsed, valueSource) : undefined;
      if (!requested) continue;
      const isNamedByCode = ({ parameter }: Slot) =>
        task === first && request.hasParsedArgs && request.parsed.typed.has(parameter.origin);
      for (const slot of task.route.slots) {
        const label = labelOf(slot.parameter);
        if (slot.below || isNamedByCode(slot) || !isAffected(slot, task, requested) || !differs(slot, task, requested))
          continue;
        if (!this.isNew("for", neededBy.id, label)) continue;
        valueSource.host.stderr.write(
          `warning: ${problemOf(task, slot)}, and does not run again for ${quote(neededBy.name)}\n`,
        );
      }
      // A value for an option that this task lacks would have flowed on to its prerequisites.
      for (const next of passesOn(parsed) ? task.prerequisites : [])
        pending.push({ task: next, valueSource: requested });
    }
  }

  /** Creates an invocation of a task with the values that it would have inherited from `valueSource`. */
  private async recreate(
    { id, target, neededBy }: PlannedTask,
    parsed: ParsedArgs,
    valueSource: Invocation,
  ): Promise<Invocation | undefined> {
    // Options typed for a task that the user named first do apply. But a later task that needs it has asked for other
    // values, so those values replace them for this comparison.
    for (const [origin, { givens }] of neededBy ? [] : (parsed.inherited as Inherited).offers) {
      if (givens[0]?.source === "argv") parsed.typed.set(origin, givens);
    }
    // A dependency injection container may refuse to construct the command twice. Then there is nothing to compare.
    return this.invocations.create({ id, parsed, target }, valueSource, "ignore").catch(() => undefined);
  }

  private isNew(...parts: readonly string[]): boolean {
    const { size } = this.seen;
    return this.seen.add(JSON.stringify(parts)).size > size;
  }
}

/**
 * Whether the values that `parsed` inherits may differ from the task's. If every task is constructed again instead, a
 * run with an option in which two tasks need the same 3,000 up-to-date targets takes 56% more CPU time.
 */
function mayChange({ validated: { values }, route, prerequisites }: PlannedTask, parsed: ParsedArgs): boolean {
  const { offers, targets } = parsed.inherited as Inherited;
  const isNew = (slot: Slot) => {
    const offer = offers.get(slot.parameter.origin);
    return offer !== undefined && textOf(offer.givens) !== textOf(values.winning(slot));
  };
  const hasEffects = [...targets].some(([{ outcome }, slots]) => outcome.impliedBy && slots.length);
  return route.slots.some(isNew) || hasEffects || (prerequisites.length > 0 && passesOn(parsed));
}

function passesOn({ inherited }: ParsedArgs): boolean {
  return [...(inherited as Inherited).targets.values()].some((slots) => !slots.length);
}

/** Whether the later task affects a slot's value, by passing a value down or by naming another config file. */
function isAffected(slot: Slot, { validated }: PlannedTask, requested: Invocation): boolean {
  const { offers, targets } = requested.line.inherited as Inherited;
  const isReached = (other: Slot) => offers.has(other.parameter.origin) || [...targets.values()].flat().includes(other);
  const readsOtherFile = requested.route.slots.some(
    (other) => other.parameter.builtin === "config" && isReached(other),
  );
  const isFromFile = [validated, requested].some(({ values }) => values.outcomes[slot.index]?.source === "config");
  return sameOptionAbove(slot).some(isReached) || (readsOtherFile && isFromFile);
}

function differs({ index }: Slot, { validated }: PlannedTask, requested: Invocation): boolean {
  const [actual, expected] = [validated.values.outcomes[index], requested.values.outcomes[index]];
  // A converter may return a different object for the same text each time.
  if (actual?.givens && textOf(actual.givens) === textOf(expected?.givens)) return false;
  return !process.getBuiltinModule("node:util").isDeepStrictEqual(actual?.value, expected?.value);
}

function problemOf(task: PlannedTask, { parameter }: Slot): string {
  return `${quote(task.name)} is part of this run already, with another ${labelOf(parameter)}`;
}

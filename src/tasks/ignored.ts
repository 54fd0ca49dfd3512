// A task runs once, so options that come after it has been planned would be lost.

import { inOrder } from "../build/index.js";
import type { Invocation } from "../dispatch/invocation.js";
import { CommandError } from "../errors/index.js";
import { labelOf } from "../model/specs/spec.js";
import { sectionOf } from "../parse/given.js";
import { quote } from "../text/escape.js";
import type { PlannedTask } from "./task.js";

/**
 * Refuses options that a task will not get, and warns of those that its prerequisites will not.
 *
 * @param wanted The task's command with the values that were asked for.
 */
export function checkOptions(task: PlannedTask, wanted: Invocation, keys: readonly string[]): void {
  const { isDeepStrictEqual } = process.getBuiltinModule("node:util");
  for (const slot of keys.flatMap((key) => wanted.route.find(key) ?? [])) {
    const { parameter, index } = slot;
    const { value, givens } = wanted.values.outcomes[index] ?? {};
    const section = sectionOf(givens?.[0]);
    const differs = ({ route, checked }: PlannedTask) => {
      const theirs = route.slotOf(parameter);
      const outcome = theirs && checked.values.outcomes[theirs.index];
      // A section within the task's is meant to differ from it.
      const inner = sectionOf(outcome?.givens?.[0]);
      if (section && inner !== section && inner.startsWith(section)) return false;
      const isSameText = outcome?.givens && isDeepStrictEqual(textsOf(outcome.givens), textsOf(givens ?? []));
      return outcome !== undefined && !isSameText && !isDeepStrictEqual(outcome.value, value);
    };
    if (!givens) continue;
    const problem = (one: PlannedTask) =>
      `${quote(one.name)} is part of this run already, with another ${labelOf(parameter)}`;
    if (differs(task)) {
      const remedy = "A task runs once for each set of arguments. Make that option an argument, or use execute.";
      throw new CommandError(`${problem(task)}\n  ${remedy}`);
    }
    const needed = inOrder([task], (one) => one.route.slotOf(parameter) !== undefined).find(differs);
    if (needed)
      wanted.host.stderr.write(`warning: ${problem(needed)}, and does not run again for ${quote(task.name)}\n`);
  }
}

/** Warns of the options typed for a task that a prerequisite will not get, since an earlier task has reached it. */
export function checkTyped(task: PlannedTask): void {
  const { route, line } = task.checked;
  const typed = route.slots.filter(({ parameter }) => parameter.kind === "option" && line.typed.has(parameter.origin));
  checkOptions(
    task,
    task.checked,
    typed.map(({ parameter }) => parameter.key),
  );
}

function textsOf(givens: readonly { readonly text?: string | undefined; readonly negated?: boolean | undefined }[]) {
  return givens.map(({ text, negated }) => [text, negated === true]);
}

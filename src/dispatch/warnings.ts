import { isLong } from "../model/declared/syntax.js";
import { isKeptApart } from "../model/options/identity.js";
import { lowest, type Slot } from "../model/routes/slots.js";
import { labelOf } from "../model/specs/spec.js";
import type { Values } from "../parse/values.js";
import type { Invocation } from "./invocation.js";

const WARNED = Symbol.for("thrud.warned");

/** Warns of what is deprecated, and of values that may not be what the user meant, before a command runs. */
export function warnAboutValues({ route, values, host }: Invocation): void {
  const warn = (subject: string, advice: string | true) =>
    host.stderr.write(`warning: ${subject} is deprecated${advice === true ? "" : `: ${advice}`}\n`);
  for (const { deprecated, path } of route.trail) if (deprecated) warn(`"${path.join(" ")}"`, deprecated);
  const warnings = [...values.warnings];
  const isDeprecated = ({ parameter, index }: Slot) => parameter.settings.deprecated && values.outcomes[index]?.givens;
  for (const slot of route.slots) {
    const { parameter, below } = slot;
    if (isDeprecated(slot) && !(below && isDeprecated(below))) {
      warn(`"${labelOf(parameter)}"`, parameter.settings.deprecated as string | true);
    }
    const missed = route.parent && missedBy(slot, values);
    if (missed) {
      const [parent, command] = [route.path.slice(0, slot.depth + 1).join(" "), route.path.join(" ")];
      warnings.push(
        `"${missed}" was given to "${parent}", and does not reach the separate "${missed}" of "${command}"\n` +
          `  Type it after "${route.path.at(-1)}" for that.`,
      );
    }
  }
  // The commands that this one invokes or needs would repeat these.
  for (const warning of warnings) {
    const run = host as { [WARNED]?: Set<string> };
    run[WARNED] ??= new Set();
    if (!run[WARNED].has(warning)) host.stderr.write(`warning: ${warning}\n`);
    run[WARNED].add(warning);
  }
}

/** A flag that was typed for a parent's option, and that also names a separate option of the command, which has no value. */
function missedBy(slot: Slot, { line, outcomes }: Values): string | undefined {
  const { givens: [given] = [], from } = outcomes[slot.index] ?? {};
  if (given?.source !== "argv" || given.at < 0 || from) return undefined;
  const isBeforeName = given.at < (line.commandsAt.at(-1) ?? 0);
  return [given.where, ...(isBeforeName ? slot.parameter.flags.filter(isLong) : [])].find((flag) => {
    const other = line.route.flags.get(flag)?.slot;
    if (!other || other.parameter.builtin || other.depth < slot.depth || lowest(other) === lowest(slot)) return false;
    return outcomes[other.index]?.rank === undefined && !isKeptApart(slot.parameter, other.parameter);
  });
}

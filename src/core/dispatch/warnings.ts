import { isLong } from "../model/declared/syntax.js";
import { isKeptApart } from "../model/options/identity.js";
import { lowest, type Slot } from "../model/routes/slot.js";
import { labelOf } from "../model/specs/spec.js";
import type { Values } from "../parse/values.js";
import type { Host } from "./host/host.js";
import type { Invocation } from "./invocation.js";

const WARNED = Symbol.for("thrud.warned");

/** Warns of what is deprecated, and of values that may not be what the user meant, before a command runs. */
export function warnAboutValues({ route, values, host }: Invocation): void {
  for (const { deprecated, path } of route.trail) if (deprecated) warnOfDeprecated(path.join(" "), deprecated, host);
  for (const { parameter, index, below } of route.slots) {
    const { deprecated } = parameter.settings;
    // The slot below gets the same value, and has the same warning.
    const isWarned = below?.parameter.settings.deprecated;
    if (deprecated && values.outcomes[index]?.givens && !isWarned)
      warnOfDeprecated(labelOf(parameter), deprecated, host);
  }
  for (const warning of values.warnings) warnOnce(warning, host);
  if (route.hidesFlags) warnOfMissedFlags(values, host);
}

function warnOfDeprecated(subject: string, advice: string | true, host: Host): void {
  host.stderr.write(`warning: "${subject}" is deprecated${advice === true ? "" : `: ${advice}`}\n`);
}

/** The commands that one invokes or needs would repeat its warnings. */
function warnOnce(warning: string, host: Host & { [WARNED]?: Set<string> }): void {
  host[WARNED] ??= new Set();
  if (!host[WARNED].has(warning)) host.stderr.write(`warning: ${warning}\n`);
  host[WARNED].add(warning);
}

function warnOfMissedFlags(values: Values, host: Host): void {
  const { slots, path } = values.line.route;
  for (const slot of slots) {
    const flag = missedBy(slot, values);
    if (!flag) continue;
    const [parent, command] = [path.slice(0, slot.depth + 1).join(" "), path.join(" ")];
    const problem = `"${flag}" was given to "${parent}", and does not reach the separate "${flag}" of "${command}"`;
    warnOnce(`${problem}\n  To set that one, type it after "${path.at(-1)}".`, host);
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

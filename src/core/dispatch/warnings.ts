import { echoPath } from "../../support/text/escape.js";
import { isLong } from "../model/declared/syntax.js";
import { isKeptApart } from "../model/options/identity.js";
import { lowest, type Slot } from "../model/routes/slot.js";
import { labelOf } from "../model/specs/spec.js";
import type { Values } from "../parse/values.js";
import type { Host } from "./host/host.js";
import type { Invocation } from "./invocation.js";

const WARNED = Symbol.for("thrud.warned");

/** Before a command runs, warns about deprecated commands and options, and about values that the user may not mean. */
export function warnAboutValues({ route, values, host }: Invocation): void {
  for (const { deprecated, path } of route.trail) if (deprecated) warnOfDeprecated(path.join(" "), deprecated, host);
  for (const { parameter, index, below } of route.slots) {
    const { deprecated } = parameter.settings;
    // The subcommand's slot gets the same value, and would print the same warning.
    const isWarned = below?.parameter.settings.deprecated;
    if (deprecated && values.outcomes[index]?.givens && !isWarned)
      warnOfDeprecated(labelOf(parameter), deprecated, host);
    for (const { where, file, replacement } of values.outcomes[index]?.givens ?? []) {
      if (replacement)
        warnOnce(`"${where}"${file ? ` in ${echoPath(file)}` : ""} is deprecated: use "${replacement}"`, host);
    }
  }
  for (const warning of values.warnings) warnOnce(warning, host);
  if (route.hidesFlags) warnOfMissedFlags(values, host);
}

function warnOfDeprecated(subject: string, advice: string | true, host: Host): void {
  host.stderr.write(`warning: "${subject}" is deprecated${advice === true ? "" : `: ${advice}`}\n`);
}

/** Prints a warning once for each run, since invoked commands and prerequisites would repeat it. */
function warnOnce(warning: string, host: Host & { [WARNED]?: Set<string> }): void {
  host[WARNED] ??= new Set();
  if (!host[WARNED].has(warning)) host.stderr.write(`warning: ${warning}\n`);
  host[WARNED].add(warning);
}

function warnOfMissedFlags(values: Values, host: Host): void {
  const { slots, path } = values.line.route;
  for (const slot of slots) {
    const flag = missedFlagOf(slot, values);
    if (!flag) continue;
    const [parent, command] = [path.slice(0, slot.depth + 1).join(" "), path.join(" ")];
    const problem = `"${flag}" was given to "${parent}", and does not reach the separate "${flag}" of "${command}"`;
    warnOnce(`${problem}\n  To set that one, type it after "${path.at(-1)}".`, host);
  }
}

/** Returns a flag that was typed for a parent's option, if it also names a separate, unset option of the command. */
function missedFlagOf(slot: Slot, { line: args, outcomes: resolvedValues }: Values): string | undefined {
  const { givens: [raw] = [], from } = resolvedValues[slot.index] ?? {};
  if (raw?.source !== "argv" || raw.at < 0 || from) return undefined;
  const isBeforeName = raw.at < (args.commandsAt.at(-1) ?? 0);
  return [raw.where, ...(isBeforeName ? slot.parameter.flags.filter(isLong) : [])].find((flag) => {
    const other = args.route.flags.get(flag)?.slot;
    if (!other || other.parameter.builtin || other.depth < slot.depth || lowest(other) === lowest(slot)) return false;
    return resolvedValues[other.index]?.rank === undefined && !isKeptApart(slot.parameter, other.parameter);
  });
}

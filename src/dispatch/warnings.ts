import { labelOf } from "../model/specs/spec.js";
import type { Invocation } from "./invocation.js";

const WARNED = Symbol.for("thrud.warned");

/** Warns of what is deprecated, and of values that may not be what the user meant, before a command runs. */
export function warnAboutValues({ route, values, host }: Invocation): void {
  const warn = (subject: string, advice: string | true) =>
    host.stderr.write(`warning: ${subject} is deprecated${advice === true ? "" : `: ${advice}`}\n`);
  for (const { deprecated, path } of route.trail) if (deprecated) warn(`"${path.join(" ")}"`, deprecated);
  for (const { parameter, index } of route.slots) {
    const { deprecated } = parameter.settings;
    if (deprecated && values.outcomes[index]?.givens) warn(`"${labelOf(parameter)}"`, deprecated);
  }
  // The commands that this one invokes or needs would repeat these.
  for (const warning of values.warnings) {
    const run = host as { [WARNED]?: Set<string> };
    run[WARNED] ??= new Set();
    if (!run[WARNED].has(warning)) host.stderr.write(`warning: ${warning}\n`);
    run[WARNED].add(warning);
  }
}

import { echo, echoPath, MASK, printable } from "../../support/text/escape.js";
import { toJson } from "../model/descriptions/describe.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { isEqual } from "../model/specs/defaults.js";
import { labelOf } from "../model/specs/spec.js";
import type { ResolvedValue } from "../parse/resolved-value.js";

/** Answers `--explain-options`: each value, where it came from, and the classes that had a say. */
export function explain(route: Route, outcomes: readonly ResolvedValue[]): string {
  // A parent's value for an option of the command is left out, unless the command has another.
  const isRepeated = ({ below, index }: Slot) => below && isEqual(outcomes[index]?.value, outcomes[below.index]?.value);
  const blocks = route.slots
    .filter((slot) => !slot.parameter.builtin && !isRepeated(slot))
    .map((slot) =>
      explainSlot(slot, outcomes[slot.index] as ResolvedValue)
        .map(printable)
        .join("\n  "),
    );
  return `${blocks.join("\n") || `"${route.path.join(" ")}" has no options.`}\n`;
}

function explainSlot({ parameter }: Slot, outcome: ResolvedValue): string[] {
  const [declared, ...reopened] = parameter.history;
  const lines = [`${labelOf(parameter)} = ${shown(outcome, parameter.settings.secret)}`];
  if (outcome.source && !outcome.missing) lines.push(`from:        ${origin(outcome)}`);
  lines.push(`declared by: ${declared}`);
  if (reopened.length) lines.push(`reopened by: ${reopened.join(", then ")}`);
  return lines;
}

function shown({ value, missing }: ResolvedValue, secret: boolean | undefined): string {
  if (missing) return "(missing, and required)";
  if (value === undefined) return "(not set)";
  return secret ? MASK : echo(JSON.stringify(toJson(value)) ?? `(a ${typeof value})`, 400);
}

function origin({ givens, impliedBy, isForced }: ResolvedValue): string {
  if (impliedBy) return `${isForced ? "forced" : "implied"} by ${labelOf(impliedBy.parameter)}`;
  const given = givens?.at(-1);
  if (!given) return "default";
  if (given.source === "env") return `variable ${given.where}${given.file ? ` in ${echoPath(given.file)}` : ""}`;
  if (given.file) return `config file ${echoPath(given.file)}, key "${given.where}"`;
  return given.where ? `flag ${given.where}` : "command line";
}

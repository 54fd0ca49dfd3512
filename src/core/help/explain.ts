import { echo, echoPath, MASK, printable } from "../../support/text/escape.js";
import { toJson } from "../model/descriptions/describe.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { isEqual } from "../model/specs/defaults.js";
import { labelOf } from "../model/specs/spec.js";
import type { ResolvedValue } from "../parse/resolved-value.js";

/** The output of `--explain-options`: each value, where it came from, and the classes that declared or changed it. */
export function explain(route: Route, resolvedValues: readonly ResolvedValue[]): string {
  // A parent's value for the same option is listed only if it differs from the subcommand's value.
  const isRepeated = ({ below, index }: Slot) =>
    below && isEqual(resolvedValues[index]?.value, resolvedValues[below.index]?.value);
  const blocks = route.slots
    .filter((slot) => !slot.parameter.builtin && !isRepeated(slot))
    .map((slot) =>
      explainSlot(slot, resolvedValues[slot.index] as ResolvedValue)
        .map(printable)
        .join("\n  "),
    );
  return `${blocks.join("\n") || `"${route.path.join(" ")}" has no options.`}\n`;
}

function explainSlot({ parameter }: Slot, resolved: ResolvedValue): string[] {
  const [declared, ...reopened] = parameter.history;
  const lines = [`${labelOf(parameter)} = ${formatValue(resolved, parameter.settings.secret)}`];
  if (resolved.source && !resolved.missing) lines.push(`from:        ${formatSource(resolved)}`);
  lines.push(`declared by: ${declared}`);
  if (reopened.length) lines.push(`reopened by: ${reopened.join(", then ")}`);
  return lines;
}

function formatValue({ value, missing, computedBy, source }: ResolvedValue, secret: boolean | undefined): string {
  if (computedBy && !source && !missing) return "(not computed)";
  if (missing) return "(missing, and required)";
  if (value === undefined) return "(not set)";
  return secret ? MASK : echo(JSON.stringify(toJson(value)) ?? `(a ${typeof value})`, 400);
}

function formatSource({ givens: rawValues, impliedBy, isForced, computedBy }: ResolvedValue): string {
  if (impliedBy) return `${isForced ? "forced" : "implied"} by ${labelOf(impliedBy.parameter)}`;
  const raw = rawValues?.at(-1);
  if (!raw) return computedBy ? "default, computed from the other values" : "default";
  if (raw.source === "env") return `variable ${raw.where}${raw.file ? ` in ${echoPath(raw.file)}` : ""}`;
  if (raw.file) return `config file ${echoPath(raw.file)}, key "${raw.where}"`;
  return raw.where ? `flag ${raw.where}` : "command line";
}

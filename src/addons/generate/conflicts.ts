import type { Context } from "../../core/dispatch/context.js";
import { invocationOf } from "../../core/dispatch/invocation-of.js";
import { CommandError } from "../../core/errors/index.js";
import { echoPath, series } from "../../support/text/escape.js";
import type { FileChange } from "./changes.js";
import type { GeneratorOptions } from "./stage.js";

/**
 * Resolves conflicts by `--force` and `--skip`, and returns the conflicts that remain. The options of the generator
 * that made a file win over those of the outermost generator.
 */
export function resolveByOptions(changes: readonly FileChange[], outermost: GeneratorOptions): FileChange[] {
  for (const change of changes) {
    if (change.status !== "conflict") continue;
    const decider = [change.creator, outermost].find((options) => options?.force || options?.skip);
    if (decider) change.status = decider.skip ? "skip" : "force";
  }
  return changes.filter(({ status }) => status === "conflict");
}

/** Whether a user is at a terminal to answer. Piped input must never be taken as consent to replace a file. */
export function canAsk(context: Context): boolean {
  return !context.json && context.stdin.isTTY === true && context.stderr.isTTY === true;
}

export function conflictError(conflicts: readonly FileChange[], context: Context): CommandError {
  const { route } = invocationOf(context);
  const [has, them] = conflicts.length > 1 ? [`${conflicts.length} files have`, "them"] : ["a file has", "it"];
  const remedies = Object.entries({ force: "replace", skip: "keep" })
    .filter(([key]) => route.flags.has(`--${key}`))
    .map(([key, verb]) => `--${key} to ${verb} ${them}`);
  const lines = [
    `${has} other content, so nothing was written:`,
    ...conflicts.map(({ name }) => `  ${echoPath(name)}`),
    remedies.length ? `Use ${series(remedies)}.` : `Move ${them} out of the way.`,
  ];
  return Object.assign(new CommandError(lines.join("\n  ")), {
    code: "conflict",
    conflicts: conflicts.map(({ name }) => name),
  });
}

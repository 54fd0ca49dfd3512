import type { LoadErrorListener } from "../../core/model/routes/finder.js";
import { echo, messageOf } from "../../support/text/escape.js";

const WARNED = Symbol.for("thrud.warned");

/** Returns a function that reports a command's loading error to a listener. A run prints each warning only once. */
export function reporter(listener: LoadErrorListener): (problem: unknown) => void {
  return (problem) => {
    if (typeof listener !== "object") return listener?.(problem as Error);
    const run: typeof listener & { [WARNED]?: Set<string> } = listener;
    const warning = `warning: ${echo(messageOf(problem), 1000)}\n`;
    run[WARNED] ??= new Set();
    if (!run[WARNED].has(warning)) run.stderr.write(warning);
    run[WARNED].add(warning);
  };
}

// Runs shell lines: quotes their values, starts their processes, forwards their output and stops them.
export { toArgv } from "./argv.js";
/** @internal */
export type { Caller, Shell } from "./shell.js";
export type { Sh, ShResult, ShSettings, ShValue } from "./types.js";

/** @internal Loads the shell code on demand. A run with one job and no shell line never needs it. */
export function loadShell() {
  return import("./shell.js");
}

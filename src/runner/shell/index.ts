// From a template to a process: quoting, starting, output, stopping.
export { toArgv } from "./argv.js";
/** @internal */
export type { Caller, Shell } from "./shell.js";
export type { Sh, ShResult, ShSettings, ShValue } from "./types.js";

/** @internal A run that starts no program and has one job need not load this. */
export function loadShell() {
  return import("./shell.js");
}

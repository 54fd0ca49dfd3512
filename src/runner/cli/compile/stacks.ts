import { originalLocation, rewriteStacks } from "../../../support/system/source-maps.js";

/**
 * Matches a stack frame's location in a file of `Cache`. A frame has the URL of an ES module, but the path of a
 * CommonJS file.
 */
const COMPILED_LOCATION = /(file:\S+-[a-z\d]+\.mjs|(?<=[( ])(?:\/|\w:\\).*\.cts-[a-z\d]+\.cjs):(\d+):(\d+)/g;

let installed = false;

/**
 * Makes stack traces name the TypeScript sources, and reads a source map only when a stack is formatted. Node's own
 * support reads each map when its module loads, with which a run of a 30-task file takes 6% more instructions.
 */
export function mapStacks(): void {
  if (installed) return;
  installed = true;
  const withSources = (stack: string) =>
    stack.replace(COMPILED_LOCATION, (place, file, line, column) => originalLocation(file, line, column) ?? place);
  if (!rewriteStacks(withSources)) process.setSourceMapsEnabled(true);
}

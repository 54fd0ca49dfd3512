import { fs, orElse, url } from "../../../support/system/node.js";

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
  const format = Error.prepareStackTrace;
  if (installed) return;
  installed = true;
  if (!format) process.setSourceMapsEnabled(true);
  else
    Error.prepareStackTrace = (error, frames) =>
      String(format(error, frames)).replace(COMPILED_LOCATION, originalLocation);
}

function originalLocation(place: string, file: string, line: string, column: string): string {
  return orElse(place, () => {
    const href = file.startsWith("file:") ? file : url().pathToFileURL(file).href;
    const { SourceMap } = process.getBuiltinModule("node:module");
    const map = new SourceMap(JSON.parse(fs.readFileSync(new URL(`${href}.map`), "utf8")));
    const entry = map.findEntry(Number(line) - 1, Number(column) - 1);
    if (!("originalSource" in entry)) return place;
    const source = url().fileURLToPath(new URL(entry.originalSource, href));
    return `${source}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  });
}

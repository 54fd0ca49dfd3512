import { fs, orElse, url } from "./node.js";

/**
 * Has `rewrite` edit each stack trace when it is formatted. Returns `false` if the runtime has no formatter to build on.
 *
 * @param keeps Decides by a frame's file whether the frame is shown.
 */
export function rewriteStacks(rewrite: (stack: string) => string, keeps?: (file: string) => boolean): boolean {
  const format = Error.prepareStackTrace;
  if (!format) return false;
  Error.prepareStackTrace = (error, frames) =>
    rewrite(String(format(error, keeps ? frames.filter((frame) => keeps(frame.getFileName() ?? "")) : frames)));
  return true;
}

/**
 * Returns the place in a source that a place in a compiled file came from, as `path:line:column`.
 *
 * @param file A path or a URL. Its source map has the same name, with `.map` added.
 */
export function originalLocation(file: string, line: string, column: string): string | undefined {
  return orElse(undefined, () => {
    const href = file.startsWith("file:") ? file : url().pathToFileURL(file).href;
    const entry = sourceMapOf(href).findEntry(Number(line) - 1, Number(column) - 1);
    if (!("originalSource" in entry) || !entry.originalSource) return undefined;
    const source = url().fileURLToPath(new URL(entry.originalSource, href));
    return `${source}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  });
}

let last: { readonly text: string; readonly map: InstanceType<typeof import("node:module").SourceMap> } | undefined;

/** The frames of one stack are mostly in one file, whose map is then parsed once. */
function sourceMapOf(href: string) {
  const text = fs.readFileSync(new URL(`${href}.map`), "utf8");
  if (last?.text !== text)
    last = { text, map: new (process.getBuiltinModule("node:module").SourceMap)(JSON.parse(text)) };
  return last.map;
}

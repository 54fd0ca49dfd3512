import { path, url } from "../../../support/system/node.js";
import { SOURCE_CONTEXT } from "./cache.js";
import type { Import } from "./dynamic-import.js";
import { THRUD_SPECIFIER } from "./spellings.js";

/** Lets compiled modules, which are in the cache folder, behave as if they were at the paths of their sources. */
export function provideSourceContext(): void {
  Object.assign(globalThis, { [Symbol.for(SOURCE_CONTEXT)]: sourceContext });
}

/**
 * Returns the `require` and `import` for a compiled module.
 *
 * @param href The source file's URL.
 * @param own The compiled module's `import.meta`, which is changed to describe the source. In CommonJS, its file name.
 */
function sourceContext(href: string, own: ImportMeta | string, load: Import) {
  const output = typeof own === "string" ? own : url().fileURLToPath(own.url);
  const filename = url().fileURLToPath(href);
  const resolve = (name: string) => resolveFrom(href, String(name));
  if (typeof own !== "string") Object.assign(own, { url: href, filename, dirname: path.dirname(filename), resolve });
  return {
    require: process.getBuiltinModule("node:module").createRequire(href),
    async import(name: unknown, options?: ImportCallOptions) {
      const { importAtRunTime } = await import("./dynamic-import.js");
      return importAtRunTime(resolveFrom(href, String(name)), options, path.dirname(output), load);
    },
  };
}

/** Resolves an import from the source's URL. Node's `import.meta.resolve` would start from the compiled file. */
function resolveFrom(href: string, name: string): string {
  if (/^(\.{0,2}\/|file:)/.test(name)) return new URL(name, href).href;
  const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);
  const { resolve } = require("import-meta-resolve") as typeof import("import-meta-resolve");
  try {
    return resolve(name, href);
  } catch (error) {
    if (THRUD_SPECIFIER.test(name)) return import.meta.resolve(name);
    throw error;
  }
}

import { path, url } from "../../../support/system/node.js";
import { PLACE } from "./cache.js";
import type { Import } from "./dynamic-import.js";
import { OWN_NAME } from "./spellings.js";

/** Lets compiled modules, which lie in the cache, act from where their sources are. */
export function providePlaces(): void {
  Object.assign(globalThis, { [Symbol.for(PLACE)]: placeAt });
}

/**
 * @param href The source's address.
 * @param own The compiled module's `import.meta`, which is made the source's, or in CommonJS its file.
 */
function placeAt(href: string, own: ImportMeta | string, load: Import) {
  const output = typeof own === "string" ? own : url().fileURLToPath(own.url);
  const filename = url().fileURLToPath(href);
  const resolve = (name: string) => resolveFrom(href, String(name));
  if (typeof own !== "string") Object.assign(own, { url: href, filename, dirname: path.dirname(filename), resolve });
  return {
    require: process.getBuiltinModule("node:module").createRequire(href),
    async import(name: unknown, options?: ImportCallOptions) {
      const { importLate } = await import("./dynamic-import.js");
      return importLate(resolveFrom(href, String(name)), options, path.dirname(output), load);
    },
  };
}

/** Node resolves only from where a module really lies. */
function resolveFrom(href: string, name: string): string {
  if (/^(\.{0,2}\/|file:)/.test(name)) return new URL(name, href).href;
  const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);
  const { resolve } = require("import-meta-resolve") as typeof import("import-meta-resolve");
  try {
    return resolve(name, href);
  } catch (error) {
    if (OWN_NAME.test(name)) return import.meta.resolve(name);
    throw error;
  }
}

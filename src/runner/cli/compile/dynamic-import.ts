import { isFile } from "../../../support/system/files.js";
import { fs, url } from "../../../support/system/node.js";
import { Cache } from "./cache.js";
import { candidateFiles, TYPESCRIPT } from "./spellings.js";

/** A compiled module's own `import()`. */
export type Import = (href: string, options?: ImportCallOptions) => Promise<{ readonly default?: object }>;

/**
 * Performs an `import()` for compiled code. The file is resolved and compiled only now, since a task may have written
 * it.
 */
export async function importAtRunTime(
  href: string,
  options: ImportCallOptions | undefined,
  cacheFolder: string,
  load: Import,
) {
  const address = new URL(href);
  const found = address.protocol === "file:" && candidateFiles(url().fileURLToPath(address)).find(isFile);
  if (!found) return load(href, options);
  let file = fs.realpathSync(found);
  if (TYPESCRIPT.test(file)) {
    const cache = new Cache(cacheFolder);
    const [own] = cache.fresh(file) ?? (await (await import("./compile.js")).compile(file, cache));
    file = own?.output ?? file;
  }
  const target = url().pathToFileURL(file).href + address.search + address.hash;
  if (!file.endsWith(".json") || options) return load(target, options);
  // As with a static import in a task file, JSON needs no import attribute, and its keys are named exports.
  const { default: data } = await load(target, { with: { type: "json" } });
  return { ...data, default: data };
}

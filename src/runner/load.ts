import type { CommandClass } from "../model/declared/settings.js";
import { fs, path, url } from "../system/node.js";
import { nearest } from "../system/places.js";
import { Cache } from "./cache.js";
import { mapStacks } from "./stacks.js";

/** Imports a task file, and resolves to its default export if that is a class. */
export async function importTaskFile(file: string, project: string): Promise<CommandClass | undefined> {
  const source = fs.realpathSync(file);
  const runsTypeScript = "bun" in process.versions || "deno" in process.versions;
  let loadable = source;
  if (!runsTypeScript && (source.endsWith(".ts") || source.endsWith(".mts"))) {
    const cache = new Cache(project);
    loadable = cache.fresh(source) ?? (await (await import("./compile.js")).compile(source, cache));
    mapStacks();
  } else if (!runsTypeScript && !hasThrud(source)) lendThrud();

  const { default: exported } = await import(url().pathToFileURL(loadable).href);
  // A CommonJS module that a compiler wrote has its default export one level down.
  return [exported, exported?.default].find((candidate) => typeof candidate === "function" && candidate.prototype);
}

function hasThrud(file: string): boolean {
  return nearest(path.dirname(file), ["node_modules/thrud"], fs.existsSync) !== undefined;
}

/** Lets a file outside any project that has thrud, such as a personal task file, import the runner's own copy. */
function lendThrud(): void {
  const hook = `export const resolve = (name, context, next) => /^thrud($|\\/)/.test(name)
    ? next(name, context).catch(() => next(name, { ...context, parentURL: ${JSON.stringify(import.meta.url)} }))
    : next(name, context);`;
  process.getBuiltinModule("node:module").register(`data:text/javascript,${encodeURIComponent(hook)}`);
}

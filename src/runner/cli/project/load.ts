import { fs, path, url } from "../../../support/system/node.js";
import { nearest } from "../../../support/system/places.js";
import { ownFolder } from "../../own-folder.js";
import type { Compiled, TaskFile } from "../../tasks/index.js";
import { Cache } from "../compile/cache.js";
import { provideSourceContext } from "../compile/place.js";
import { THRUD_SPECIFIER, TYPESCRIPT } from "../compile/spellings.js";
import { mapStacks } from "../compile/stacks.js";
import type { ReadRecorder } from "./read-recorder.js";

/** The parts of `node:module` that lending uses, which the types of Node 20 lack. */
interface ModuleLoader {
  register(href: string): void;
  registerHooks?(hooks: object): void;
  _resolveFilename(name: string, parent: { filename?: string } | undefined, ...rest: unknown[]): string;
}

/** The launcher's `import()`. The runner's own code comes from V8's cache, and so cannot perform one. */
declare function launcherImport(
  href: string,
): Promise<{ readonly default?: TaskFile["type"] & { default?: TaskFile["type"] } }>;

let lent = false;

/** Imports a task file. The result's `type` is the file's default export, if that is a class. */
export async function importTaskFile(file: string, project: string, recorder: ReadRecorder): Promise<TaskFile> {
  const source = fs.realpathSync(file);
  const runsTypeScript = "bun" in process.versions || "deno" in process.versions;
  let compiled: Compiled[] = [];
  if (!runsTypeScript && TYPESCRIPT.test(source)) {
    const cache = new Cache(ownFolder(project, "cache"));
    compiled = cache.fresh(source) ?? (await (await import("../compile/compile.js")).compile(source, cache));
    mapStacks();
    provideSourceContext();
  } else if (!runsTypeScript && !hasThrud(source)) lendThrud();

  const loadedAt = Date.now() + 1;
  const { href } = url().pathToFileURL(compiled[0]?.output ?? source);
  // Recording adds 2% to the instructions of an empty task, so code that has no way to read a file goes without.
  const cannotRead = compiled.length > 0 && compiled.every(({ isSelfContained }) => isSelfContained);
  const { default: exported } = await (cannotRead
    ? launcherImport(href)
    : recorder.during(source, compiled, () => launcherImport(href)));
  // A CommonJS module that a compiler wrote has its default export one level down.
  const type = [exported, exported?.default].find(
    (candidate) => typeof candidate === "function" && candidate.prototype,
  );
  return { source, type, loadedAt, compiled, reads: recorder.all };
}

function hasThrud(file: string): boolean {
  return nearest(path.dirname(file), ["node_modules/thrud"], fs.existsSync) !== undefined;
}

/** Lets a file outside any project that has thrud, such as a personal task file, import the runner's own copy. */
function lendThrud(): void {
  if (lent) return;
  lent = true;
  const modules = process.getBuiltinModule("node:module") as unknown as ModuleLoader;
  lendToImport(modules);
  lendToRequire(modules);
}

function lendToImport(modules: ModuleLoader): void {
  // Node 26 warns that `register` is deprecated, and Node 20 has no `registerHooks`.
  if (modules.registerHooks) modules.registerHooks({ resolve });
  else {
    const hook = `export const resolve = (name, context, next) => ${THRUD_SPECIFIER}.test(name)
      ? next(name, context).catch(() => next(name, { ...context, parentURL: ${JSON.stringify(import.meta.url)} }))
      : next(name, context);`;
    modules.register(`data:text/javascript,${encodeURIComponent(hook)}`);
  }
}

/** The hooks of `register` do not apply to `require`, and Node 20 has no public way to extend its search. */
function lendToRequire(modules: ModuleLoader): void {
  const resolveFilename = modules._resolveFilename.bind(modules);
  modules._resolveFilename = (name, parent, ...rest) => {
    try {
      return resolveFilename(name, parent, ...rest);
    } catch (error) {
      if (!THRUD_SPECIFIER.test(name) || parent?.filename === import.meta.filename) throw error;
      return url().fileURLToPath(import.meta.resolve(name));
    }
  };
}

function resolve(name: string, context: object, next: (name: string, context: object) => unknown): unknown {
  try {
    return next(name, context);
  } catch (error) {
    if (!THRUD_SPECIFIER.test(name)) throw error;
    return next(name, { ...context, parentURL: import.meta.url });
  }
}

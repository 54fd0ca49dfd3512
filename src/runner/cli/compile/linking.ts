import { isBuiltin } from "node:module";
import type { ImportKind, Plugin } from "esbuild";
import { decode, type UnreadableFileError } from "../../../core/config/decode.js";
import { fs, path, url } from "../../../support/system/node.js";
import type { Compiled } from "../../tasks/index.js";
import type { Cache } from "./cache.js";
import type { CompileInputs } from "./compile-inputs.js";
import { markForRunTime, maskCalls } from "./masked-calls.js";
import { THRUD_SPECIFIER, TYPESCRIPT } from "./spellings.js";

export const hrefOf = (file: string) => url().pathToFileURL(file).href;

/** Rewrites the imports of one source to absolute paths or URLs, since the compiled file is in another folder. */
export class Linker {
  readonly addresses: Compiled["addresses"][number][] = [];
  /**
   * The TypeScript files that the source imports statically. `dynamicImports` lists the files that it loads with
   * `import()`.
   */
  readonly staticImports: string[] = [];
  readonly dynamicImports: string[] = [];
  /** Whether the source imports anything but thrud and TypeScript, such as a built-in module or a package. */
  importsOtherCode = false;
  /** The source's encoding error, if it has one. Invalid bytes within a comment do no harm. */
  unreadable: UnreadableFileError | undefined;

  constructor(
    private readonly cache: Cache,
    private readonly inputs: CompileInputs,
  ) {}

  readonly plugin: Plugin = {
    name: "thrud",
    setup: (build) => {
      build.onLoad({ filter: TYPESCRIPT }, ({ path: file }) => ({
        contents: maskCalls(this.read(file)),
        loader: file.endsWith(".tsx") ? "tsx" : "ts",
      }));
      build.onResolve({ filter: /./ }, async ({ path: name, kind: written, resolveDir, importer, pluginData }) => {
        if (written === "entry-point" || pluginData) return undefined;
        const kind = written === "import-statement" && importer.endsWith(".cts") ? "require-call" : written;
        const asWritten = { path: name, external: true };
        this.importsOtherCode ||= isBuiltin(name);
        if (kind === "require-resolve" || isBuiltin(name)) return asWritten;
        this.inputs.import(name, resolveDir);
        const resolve = (from: string) => build.resolve(name, { kind, importer, resolveDir: from, pluginData: true });
        let found = await resolve(resolveDir);
        // A personal task file, or a project run by a global thrud, has no thrud of its own and borrows the runner's.
        const borrows = found.errors.length > 0 && THRUD_SPECIFIER.test(name);
        if (borrows) found = await resolve(import.meta.dirname);
        this.importsOtherCode ||= !THRUD_SPECIFIER.test(name) && !TYPESCRIPT.test(found.path);
        if (found.external || (kind === "require-call" && !borrows && !TYPESCRIPT.test(found.path))) return asWritten;
        if (found.errors.length) {
          if (kind === "dynamic-import") return { path: markForRunTime(name), external: true };
          return { errors: [{ text: `cannot find "${name}"` }] };
        }
        return this.link(found.path, name, kind, found.suffix);
      });
    },
  };

  private read(file: string): string {
    const bytes = fs.readFileSync(file);
    try {
      return decode(bytes);
    } catch (error) {
      this.unreadable = error as UnreadableFileError;
      return bytes.toString();
    }
  }

  private link(file: string, name: string, kind: ImportKind, suffix: string) {
    const isTypeScript = TYPESCRIPT.test(file);
    const isResolvedAtRunTime = kind === "dynamic-import" && (isTypeScript || file.endsWith(".json"));
    if (isTypeScript) (isResolvedAtRunTime ? this.dynamicImports : this.staticImports).push(file);
    this.inputs.file(file);
    const loaded = isTypeScript && !isResolvedAtRunTime ? this.cache.outputOf(file) : file;
    const address = kind === "require-call" ? loaded.replaceAll(path.sep, "/") : hrefOf(loaded) + suffix;
    this.addresses.push([address, name, file]);
    if (isResolvedAtRunTime) return { path: markForRunTime(address), external: true };
    // JSON is bundled into the module, so that it does not need the import attribute that Node requires.
    return file.endsWith(".json") ? { path: file } : { path: address, external: true };
  }
}

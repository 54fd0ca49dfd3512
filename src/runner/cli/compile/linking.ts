import { isBuiltin } from "node:module";
import type { ImportKind, Plugin } from "esbuild";
import { decode, type UnreadableFileError } from "../../../core/config/decode.js";
import { fs, path, url } from "../../../support/system/node.js";
import type { Compiled } from "../../tasks/index.js";
import type { Cache } from "./cache.js";
import type { CompileInputs } from "./compile-inputs.js";
import { late, maskCalls } from "./masked-calls.js";
import { OWN_NAME, TYPESCRIPT } from "./spellings.js";

export const hrefOf = (file: string) => url().pathToFileURL(file).href;

/** Points the imports of one source at absolute addresses, since its output lies in another folder. */
export class Linker {
  readonly addresses: Compiled["addresses"][number][] = [];
  /** The TypeScript files that are loaded with it, and those that it may load later. */
  readonly needed: string[] = [];
  readonly later: string[] = [];
  /** What is wrong with the source's encoding. In a comment, it does no harm. */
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
        if (kind === "require-resolve" || isBuiltin(name)) return asWritten;
        this.inputs.import(name, resolveDir);
        const resolve = (from: string) => build.resolve(name, { kind, importer, resolveDir: from, pluginData: true });
        let found = await resolve(resolveDir);
        // A personal task file, or a project run by a global thrud, has no copy of its own.
        const borrows = found.errors.length > 0 && OWN_NAME.test(name);
        if (borrows) found = await resolve(path.dirname(url().fileURLToPath(import.meta.url)));
        if (found.external || (kind === "require-call" && !borrows && !TYPESCRIPT.test(found.path))) return asWritten;
        if (found.errors.length) {
          if (kind === "dynamic-import") return { path: late(name), external: true };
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
    const isLate = kind === "dynamic-import" && (isTypeScript || file.endsWith(".json"));
    if (isTypeScript) (isLate ? this.later : this.needed).push(file);
    this.inputs.file(file);
    const loaded = isTypeScript && !isLate ? this.cache.outputOf(file) : file;
    const address = kind === "require-call" ? loaded.replaceAll(path.sep, "/") : hrefOf(loaded) + suffix;
    this.addresses.push([address, name, file]);
    if (isLate) return { path: late(address), external: true };
    // JSON is compiled in, which spares it the import attribute that Node insists on.
    return file.endsWith(".json") ? { path: file } : { path: address, external: true };
  }
}

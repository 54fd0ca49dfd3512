import { fs, orElse, path, url } from "../../../support/system/node.js";
import { nearest } from "../../../support/system/places.js";
import type { Compiled } from "../project.js";

const IMPORT = /(?:\bfrom|\bimport|(\bimport|require)\s*\()\s*(["'`])(.+?)\2/g;
/** Matches any call with a relative path, since the function that `createRequire` returns may have any name. */
const ANY_CALL = /(\w)\(\s*(["'`])(\.\.?\/.+?)\2\s*\)/g;

/** A source file, with the text that actually ran. */
export interface Module {
  readonly source: string;
  readonly text: string;
  /** The text of the source file. It differs from `text` if the file was compiled. */
  readonly sourceText: string;
  readonly changedAt: number;
  readonly addresses: Compiled["addresses"];
}

/** Reads the local files that a task file imports. Packages in `node_modules`, and thrud itself, are not among them. */
export class Modules {
  private readonly modules = new Map<string, Module>();
  private readonly resolved = new Map<string, string | undefined>();
  private readonly compiled: ReadonlyMap<string, Compiled>;

  constructor(compiled: readonly Compiled[]) {
    this.compiled = new Map(compiled.map((file) => [file.source, file]));
  }

  /**
   * Reads a module. A cached module is read again if its file has changed, since a task may have generated the file.
   */
  read(source: string): Module {
    const compiled = this.compiled.get(source);
    const changedAt = orElse(Infinity, () => fs.statSync(compiled?.output ?? source).ctimeMs);
    const known = this.modules.get(source);
    // If a task has deleted the file, such as by clearing the compile cache, the text that was read earlier still
    // applies.
    if (known && (changedAt === known.changedAt || changedAt === Infinity)) return known;
    const [sourceText, output] = [source, compiled?.output].map(
      (file) => file && orElse("", () => fs.readFileSync(file, "utf8")),
    );
    const text = output?.replace(/\/\/# sourceMappingURL=.*\s*$/, "") ?? sourceText ?? "";
    const module = { source, text, sourceText: sourceText ?? "", changedAt, addresses: compiled?.addresses ?? [] };
    this.modules.set(source, module);
    return module;
  }

  /**
   * Returns the text of a TypeScript file that changed after the run began, so that its compiled form may be out of
   * date. Returns an empty string for any other file.
   */
  rewritten(source: string): string {
    const isNew = () => this.compiled.has(source) && fs.statSync(source).ctimeMs > performance.timeOrigin;
    return orElse("", () => (isNew() ? fs.readFileSync(source, "utf8") : ""));
  }

  /** Returns the files that a part of a module imports, and whether each is loaded only when that part runs. */
  importsOf(module: Module, text: string): [file: string, isDynamic: boolean][] {
    const found = [...text.matchAll(IMPORT), ...(module.text.includes("createRequire") ? text.matchAll(ANY_CALL) : [])];
    return found.flatMap(([, isDynamic, , name = ""]): [string, boolean][] => {
      const [, specifier = name, linked] = module.addresses.find(([address]) => address === name) ?? [];
      if (/^(thrud($|\/)|node:)/.test(specifier)) return [];
      const file = linked ?? this.resolve(name, module.source);
      const isLocal = file !== undefined && (specifier.startsWith(".") || !/[\\/]node_modules[\\/]/.test(file));
      return isLocal ? [[file, isDynamic !== undefined]] : [];
    });
  }

  private resolve(name: string, from: string): string | undefined {
    const key = `${from}\0${name}`;
    if (!this.resolved.has(key)) {
      const { createRequire } = process.getBuiltinModule("node:module");
      const asPath = () => (name.startsWith("file:") ? url().fileURLToPath(name) : name);
      const found =
        orElse(undefined, () => resolveImportExport(name, from)) ??
        orElse("", () => createRequire(from).resolve(asPath()));
      this.resolved.set(key, path.isAbsolute(found) ? found : undefined);
    }
    return this.resolved.get(key);
  }
}

/** Returns the file that a package exports for `import`, which `require.resolve` would not find. */
function resolveImportExport(name: string, from: string): string | undefined {
  const [, packageName, rest] = /^((?:@[^/]+\/)?[^./#][^/]*)(.*)$/.exec(name) ?? [];
  const manifest =
    packageName && nearest(path.dirname(from), [`node_modules/${packageName}/package.json`], fs.existsSync);
  if (!manifest) return undefined;
  const { exports } = JSON.parse(fs.readFileSync(manifest, "utf8"));
  let entry = exports?.[`.${rest}`] ?? (rest ? undefined : exports);
  while (typeof entry === "object") entry = entry.node ?? entry.import ?? entry.default;
  return entry && fs.realpathSync(path.join(path.dirname(manifest), entry));
}

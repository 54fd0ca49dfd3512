import { fs, orElse, path, url } from "../../../support/system/node.js";
import { nearest } from "../../../support/system/places.js";
import type { Compiled } from "../project.js";

const IMPORT = /(?:\bfrom|\bimport|(\bimport|require)\s*\()\s*(["'`])(.+?)\2/g;
/** What `createRequire` gives may go by any name. */
const ANY_CALL = /(\w)\(\s*(["'`])(\.\.?\/.+?)\2\s*\)/g;

/** A file of code, as it was run. */
export interface Module {
  readonly source: string;
  readonly text: string;
  /** What its author wrote, if it was compiled from that. */
  readonly written: string;
  readonly changedAt: number;
  readonly addresses: Compiled["addresses"];
}

/** Reads the local files that a task file imports. Packages in `node_modules`, and thrud itself, are not among them. */
export class Modules {
  private readonly modules = new Map<string, Module>();
  private readonly resolved = new Map<string, string | undefined>();
  private readonly compiled: ReadonlyMap<string, Compiled>;

  constructor(compiled: readonly Compiled[]) {
    this.compiled = new Map(compiled.map((one) => [one.source, one]));
  }

  /** It is read again if it has changed, since a task may have generated it. */
  read(source: string): Module {
    const compiled = this.compiled.get(source);
    const changedAt = orElse(Infinity, () => fs.statSync(compiled?.output ?? source).ctimeMs);
    const known = this.modules.get(source);
    // A task may also have deleted the cache.
    if (known && (changedAt === known.changedAt || changedAt === Infinity)) return known;
    const [written, output] = [source, compiled?.output].map(
      (file) => file && orElse("", () => fs.readFileSync(file, "utf8")),
    );
    const text = output?.replace(/\/\/# sourceMappingURL=.*\s*$/, "") ?? written ?? "";
    const module = { source, text, written: written ?? "", changedAt, addresses: compiled?.addresses ?? [] };
    this.modules.set(source, module);
    return module;
  }

  /** The text of a TypeScript file that has been written since the run began, so that what was compiled is not all. */
  rewritten(source: string): string {
    const isNew = () => this.compiled.has(source) && fs.statSync(source).ctimeMs > performance.timeOrigin;
    return orElse("", () => (isNew() ? fs.readFileSync(source, "utf8") : ""));
  }

  /** The files that a part of a module's text imports, and whether each is loaded only when that part runs. */
  importsOf(module: Module, text: string): [file: string, late: boolean][] {
    const found = [...text.matchAll(IMPORT), ...(module.text.includes("createRequire") ? text.matchAll(ANY_CALL) : [])];
    return found.flatMap(([, late, , name = ""]): [string, boolean][] => {
      const [, written = name, linked] = module.addresses.find(([address]) => address === name) ?? [];
      if (/^(thrud($|\/)|node:)/.test(written)) return [];
      const file = linked ?? this.resolve(name, module.source);
      const isLocal = file !== undefined && (written.startsWith(".") || !/[\\/]node_modules[\\/]/.test(file));
      return isLocal ? [[file, late !== undefined]] : [];
    });
  }

  private resolve(name: string, from: string): string | undefined {
    const key = `${from}\0${name}`;
    if (!this.resolved.has(key)) {
      const { createRequire } = process.getBuiltinModule("node:module");
      const asPath = () => (name.startsWith("file:") ? url().fileURLToPath(name) : name);
      const found =
        orElse(undefined, () => imported(name, from)) ?? orElse("", () => createRequire(from).resolve(asPath()));
      this.resolved.set(key, path.isAbsolute(found) ? found : undefined);
    }
    return this.resolved.get(key);
  }
}

/** The file that a package exports for `import`, which `require.resolve` would pass over. */
function imported(name: string, from: string): string | undefined {
  const [, packageName, rest] = /^((?:@[^/]+\/)?[^./#][^/]*)(.*)$/.exec(name) ?? [];
  const manifest =
    packageName && nearest(path.dirname(from), [`node_modules/${packageName}/package.json`], fs.existsSync);
  if (!manifest) return undefined;
  const { exports } = JSON.parse(fs.readFileSync(manifest, "utf8"));
  let entry = exports?.[`.${rest}`] ?? (rest ? undefined : exports);
  while (typeof entry === "object") entry = entry.node ?? entry.import ?? entry.default;
  return entry && fs.realpathSync(path.join(path.dirname(manifest), entry));
}

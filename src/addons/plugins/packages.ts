import { DefinitionError } from "../../core/errors/index.js";
import { declarationsOf, findAnnotation } from "../../core/model/declared/declarations.js";
import type { Class } from "../../core/model/declared/settings.js";
import { fs, orElse, path, url } from "../../support/system/node.js";
import { cannotLoad, defaultExportOf } from "./load.js";
import type { CommandProvider, CommandsAtName, FoundCommand, ProblemReporter } from "./source.js";

/** The package.json fields to search. Only a package in `dependencies` has to be installed. */
const DEPENDENCY_FIELDS = ["dependencies", "devDependencies", "optionalDependencies", "peerDependencies"];

interface PluginCommand extends FoundCommand {
  /** The groups that the command is in: all the words of its name except the last. */
  readonly groups: readonly string[];
}

/** Loads the dependencies whose names match a pattern. The provider reports any loading errors at each lookup. */
export async function loadPackages(pattern: string, from: string): Promise<CommandProvider> {
  const problems: Error[] = [];
  const commands: PluginCommand[] = [];
  try {
    const { file, manifest } = nearestManifest(from);
    const matcher = new RegExp(`^${pattern.replace(/[^\w*]/g, "\\$&").replaceAll("*", "[^/]*")}$`);
    const names = new Set(DEPENDENCY_FIELDS.flatMap((field) => Object.keys(manifest[field] ?? {})));
    for (const name of [...names].filter((dependency) => matcher.test(dependency)).sort()) {
      const isNeeded = name in Object(manifest.dependencies) && !(name in Object(manifest.optionalDependencies));
      if (!isNeeded && !isInstalled(name, file)) continue;
      await commandsOf(name, file).then(
        (found) => commands.push(...found),
        (error) => problems.push(cannotLoad(`the plugin ${name}`, error)),
      );
    }
  } catch (error) {
    problems.push(cannotLoad(`the plugins ${pattern}`, error));
  }
  return providerOf(commands, problems);
}

function providerOf(commands: readonly PluginCommand[], problems: readonly Error[]): CommandProvider {
  const under = (above: readonly string[], report: ProblemReporter) => {
    for (const problem of problems) report(problem);
    return commands.filter(({ groups }) => above.every((name, index) => groups[index] === name));
  };
  const namesOf = ({ groups, name, aliases = [] }: PluginCommand, level: number) =>
    groups.length > level ? groups.slice(level, level + 1) : [name, ...aliases];
  return {
    names: async (above, report) => under(above, report).flatMap((command) => namesOf(command, above.length)),
    async at(above, name, report): Promise<CommandsAtName> {
      const named = under(above, report).filter((command) => namesOf(command, above.length).includes(name));
      const here = named.filter(({ groups }) => groups.length === above.length);
      return { commands: here, hasBelow: here.length < named.length };
    },
  };
}

/** Finds the nearest package.json, skipping any that only sets a folder's module type, as builds leave in dist/. */
function nearestManifest(from: string): { file: string; manifest: Record<string, object | undefined> } {
  // A program is often started through a link in a bin folder.
  const start = orElse(from, () => fs.realpathSync(from));
  for (let folder = start; ; folder = path.dirname(folder)) {
    const file = path.join(folder, "package.json");
    const manifest = fs.existsSync(file) ? readManifest(file) : {};
    if (Object.keys(manifest).some((key) => key !== "type" && key !== "sideEffects")) return { file, manifest };
    if (folder === path.dirname(folder)) return { file, manifest: {} };
  }
}

function readManifest(file: string): Record<string, object | undefined> {
  try {
    return Object(JSON.parse(fs.readFileSync(file, "utf8").replace(/^\ufeff/, "")));
  } catch (cause) {
    throw new Error(`${file} cannot be read (${Object(cause).message})`, { cause });
  }
}

function requireFrom(manifest: string) {
  return process.getBuiltinModule("node:module").createRequire(manifest);
}

function isInstalled(name: string, manifest: string): boolean {
  const { resolve } = requireFrom(manifest);
  const isThere = (folder: string) => fs.existsSync(path.join(folder, name));
  return resolve.paths(name)?.some(isThere) || orElse(false, () => Boolean(resolve(name)));
}

/**
 * Resolves a plugin's entry file from the program's package.json. A plain `import()` would resolve from thrud's own
 * folder, where under pnpm the program's packages are not visible.
 */
async function entryOf(name: string, manifest: string): Promise<string> {
  try {
    const { moduleResolve } = await import("import-meta-resolve");
    // Resolve from inside node_modules, so that the resolver does not reread package.json and reject a byte-order mark.
    const importer = path.join(manifest, "..", "node_modules", "program.js");
    return url().fileURLToPath(moduleResolve(name, url().pathToFileURL(importer), conditions()));
  } catch (error) {
    if (!isInstalled(name, manifest)) throw new Error(`it is in ${manifest}, but is not installed`);
    // The package may have only a `require` export, or be resolvable only through a package manager's hook.
    const file = orElse("", () => requireFrom(manifest).resolve(name));
    if (file) return file;
    throw error;
  }
}

/**
 * Returns the export conditions that the program's own imports use. With other conditions, a plugin could load a second
 * copy of its base class.
 */
function conditions(): Set<string> {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS ?? ""].join(" ");
  const custom = [...flags.matchAll(/(?:^|\s)(?:-C|--conditions)[=\s]+"?([^\s"]+)/g)].map(([, name]) => name as string);
  const runtimes = ["bun", "deno"].filter((name) => name in process.versions);
  return new Set(["node", "import", "module-sync", ...runtimes, ...custom]);
}

async function commandsOf(origin: string, manifest: string): Promise<PluginCommand[]> {
  return [await defaultExportOf(await entryOf(origin, manifest))].flat().map((type) => {
    const annotations = typeof type === "function" ? declarationsOf(type as Class).get(undefined)?.statements : [];
    const { usage = "", settings } = findAnnotation(annotations ?? [], "command") ?? {};
    if (!/^[^\s<[-]\S*( [^\s<[-]\S*)*$/.test(usage)) {
      throw new DefinitionError('its default export must be a class with @command("name"), or a list of them');
    }
    const groups = usage.split(" ");
    const aliases = settings?.aliases?.filter((alias) => !alias.startsWith("-"));
    return { origin, name: groups.pop() as string, groups, aliases, load: async () => type as Class };
  });
}

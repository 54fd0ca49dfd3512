import { DefinitionError } from "../../core/errors/index.js";
import { declarationsOf, findAnnotation } from "../../core/model/declared/declarations.js";
import type { Class } from "../../core/model/declared/settings.js";
import { fs, orElse, path, url } from "../../support/system/node.js";
import { cannotLoad, defaultExportOf } from "./load.js";
import type { CommandProvider, CommandsAtName, ProblemReporter, Sighting } from "./source.js";

/** The packages of the last three may rightly be missing. */
const KINDS = ["dependencies", "devDependencies", "optionalDependencies", "peerDependencies"];

interface Mounted extends Sighting {
  /** The words of its name, but for the last. */
  readonly groups: readonly string[];
}

/** Loads the dependencies whose names fit a pattern. One that fails is reported whenever the source is asked. */
export async function loadPackages(pattern: string, from: string): Promise<CommandProvider> {
  const problems: Error[] = [];
  const commands: Mounted[] = [];
  try {
    const { file, manifest } = nearestManifest(from);
    const fits = new RegExp(`^${pattern.replace(/[^\w*]/g, "\\$&").replaceAll("*", "[^/]*")}$`);
    const names = new Set(KINDS.flatMap((kind) => Object.keys(manifest[kind] ?? {})));
    for (const name of [...names].filter((one) => fits.test(one)).sort()) {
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
  return sourceOf(commands, problems);
}

function sourceOf(commands: readonly Mounted[], problems: readonly Error[]): CommandProvider {
  const under = (above: readonly string[], report: ProblemReporter) => {
    for (const problem of problems) report(problem);
    return commands.filter(({ groups }) => above.every((name, index) => groups[index] === name));
  };
  const namesOf = ({ groups, name, aliases = [] }: Mounted, level: number) =>
    groups.length > level ? groups.slice(level, level + 1) : [name, ...aliases];
  return {
    names: async (above, report) => under(above, report).flatMap((one) => namesOf(one, above.length)),
    async at(above, name, report): Promise<CommandsAtName> {
      const named = under(above, report).filter((one) => namesOf(one, above.length).includes(name));
      const here = named.filter(({ groups }) => groups.length === above.length);
      return { commands: here, hasBelow: here.length < named.length };
    },
  };
}

/** One that only gives a folder its module type, as a build leaves in dist/, is no package's. */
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

/** Node can import only from where a module lies, and under pnpm thrud does not lie beside the program's packages. */
async function entryOf(name: string, manifest: string): Promise<string> {
  try {
    const { moduleResolve } = await import("import-meta-resolve");
    // From there it does not read the manifest again, in which it would refuse a byte-order mark.
    const asker = path.join(manifest, "..", "node_modules", "program.js");
    return url().fileURLToPath(moduleResolve(name, url().pathToFileURL(asker), conditions()));
  } catch (error) {
    if (!isInstalled(name, manifest)) throw new Error(`it is in ${manifest}, but is not installed`);
    // It may export only for `require`, or be known only to a package manager's hook.
    const file = orElse("", () => requireFrom(manifest).resolve(name));
    if (file) return file;
    throw error;
  }
}

/** Those that the program's own imports are resolved by. With others, a plugin could get another copy of its base. */
function conditions(): Set<string> {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS ?? ""].join(" ");
  const given = [...flags.matchAll(/(?:^|\s)(?:-C|--conditions)[=\s]+"?([^\s"]+)/g)].map(([, name]) => name as string);
  const runtimes = ["bun", "deno"].filter((name) => name in process.versions);
  return new Set(["node", "import", "module-sync", ...runtimes, ...given]);
}

async function commandsOf(origin: string, manifest: string): Promise<Mounted[]> {
  return [await defaultExportOf(await entryOf(origin, manifest))].flat().map((type) => {
    const statements = typeof type === "function" ? declarationsOf(type as Class).get(undefined)?.statements : [];
    const { usage = "", settings } = findAnnotation(statements ?? [], "command") ?? {};
    if (!/^[^\s<[-]\S*( [^\s<[-]\S*)*$/.test(usage)) {
      throw new DefinitionError('its default export must be a class with @command("name"), or a list of them');
    }
    const groups = usage.split(" ");
    const aliases = settings?.aliases?.filter((alias) => !alias.startsWith("-"));
    return { origin, name: groups.pop() as string, groups, aliases, load: async () => type as Class };
  });
}

import { DefinitionError } from "../../core/errors/index.js";
import type { Class } from "../../core/model/declared/settings.js";
import { fs, orElse, path } from "../../support/system/node.js";
import { cannotLoad, defaultExportOf } from "./load.js";
import type { CommandProvider, CommandsAtName, ProblemReporter } from "./source.js";

const JAVASCRIPT = [".js", ".mjs", ".cjs"];
const TYPESCRIPT = [".ts", ".mts", ".cts"];

/**
 * Provides a command for each module in a folder. User input is only compared with the folder's entries, and never
 * joined to its path unchecked, so it cannot reach outside the folder.
 */
export class Folder implements CommandProvider {
  /** Extensions by priority. If a module has a compiled copy beside it, the program's own language wins. */
  private readonly extensions = process.argv[1]?.endsWith("ts")
    ? [...TYPESCRIPT, ...JAVASCRIPT]
    : [...JAVASCRIPT, ...TYPESCRIPT];

  constructor(private readonly root: string) {}

  async names(above: readonly string[], report: ProblemReporter): Promise<string[]> {
    const { folder, entries } = this.open(above, report);
    return entries.flatMap((entry) => this.nameOf(folder, entry) ?? []);
  }

  async at(above: readonly string[], name: string, report: ProblemReporter): Promise<CommandsAtName> {
    const { folder, entries } = this.open(above, report);
    if (!isCommandName(name)) return { commands: [], hasBelow: false };
    const inner = entries.includes(name) ? path.join(folder, name) : undefined;
    const below = inner ? entriesOf(inner) : [];
    const files = [this.moduleIn(folder, entries, name), inner && this.moduleIn(inner, below, "index")];
    return {
      commands: files.flatMap((file) => (file ? { origin: file, name, aliases: [], load: () => classIn(file) } : [])),
      hasBelow: below.some((entry) => this.nameOf(inner as string, entry)),
    };
  }

  private open(above: readonly string[], report: ProblemReporter): { folder: string; entries: string[] } {
    const folder = path.join(this.root, ...above);
    try {
      return { folder, entries: above.every(isCommandName) ? fs.readdirSync(folder) : [] };
    } catch (error) {
      const isAbsent = above.length && ["ENOENT", "ENOTDIR"].includes(Object(error).code);
      if (!isAbsent) report(cannotLoad(`the commands in ${folder}`, error));
      return { folder, entries: [] };
    }
  }

  private moduleIn(folder: string, entries: readonly string[], name: string): string | undefined {
    const extension = this.extensions.find((candidate) => entries.includes(name + candidate));
    return extension && path.join(folder, name + extension);
  }

  /** Returns the command or group name for a folder entry, or `undefined` if the entry holds no command. */
  private nameOf(folder: string, entry: string): string | undefined {
    const extension = path.extname(entry);
    const name = path.basename(entry, extension);
    if (!isCommandName(name)) return undefined;
    if (extension) return this.extensions.includes(extension) ? name : undefined;
    const inner = path.join(folder, entry);
    const below = entriesOf(inner);
    return this.moduleIn(inner, below, "index") || below.some((candidate) => this.nameOf(inner, candidate))
      ? name
      : undefined;
  }
}

/** Whether a file name can name a command. This excludes `_helper.js`, `.hidden`, `seed.test.js` and `seed.d.ts`. */
function isCommandName(name: string): boolean {
  const isExcluded = "_-".includes(name.charAt(0)) || [".", " ", "/", "\\"].some((mark) => name.includes(mark));
  return !isExcluded && name !== "index" && name !== "node_modules";
}

function entriesOf(folder: string): string[] {
  return orElse([], () => fs.readdirSync(folder));
}

async function classIn(file: string): Promise<Class> {
  const type = await defaultExportOf(file).catch((error) => {
    throw cannotLoad(file, error);
  });
  if (typeof type === "function" && type.prototype) return type as Class;
  throw new DefinitionError(`${file} has no command. Make a class its default export, or start its name with "_".`);
}

import { DefinitionError } from "../../core/errors/index.js";
import type { Class } from "../../core/model/declared/settings.js";
import { fs, orElse, path } from "../../support/system/node.js";
import { cannotLoad, defaultExportOf } from "./load.js";
import type { CommandProvider, CommandsAtName, ProblemReporter } from "./source.js";

const JAVASCRIPT = [".js", ".mjs", ".cjs"];
const TYPESCRIPT = [".ts", ".mts", ".cts"];

/** The commands in a folder's modules. A word is only ever compared with the folder's entries, never joined to it. */
export class Folder implements CommandProvider {
  /** Where a module lies beside its compiled copy, the one in the program's own language counts. */
  private readonly endings = process.argv[1]?.endsWith("ts")
    ? [...TYPESCRIPT, ...JAVASCRIPT]
    : [...JAVASCRIPT, ...TYPESCRIPT];

  constructor(private readonly root: string) {}

  async names(above: readonly string[], report: ProblemReporter): Promise<string[]> {
    const { folder, entries } = this.open(above, report);
    return entries.flatMap((entry) => this.nameOf(folder, entry) ?? []);
  }

  async at(above: readonly string[], name: string, report: ProblemReporter): Promise<CommandsAtName> {
    const { folder, entries } = this.open(above, report);
    if (!isName(name)) return { commands: [], hasBelow: false };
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
      return { folder, entries: above.every(isName) ? fs.readdirSync(folder) : [] };
    } catch (error) {
      const isAbsent = above.length && ["ENOENT", "ENOTDIR"].includes(Object(error).code);
      if (!isAbsent) report(cannotLoad(`the commands in ${folder}`, error));
      return { folder, entries: [] };
    }
  }

  private moduleIn(folder: string, entries: readonly string[], name: string): string | undefined {
    const ending = this.endings.find((one) => entries.includes(name + one));
    return ending && path.join(folder, name + ending);
  }

  /** The name that an entry gives a command or a group. A folder without a command in it gives none. */
  private nameOf(folder: string, entry: string): string | undefined {
    const ending = path.extname(entry);
    const name = path.basename(entry, ending);
    if (!isName(name)) return undefined;
    if (ending) return this.endings.includes(ending) ? name : undefined;
    const inner = path.join(folder, entry);
    const below = entriesOf(inner);
    return this.moduleIn(inner, below, "index") || below.some((one) => this.nameOf(inner, one)) ? name : undefined;
  }
}

/** This leaves out `_helper.js`, `.hidden`, `seed.test.js` and `seed.d.ts`. */
function isName(name: string): boolean {
  const isOdd = "_-".includes(name.charAt(0)) || [".", " ", "/", "\\"].some((mark) => name.includes(mark));
  return !isOdd && name !== "index" && name !== "node_modules";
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

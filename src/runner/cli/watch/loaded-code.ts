import { fs, orElse, path, url } from "../../../support/system/node.js";
import type { FileRead, HasManifests, Project } from "../../tasks/index.js";
import { contentOf } from "../project/file-content.js";
import { within } from "./watcher.js";

/** Matches code that seems to list files. Such code may do so only while it loads, so a new file needs a reload. */
const LISTS_FILES = /readdir|opendir|glob(?!al)|ls-files/i;

const textOf = (file: string) => orElse(undefined, () => fs.readFileSync(file, "utf8"));

/** A snapshot of the files that a project's tasks were loaded from. */
export class LoadedCode {
  readonly listsFiles: boolean;
  private readonly texts: ReadonlyMap<string, string | undefined>;
  /** The files that were saved during loading. The running code may be older than the snapshot of these files. */
  private readonly savedWhileLoading: ReadonlySet<string>;
  private readonly reads: ReadonlyMap<string, FileRead>;
  private readonly namespaces: string;

  /** @param modules The project's task files, and the local files that they import. */
  constructor(
    { folder, root, reads = [] }: Project,
    private readonly modules: readonly string[],
  ) {
    const { envFile } = root.program;
    const settings = [
      "package.json",
      "tsconfig.json",
      ...(envFile ? [envFile] : []),
      ...((root as HasManifests).manifests ?? []),
    ];
    this.namespaces = path.join(folder, "thrud");
    const others = orElse([], () => fs.readdirSync(this.namespaces)).map((name) => path.join("thrud", name));
    const files = [...modules, ...[...settings, ...others].map((name) => path.resolve(folder, name))];
    this.texts = new Map(files.map((file) => [file, textOf(file)]));
    this.savedWhileLoading = new Set(
      files.filter((file) => orElse(0, () => fs.statSync(file).ctimeMs) > performance.timeOrigin),
    );
    this.reads = new Map(reads.map((read) => [read.file, read]));
    this.listsFiles = modules.some((file) => LISTS_FILES.test(this.texts.get(file) ?? ""));
  }

  get roots(): string[] {
    return [...this.files, this.namespaces];
  }

  get changed(): string[] {
    return this.files.filter((file) => this.hasChanged(file));
  }

  /**
   * The local modules that this process has loaded in any way, or that the task files may import. Node never reads a
   * loaded module again.
   */
  get loaded(): string[] {
    const { cache } = process.getBuiltinModule("node:module").createRequire(import.meta.url);
    const all = [...this.modules, ...Object.keys(cache), ...orElse([], scripts)];
    return all.filter((file) => !/[\\/](node_modules|\.thrud)[\\/]/.test(file));
  }

  has(full: string): boolean {
    return this.texts.has(full) || this.reads.has(full) || within(full, this.namespaces);
  }

  hasChanged(full: string): boolean {
    const read = this.reads.get(full);
    if (this.savedWhileLoading.has(full) || (read && differsNow(read))) return true;
    return (this.texts.has(full) || within(full, this.namespaces)) && textOf(full) !== this.texts.get(full);
  }

  private get files(): string[] {
    return [...new Set([...this.texts.keys(), ...this.reads.keys()])];
  }
}

function differsNow({ file, exists, content }: FileRead): boolean {
  return content === undefined ? fs.existsSync(file) !== exists : !exists || contentOf(file) !== content;
}

/** Only the debugger can list the ES modules of a process. */
function scripts(): string[] {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  const files: string[] = [];
  session.connect();
  session.on("Debugger.scriptParsed", ({ params }) => {
    if (params.url.startsWith("file:")) files.push(url().fileURLToPath(params.url));
  });
  session.post("Debugger.enable");
  session.disconnect();
  return files;
}

import { fs, orElse, path, url } from "../../../support/system/node.js";
import type { Compiled, FileRead } from "../../tasks/index.js";
import { contentOf } from "./file-content.js";

type Call = (...args: unknown[]) => unknown;
/** Whether a function reads a file, opens it with the flags in its second argument, or tests whether it exists. */
type Access = "read" | "open" | "test";

const OWN_FOLDER = /(^|[\\/])(node_modules|\.git|\.thrud)([\\/]|$)/;
/** The folder of thrud's own code, which is outside `node_modules` if the package is linked. */
const THRUD_URL = import.meta.url.slice(0, import.meta.url.lastIndexOf("/") + 1);
const THRUD_FOLDER = import.meta.dirname + path.sep;
const SYSTEM_FOLDER = /^\/(proc|sys|dev)\//;
/** The bits of numeric flags that say whether a file is opened for reading, for writing or for both. */
const ACCESS_MODE = 3;

/** Records the files that task files read while they load. It replaces functions of `fs` until `close` is called. */
export class ReadRecorder {
  private readonly reads = new Map<string, FileRead>();
  private readonly replaced: (readonly [owner: Record<string, Call>, name: string, original: Call, spy: Call])[] = [];
  /** In a read-only project, these are in a temporary folder rather than in `.thrud`. */
  private readonly compiledFiles = new Set<string>();
  /** The task file that is loading now. */
  private source: string | undefined;

  constructor(private readonly project: string) {}

  /** All reads so far. */
  get all(): FileRead[] {
    return [...this.reads.values()];
  }

  /** Records the reads that are made while `load` loads the task file `source`. */
  async during<Result>(source: string, compiled: readonly Compiled[], load: () => Promise<Result>): Promise<Result> {
    if (!this.replaced.length) this.replaceFunctions();
    for (const { output } of compiled) this.compiledFiles.add(output);
    this.source = source;
    try {
      return await load();
    } finally {
      this.source = undefined;
    }
  }

  /** Puts the original functions back, except where a task file has installed one of its own. */
  close(): void {
    for (const [owner, name, original, spy] of this.replaced) if (owner[name] === spy) owner[name] = original;
    if (this.replaced.length) updateNamedImports();
  }

  private replaceFunctions(): void {
    const functions: [owner: object, Access, names: string[]][] = [
      [fs, "read", ["readFileSync", "readFile", "createReadStream", "openAsBlob"]],
      [fs, "open", ["openSync", "open"]],
      [fs, "test", ["existsSync", "accessSync", "access", "statSync", "stat", "lstatSync", "lstat"]],
      [fs.promises, "read", ["readFile"]],
      [fs.promises, "open", ["open"]],
      [fs.promises, "test", ["access", "stat", "lstat"]],
      [process, "read", ["loadEnvFile"]],
    ];
    for (const [owner, access, names] of functions) {
      for (const name of names) this.replace(owner as Record<string, Call>, name, access);
    }
    updateNamedImports();
  }

  private replace(owner: Record<string, Call>, name: string, access: Access): void {
    const original = owner[name];
    if (!original) return;
    const spy: Call = (...args) => {
      const { source } = this;
      if (source !== undefined && !isThrudModule(args[0]) && (access !== "open" || opensForReading(args[1]))) {
        // The recorder's own calls of `fs` must not be recorded.
        this.source = undefined;
        // An invalid argument is left for the original function to report.
        orElse(undefined, () => {
          const file = pathOf(name === "loadEnvFile" ? (args[0] ?? ".env") : args[0]);
          if (file !== undefined && file !== source) this.record(file, access, spy);
        });
        this.source = source;
      }
      return Reflect.apply(original, owner, args);
    };
    owner[name] = spy;
    this.replaced.push([owner, name, original, spy]);
  }

  private record(named: string, access: Access, spy: Call): void {
    const file = path.resolve(named);
    if (this.isExcluded(file)) return;
    const callers = callersOf(spy);
    if (isCalledByThrud(callers)) return;
    const isModule = callers[0]?.startsWith("node:internal/modules/") === true;
    // `readFileSync` calls `openSync` itself, and the outer call has been recorded already.
    if (callers[0] === "node:fs" && this.reads.has(file)) return;
    const exists = fs.existsSync(named);
    const content = exists && access !== "test" ? contentOf(named) : undefined;
    const read = { file, exists, content, isModule };
    const earlier = this.reads.get(file);
    this.reads.set(file, earlier ? merge(earlier, read) : read);
  }

  /** Only the part of a path below the project is tested, since a project may itself lie in such a folder. */
  private isExcluded(file: string): boolean {
    if (this.compiledFiles.has(file)) return true;
    if (file.startsWith(this.project + path.sep)) return OWN_FOLDER.test(file.slice(this.project.length));
    return OWN_FOLDER.test(file) || SYSTEM_FOLDER.test(file) || file.startsWith(THRUD_FOLDER);
  }
}

/** Combines two reads of one file. If it changed between them, the result matches neither of its contents. */
function merge(first: FileRead, second: FileRead): FileRead {
  const contents = new Set([first.content, second.content].filter((content) => content !== undefined));
  return {
    ...first,
    content: contents.size ? [...contents].join("\0") : undefined,
    isModule: first.isModule && second.isModule,
  };
}

/** A quick test for the files that Node reads for every task file: thrud's code, and the compiled task file. */
function isThrudModule(file: unknown): boolean {
  return file instanceof URL && (file.href.startsWith(THRUD_URL) || file.href.includes("/.thrud/cache/"));
}

function opensForReading(flags: unknown): boolean {
  if (typeof flags === "number") return (flags & ACCESS_MODE) !== fs.constants.O_WRONLY;
  return typeof flags !== "string" || /r|a.*\+/.test(flags);
}

/** Returns `undefined` for a file descriptor or handle. Its file was recorded when it was opened. */
function pathOf(file: unknown): string | undefined {
  if (typeof file === "string") return file;
  if (file instanceof Uint8Array) return Buffer.from(file).toString();
  return file instanceof URL ? url().fileURLToPath(file) : undefined;
}

/** Returns the files of the functions that are calling `callee`, the innermost first. */
function callersOf(callee: Call): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  try {
    Object.assign(Error, { prepareStackTrace: (_: Error, frames: NodeJS.CallSite[]) => frames, stackTraceLimit: 20 });
    Error.captureStackTrace(holder, callee);
    return (holder.stack ?? []).filter((frame) => !frame.isAsync()).flatMap((frame) => frame.getFileName() ?? []);
  } catch {
    return [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** thrud reads files itself when a loading task file calls `import()`. Node and packages act for whoever called them. */
function isCalledByThrud(callers: readonly string[]): boolean {
  const isThruds = (file: string) => file.startsWith(THRUD_URL) || file.startsWith(THRUD_FOLDER);
  return isThruds(callers.find((file) => isThruds(file) || !/^node:|[\\/]node_modules[\\/]/.test(file)) ?? "");
}

/** A named import from a built-in module keeps its value until Node is told to update it. */
function updateNamedImports(): void {
  orElse(undefined, () => process.getBuiltinModule("node:module").syncBuiltinESMExports());
}

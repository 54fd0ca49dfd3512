import type { Dirent, Stats } from "node:fs";
import { CommandError } from "../../../core/errors/index.js";
import { statsOf } from "../../../support/system/files.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { echoPath, messageOf } from "../../../support/text/escape.js";
import { emptyListing, type IgnoreRules, type Listing, walk } from "./listing.js";
import { canonical, isPackagesFolder, isSimple, join, parentOf } from "./paths.js";

/** The entries that are skipped when a folder is expanded to its files. */
const IGNORED_NAMES = new Set([".git", ".thrud", "node_modules"]);
const UNLESS_MISSING = { throwIfNoEntry: false } as const;
const NOT_FOUND_CODES = /^(ENOENT|ENOTDIR|ENAMETOOLONG|ELOOP|ERR_INVALID_ARG_VALUE)$/;
/** `has` lists a folder after this many uncached calls, since one listing is likely to answer the next calls faster. */
const CALLS_PER_LISTING = 200;

export function isIgnoredName(name: string): boolean {
  return IGNORED_NAMES.has(name);
}

/** The result of `stat` on a path. For a symbolic link, it describes the file that the link points to. */
export interface FileStat {
  /** `"nothing"` means that the path is a broken symbolic link. */
  readonly kind: "file" | "folder" | "special" | "nothing";
  readonly size: number;
  readonly mtime: number;
  /** For a symbolic link, the later of its own and its file's, so that pointing it elsewhere shows too. */
  readonly ctime: number;
  readonly inode: number;
  /** The permission bits. */
  readonly mode: number;
  /** The result of `readlink`, if the path is a symbolic link. */
  readonly linkTarget: string | undefined;
}

/** Reads the file system, with paths relative to the task file's folder. Results are cached until `clearCache`. */
export class Disk {
  private readonly statCache = new Map<string, FileStat | null>();
  private readonly resultCache = new Map<string, unknown>();
  private lastListing: { readonly prefix: string; readonly names: ReadonlySet<string> } | undefined;
  private hasCalls = 0;
  private readonly projectFolders = new Map<string, string | undefined>();
  private realFolder: string | undefined;

  constructor(readonly folder: string) {}

  /** Returns a path in the form that records store. It is relative to the project, so that a checkout can be moved. */
  canonicalPath(file: string): string {
    if (isSimple(file)) return file;
    if (!path.isAbsolute(file)) return canonical(file);
    const project = this.projectFolderAt(path.resolve(file));
    if (project !== undefined) return canonical(path.relative(project, file) || ".");
    // A path under a different top-level folder, such as a system header, does not move with the project and stays
    // absolute.
    const firstSegments = (location: string) => location.split(/[\\/]/, 2).join();
    return canonical(
      firstSegments(file) === firstSegments(this.folder) ? path.relative(this.folder, file) || "." : file,
    );
  }

  absolute(file: string): string {
    return path.resolve(this.folder, file);
  }

  /** Returns a path to pass to `fs`, which is correct whatever the working directory is. */
  locate(file: string): string {
    return path.isAbsolute(file) ? file : this.folder + path.sep + file;
  }

  stat(file: string): FileStat | undefined {
    const known = this.statCache.get(file);
    if (known !== undefined) return known ?? undefined;
    let info: FileStat | undefined;
    try {
      info = readStat(this.locate(file));
    } catch (error) {
      throwUnlessMissing(file, error);
    }
    this.statCache.set(file, info ?? null);
    return info;
  }

  exists(file: string): boolean {
    return (this.stat(file)?.kind ?? "nothing") !== "nothing";
  }

  isFolder(file: string): boolean {
    return this.stat(file)?.kind === "folder";
  }

  /** A path that does not exist yet is assumed to be a folder if its name has no extension. */
  mayBeFolder(path: string): boolean {
    return this.exists(path) ? this.isFolder(path) : !/[^/]\.[^/]+$/.test(path);
  }

  /**
   * A cheaper `exists`, for a file whose `stat` will not be needed. Unlike `exists`, it is true for a broken link. With
   * `stat` in place of the listing and `existsSync`, a run of 10,000 up-to-date targets takes 11% more CPU time and 9%
   * more peak memory.
   */
  has(file: string): boolean {
    const { lastListing } = this;
    if (
      lastListing &&
      file.startsWith(lastListing.prefix) &&
      lastListing.names.has(file.slice(lastListing.prefix.length))
    )
      return true;
    if (++this.hasCalls % CALLS_PER_LISTING === 0) {
      const prefix = file.slice(0, file.lastIndexOf("/") + 1);
      this.lastListing = { prefix, names: new Set(this.namesIn(prefix || ".")) };
    }
    return fs.existsSync(this.locate(file)) || this.stat(file) !== undefined;
  }

  /** Lists the files below a folder, sorted. Symbolic links are followed, unless they lead back to an ancestor. */
  filesIn(folder: string): readonly string[] {
    return this.listFolder(folder, undefined).paths;
  }

  /** Like `filesIn`, but also returns the empty folders and the links to folders. */
  listFolder(root: string, ignore: IgnoreRules | undefined): Listing {
    return this.cached(`${root}/${ignore ? "\0" : ""}`, () => {
      const found = emptyListing();
      walk(this, root, {
        ignore,
        entriesOf: (folder) => this.readFolder(folder),
        file: (file, { name }) => IGNORED_NAMES.has(name) || found.paths.push(file),
        folder: (folder, entry) => {
          if (IGNORED_NAMES.has(entry.name)) return false;
          if (entry.isSymbolicLink()) found.folderLinks.push(folder);
          return true;
        },
        emptyFolder: (folder) => found.emptyFolders.push(folder),
      });
      return found;
    });
  }

  /**
   * Lists a path and all files and folders below it. Symbolic links are not followed, because the files behind a link
   * are not the task's outputs. If `root` is a `node_modules`, it holds too many files to list.
   *
   * @param listsPackages Whether to list the files of a `node_modules` further down.
   */
  treeAt(root: string, listsPackages: (folder: string) => boolean): string[] {
    const found: string[] = [];
    const visit = (path: string) => {
      const info = this.stat(path);
      if (info) found.push(path);
      if (info?.kind !== "folder" || info.linkTarget !== undefined) return;
      if (isPackagesFolder(path) && (path === root || !listsPackages(path))) return;
      for (const { name } of this.readFolder(path) ?? [])
        if (name === "node_modules" || !IGNORED_NAMES.has(name)) visit(join(path, name));
    };
    visit(root);
    return found;
  }

  /** Returns the names of all entries of a folder. */
  namesIn(folder: string): string[] {
    return orElse([], () => fs.readdirSync(this.locate(folder)));
  }

  /** Caches the result of `read` under `name`, until `clearCache`. */
  cached<Result extends object>(name: string, read: () => Result): Result {
    const known = this.resultCache.get(name) as Result | undefined;
    if (known) return known;
    const result = read();
    this.resultCache.set(name, result);
    return result;
  }

  clearCache(): void {
    this.statCache.clear();
    this.resultCache.clear();
    this.lastListing = undefined;
    this.hasCalls = 0;
  }

  /** Drops what is cached about a path that thrud itself has changed. What links lead to it still needs `clearCache`. */
  forget(file: string): void {
    for (let at = file, below = ""; at !== below; [at, below] = [parentOf(at), at]) this.statCache.delete(at);
    this.resultCache.clear();
    this.lastListing = undefined;
  }

  /** Returns the start of an absolute path that leads to the project's folder, which it may do through links. */
  private projectFolderAt(location: string): string | undefined {
    if (location === this.folder || location.startsWith(this.folder + path.sep)) return this.folder;
    if (this.projectFolders.has(location)) return this.projectFolders.get(location);
    const realPathOf = (folder: string) => orElse(folder, () => fs.realpathSync.native(folder));
    this.realFolder ??= realPathOf(this.folder);
    const parent = path.dirname(location);
    const above = parent === location ? undefined : this.projectFolderAt(parent);
    const found = above ?? (realPathOf(location) === this.realFolder ? location : undefined);
    this.projectFolders.set(location, found);
    return found;
  }

  /** Returns a folder's entries sorted by name, or `undefined` if the folder does not exist. */
  private readFolder(folder: string): Dirent[] | undefined {
    try {
      return fs.readdirSync(this.locate(folder), { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      return throwUnlessMissing(folder, error);
    }
  }
}

/** With a new buffer for each file, a run that has to hash 5,000 small files takes 58% more CPU time. */
let buffer: Buffer | undefined;

export function readInChunks(file: string, onChunk: (chunk: Uint8Array) => void): void {
  buffer ??= Buffer.allocUnsafe(256 * 1024);
  const descriptor = fs.openSync(file, "r");
  try {
    for (let size = fs.readSync(descriptor, buffer); size; size = fs.readSync(descriptor, buffer)) {
      onChunk(buffer.subarray(0, size));
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

function throwUnlessMissing(file: string, error: unknown): undefined {
  if (NOT_FOUND_CODES.test((error as NodeJS.ErrnoException).code ?? "")) return undefined;
  throw new CommandError(`cannot read ${echoPath(file)}: ${messageOf(error)}`, { cause: error });
}

function readStat(location: string): FileStat | undefined {
  const direct = fs.lstatSync(location, UNLESS_MISSING);
  if (!direct?.isSymbolicLink()) return direct && toFileStat(direct, undefined);
  const followed = statsOf(location);
  const ctime = Math.max(direct.ctimeMs, followed?.ctimeMs ?? 0);
  return { ...toFileStat(followed ?? direct, fs.readlinkSync(location)), ctime };
}

function toFileStat(stats: Stats, linkTarget: string | undefined): FileStat {
  const { size, mtimeMs: mtime, ctimeMs: ctime, ino: inode, mode } = stats;
  return { kind: kindOf(stats), size, mtime, ctime, inode, mode: mode & 0o777, linkTarget };
}

function kindOf(stats: Stats): FileStat["kind"] {
  if (stats.isFile()) return "file";
  if (stats.isDirectory()) return "folder";
  // Links are followed, so only a broken link is still a link here.
  return stats.isSymbolicLink() ? "nothing" : "special";
}

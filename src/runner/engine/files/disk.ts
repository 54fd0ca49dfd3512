import type { Dirent, Stats } from "node:fs";
import { CommandError } from "../../../core/errors/index.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { echoPath, messageOf } from "../../../support/text/escape.js";
import { canonical, isSimple, join } from "./paths.js";

/** What a folder does not stand for. */
const IGNORED_NAMES = new Set([".git", ".thrud", "node_modules"]);
const NOT_FOUND_CODES = /^(ENOENT|ENOTDIR|ENAMETOOLONG|ELOOP|ERR_INVALID_ARG_VALUE)$/;
/** By the type in a file's mode. */
const KINDS: Record<number, FileStat["kind"]> = { 8: "file", 4: "folder", 10: "nothing" };
/** After this many questions whether a file is there, listing its folder is likely to answer the next ones sooner. */
const CALLS_PER_LISTING = 200;

export function isIgnoredName(name: string): boolean {
  return IGNORED_NAMES.has(name);
}

/** What the system says of a path. Of a link, it is what the link leads to. */
export interface FileStat {
  /** `"nothing"` is where a broken link leads. */
  readonly kind: "file" | "folder" | "special" | "nothing";
  readonly size: number;
  readonly mtime: number;
  readonly ctime: number;
  readonly inode: number;
  readonly executable: boolean;
  /** The text of a symbolic link. */
  readonly linkTarget: string | undefined;
}

/** The files under the task file's folder. What it learns holds until it is told to forget. */
export class Disk {
  private readonly statCache = new Map<string, FileStat | undefined>();
  private readonly listingCache = new Map<string, readonly string[]>();
  private lastListing: { readonly prefix: string; readonly names: ReadonlySet<string> } | undefined;
  private hasCalls = 0;

  constructor(readonly folder: string) {}

  /** How records spell a path: relative, so that a checkout can move. */
  canonicalPath(file: string): string {
    if (isSimple(file)) return file;
    if (!path.isAbsolute(file)) return canonical(file);
    // A path that shares nothing with the project, such as a system header, does not move with it.
    const top = (full: string) => full.split(/[\\/]/, 2).join();
    return canonical(top(file) === top(this.folder) ? path.relative(this.folder, file) || "." : file);
  }

  absolute(file: string): string {
    return path.resolve(this.folder, file);
  }

  /** A path by which this process reaches a file. */
  locate(file: string): string {
    // The system finds a relative path sooner.
    return process.cwd() === this.folder || path.isAbsolute(file) ? file : this.folder + path.sep + file;
  }

  stat(file: string): FileStat | undefined {
    let look = this.statCache.get(file);
    if (look || this.statCache.has(file)) return look;
    const full = this.locate(file);
    const own = readIfExists(file, lstat, full);
    if (own?.isSymbolicLink()) {
      const far = readIfExists(file, stat, full);
      look = toFileStat(far ?? own, fs.readlinkSync(full));
    } else look = own && toFileStat(own, undefined);
    this.statCache.set(file, look);
    return look;
  }

  exists(file: string): boolean {
    return (this.stat(file)?.kind ?? "nothing") !== "nothing";
  }

  isFolder(file: string): boolean {
    return this.stat(file)?.kind === "folder";
  }

  /** Like `exists`, at far less cost, for a file of which nothing else will be asked. */
  has(file: string): boolean {
    const { lastListing: listed } = this;
    if (listed && file.startsWith(listed.prefix) && listed.names.has(file.slice(listed.prefix.length))) return true;
    if (++this.hasCalls % CALLS_PER_LISTING === 0) {
      const prefix = file.slice(0, file.lastIndexOf("/") + 1);
      this.lastListing = { prefix, names: new Set(orElse([], () => fs.readdirSync(this.locate(prefix || ".")))) };
    }
    return fs.existsSync(this.locate(file)) || this.stat(file) !== undefined;
  }

  /** Every file below a folder, in order. Links are followed, except back up. */
  filesIn(folder: string): readonly string[] {
    const walk = (below: string, above: readonly string[], found: string[]) => {
      const real = fs.realpathSync.native(this.locate(below));
      if (above.includes(real)) return found;
      for (const entry of this.entriesOf(below)) {
        const file = join(below, entry.name);
        if (entry.isDirectory() || (entry.isSymbolicLink() && this.isFolder(file))) walk(file, [...above, real], found);
        else found.push(file);
      }
      return found;
    };
    return this.cachedListing(`${folder}/`, () => walk(folder, [], []));
  }

  /** A path and all below it, folders too. No link is followed: what lies behind one is somebody else's. */
  treeAt(root: string, found: string[] = []): string[] {
    const look = this.stat(root);
    if (look) found.push(root);
    if (look?.kind === "folder" && look.linkTarget === undefined) {
      for (const { name } of this.entriesOf(root)) this.treeAt(join(root, name), found);
      // Packages are too many to list, but their folder counts.
      const packages = join(root, "node_modules");
      if (this.stat(packages)) found.push(packages);
    }
    return found;
  }

  /** Remembers the result of a search. */
  cachedListing(name: string, search: () => readonly string[]): readonly string[] {
    const found = this.listingCache.get(name) ?? search();
    this.listingCache.set(name, found);
    return found;
  }

  clearCache(): void {
    this.statCache.clear();
    this.listingCache.clear();
    this.lastListing = undefined;
    this.hasCalls = 0;
  }

  private entriesOf(folder: string): Dirent[] {
    const entries = readIfExists(folder, list, this.locate(folder)) ?? [];
    return entries
      .filter(({ name }) => !IGNORED_NAMES.has(name))
      .sort((one, other) => (one.name < other.name ? -1 : 1));
  }
}

let buffer: Buffer | undefined;

export function readInChunks(file: string, take: (piece: Uint8Array) => void): void {
  buffer ??= Buffer.allocUnsafe(256 * 1024);
  const descriptor = fs.openSync(file, "r");
  try {
    for (let size = fs.readSync(descriptor, buffer); size; size = fs.readSync(descriptor, buffer)) {
      take(buffer.subarray(0, size));
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

const NO_THROW = { throwIfNoEntry: false } as const;
const lstat = (full: string) => fs.lstatSync(full, NO_THROW);
const stat = (full: string) => fs.statSync(full, NO_THROW);
const list = (full: string) => fs.readdirSync(full, { withFileTypes: true });

/** Gives `undefined` if the file is not there, and names it if it cannot be read. */
function readIfExists<Result>(file: string, read: (full: string) => Result, full: string): Result | undefined {
  try {
    return read(full);
  } catch (error) {
    if (NOT_FOUND_CODES.test((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw new CommandError(`cannot read ${echoPath(file)}: ${messageOf(error)}`, { cause: error });
  }
}

function toFileStat(stats: Stats, link: string | undefined): FileStat {
  const { size, mtimeMs: mtime, ctimeMs: ctime, ino: inode, mode } = stats;
  const kind = KINDS[(mode >> 12) & 0o17] ?? "special";
  return { kind, size, mtime, ctime, inode, executable: (mode & 0o100) !== 0, linkTarget: link };
}

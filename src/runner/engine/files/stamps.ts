import { FILE_CLOCK_TICK } from "../../../support/system/time.js";
import { type Disk, type FileStat, readInChunks } from "./disk.js";

/**
 * Files up to this size are hashed even when they are compared by time, because the hash distinguishes an edit from a
 * `touch`. Larger files that are compared by time are not read.
 */
const LARGEST_ALWAYS_HASHED = 1024 * 1024;
/** The timestamp resolution, in milliseconds, assumed for a file system that stores only whole seconds. */
const COARSE_TICK = 2000;
const FOLDER = "folder";

/** A file's metadata and content hash at one moment. Comparing two stamps shows whether the file has changed. */
export interface Stamp {
  readonly path: string;
  readonly size: number;
  readonly mtime: number;
  /** -1 if the file was so recent that it could change again without getting a new timestamp. */
  readonly ctime: number;
  readonly inode: number;
  /** A hash of the content, the executable bit and where a link points, or empty if the file was not read. */
  readonly hash: string;
}

export function digest(text: string): string {
  return shortDigest(createHasher().update(text));
}

/** Returns a stamp that matches no other, for a file whose content is unknown. */
export function unknownStamp(path: string): Stamp {
  return { path, size: -1, mtime: 0, ctime: -1, inode: 0, hash: "" };
}

export function isUnknown({ size }: Stamp): boolean {
  return size < 0;
}

export function isFolder({ hash }: Stamp): boolean {
  return hash === FOLDER;
}

/**
 * Whether two stamps show the same version of a file. Different hashes always mean a change. With `byContent`, equal
 * hashes mean no change. In all other cases, size and modification time decide.
 */
export function stampsMatch(old: Stamp, now: Stamp, byContent: boolean): boolean {
  if (old === now) return true;
  if (old.hash && now.hash && (byContent || old.hash !== now.hash)) return old.hash === now.hash;
  return old.size === now.size && old.mtime === now.mtime;
}

/** Returns a text that changes when a file does: its hash, or the size and time of a large file that is not read. */
export function versionOf({ size, mtime, hash }: Stamp, byContent: boolean): string {
  return hash && (byContent || size <= LARGEST_ALWAYS_HASHED) ? hash : `${size} ${mtime}`;
}

/** Creates stamps. A file is hashed again only if its metadata differs from its last stamp. */
export class Stamps {
  /**
   * The stamps created since the disk's cache was last cleared, so that even a very recent file is hashed only once.
   */
  private readonly stampsByStat = new WeakMap<FileStat, Stamp>();
  private latest: Map<string, Stamp> | undefined;

  /** @param loadRecordedStamps Returns the latest recorded stamp of each path. */
  constructor(
    private readonly disk: Disk,
    private readonly loadRecordedStamps: () => Map<string, Stamp>,
  ) {}

  /**
   * Stamps an input, following symbolic links. Returns `undefined` if the file does not exist.
   *
   * @param expected The stamp that the file probably still has. If it does, the recorded stamps need not be indexed.
   *   With that index, a run of 10,000 up-to-date targets takes 5% more instructions.
   */
  ofInput(path: string, byContent: boolean, expected?: Stamp): Stamp | undefined {
    const stat = this.disk.stat(path);
    if (!stat) return undefined;
    // Reading a pipe or a device could block, or consume data that is meant for the task.
    if (stat.kind !== "file") {
      const hash = stat.linkTarget === undefined ? stat.kind : linkHash(stat.linkTarget);
      return expected?.path === path && expected.hash === hash ? expected : nonFileStamp(path, hash);
    }
    // Only the hash shows where a link points.
    const needsHash = byContent || stat.size <= LARGEST_ALWAYS_HASHED || stat.linkTarget !== undefined;
    if (expected?.path === path && (expected.hash || !needsHash) && hasSameStat(expected, stat)) return expected;
    this.latest ??= this.loadRecordedStamps();
    const last = this.latest.get(path);
    if (last && (last.hash || !needsHash) && (hasSameStat(last, stat) || this.stampsByStat.get(stat) === last))
      return last;

    const { size, mtime, inode } = stat;
    const isTooRecent = Date.now() - stat.ctime < (stat.ctime % 1000 ? 2 * FILE_CLOCK_TICK : COARSE_TICK);
    const stamp = {
      path,
      size,
      mtime,
      ctime: isTooRecent ? -1 : stat.ctime,
      inode,
      hash: needsHash ? this.hash(path, stat) : "",
    };
    const result = last && hasSameStat(last, stamp) && last.hash === stamp.hash ? last : stamp;
    this.latest.set(path, result);
    this.stampsByStat.set(stat, result);
    return result;
  }

  /** Stamps an output. A symbolic link is not followed: the path that it points to counts as its content. */
  ofOutput(path: string, byContent: boolean, expected?: Stamp): Stamp | undefined {
    const link = this.disk.stat(path)?.linkTarget;
    return link === undefined ? this.ofInput(path, byContent, expected) : nonFileStamp(path, linkHash(link));
  }

  private hash(path: string, { mode, linkTarget }: FileStat): string {
    const hasher = contentHasher(mode, linkTarget);
    try {
      readInChunks(this.disk.locate(path), hasher.update);
      return hasher.digest();
    } catch {
      // An unreadable file is not an error, since the task may not read it either. It is compared by size and time.
      return "";
    }
  }
}

/** Starts the hash that a file's stamp has. Of the mode, only the owner's executable bit counts. */
export function contentHasher(mode: number, linkTarget?: string) {
  const hash = createHasher().update(
    `${linkTarget === undefined ? "" : `link ${linkTarget}\0`}${mode & 0o100 ? "x" : "-"}`,
  );
  return { update: (chunk: Uint8Array) => void hash.update(chunk), digest: () => shortDigest(hash) };
}

function linkHash(linkTarget: string): string {
  return `link ${digest(linkTarget)}`;
}

function nonFileStamp(path: string, hash: string): Stamp {
  return { path, size: 0, mtime: 0, ctime: 0, inode: 0, hash };
}

export function hasSameStat(stamp: Stamp, { size, mtime, ctime, inode }: FileStat | Stamp): boolean {
  return stamp.ctime === ctime && stamp.mtime === mtime && stamp.size === size && stamp.inode === inode;
}

function createHasher() {
  return process.getBuiltinModule("node:crypto").createHash("sha256");
}

/** Truncates a hash to 132 bits, which keeps records small and still makes collisions negligible. */
function shortDigest(hash: ReturnType<typeof createHasher>): string {
  return hash.digest("base64url").slice(0, 22);
}

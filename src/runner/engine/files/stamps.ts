import { FILE_CLOCK_TICK } from "../../../support/system/time.js";
import { type Disk, type FileStat, readInChunks } from "./disk.js";

/** A larger file that is compared by time is not read. A smaller one is, since its hash tells an edit from a touch. */
const LARGEST_ALWAYS_HASHED = 1024 * 1024;
/** The tick of a file system that keeps whole seconds. */
const COARSE_TICK = 2000;
const FOLDER = "folder";

/** How a file looked. */
export interface Stamp {
  readonly path: string;
  readonly size: number;
  readonly mtime: number;
  /** -1 if the file was so new that it could have changed again within the same tick of the clock. */
  readonly ctime: number;
  readonly inode: number;
  /** Of its bytes and its executable bit; empty if they were not read. */
  readonly hash: string;
}

export function digest(text: string): string {
  return shortDigest(createHasher().update(text));
}

/** A stamp that fits no file, for one whose content is not known. */
export function unknownStamp(path: string): Stamp {
  return { path, size: -1, mtime: 0, ctime: -1, inode: 0, hash: "" };
}

export function isFolder({ hash }: Stamp): boolean {
  return hash === FOLDER;
}

/** By time, other bytes count as well, where both are known. By content, times decide where the bytes are not. */
export function stampsMatch(old: Stamp, now: Stamp, byContent: boolean): boolean {
  if (old === now) return true;
  if (old.hash && now.hash && (byContent || old.hash !== now.hash)) return old.hash === now.hash;
  return old.size === now.size && old.mtime === now.mtime;
}

/** Stamps files, and reads one again only if it looks different from its last stamp. */
export class Stamps {
  /** The stamps taken since the disk last forgot, so that even a very new file is read once. */
  private readonly stampsByStat = new WeakMap<FileStat, Stamp>();
  private latest: Map<string, Stamp> | undefined;

  /** @param loadRecordedStamps Gives the last stamp of each path. */
  constructor(
    private readonly disk: Disk,
    private readonly loadRecordedStamps: () => Map<string, Stamp>,
  ) {}

  /**
   * The stamp of an input, through any link.
   *
   * @param likely The stamp that the file is expected to have, which spares a search for its last.
   */
  ofInput(path: string, byContent: boolean, likely?: Stamp): Stamp | undefined {
    const look = this.disk.stat(path);
    if (!look) return undefined;
    // Reading a pipe or a device could block, or take what the task was to read.
    if (look.kind !== "file") return nonFileStamp(path, look.kind);
    const hashes = byContent || look.size <= LARGEST_ALWAYS_HASHED;
    if (likely?.path === path && (likely.hash || !hashes) && hasSameStat(likely, look)) return likely;
    this.latest ??= this.loadRecordedStamps();
    const last = this.latest.get(path);
    if (last && (last.hash || !hashes) && (hasSameStat(last, look) || this.stampsByStat.get(look) === last))
      return last;

    const { size, mtime, inode } = look;
    const racy = Date.now() - look.ctime < (look.ctime % 1000 ? 2 * FILE_CLOCK_TICK : COARSE_TICK);
    const stamp = {
      path,
      size,
      mtime,
      ctime: racy ? -1 : look.ctime,
      inode,
      hash: hashes ? this.hash(path, look) : "",
    };
    const kept = last && hasSameStat(last, stamp) && last.hash === stamp.hash ? last : stamp;
    this.latest.set(path, kept);
    this.stampsByStat.set(look, kept);
    return kept;
  }

  /** The stamp of an output. A link is its text. */
  ofOutput(path: string, byContent: boolean, likely?: Stamp): Stamp | undefined {
    const link = this.disk.stat(path)?.linkTarget;
    return link === undefined ? this.ofInput(path, byContent, likely) : nonFileStamp(path, `link ${digest(link)}`);
  }

  private hash(path: string, { executable }: FileStat): string {
    const hash = createHasher().update(executable ? "x" : "-");
    try {
      readInChunks(this.disk.locate(path), (piece) => hash.update(piece));
      return shortDigest(hash);
    } catch {
      // The task may not need to read it either. Its times decide.
      return "";
    }
  }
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

/** 132 bits keep records small, and still tell any two files apart. */
function shortDigest(hash: ReturnType<typeof createHasher>): string {
  return hash.digest("base64url").slice(0, 22);
}

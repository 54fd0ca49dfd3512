import type { Stats } from "node:fs";
import { statsOf, writeAtomically } from "../../../support/system/files.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { cacheFolder, foldersUp } from "../../../support/system/places.js";

/** How many entries the folder keeps, for all programs together. */
const MAX_ENTRIES = 32;
/** After this many kinds of run, an entry learns at most one more kind a day. */
const MAX_KINDS = 32;
const DAY = 24 * 60 * 60 * 1000;
/** A file system that stores whole seconds may give two edits within this time the same stamp. */
const COARSE_TICK = 2000;
const WRITABLE_BY_OTHERS = 0o022;

/** The last line of an entry. */
interface Trailer {
  /** Identifies the program's file and the Node that compiled it. */
  readonly stamp: string;
  /** The kinds of run whose functions the code holds. */
  readonly kinds: readonly number[];
  readonly savedAt: number;
}

/**
 * V8's compiled code for one program, in the user's cache folder. V8 checks little more than the length of the source,
 * and may crash on damaged code, so this class checks the rest.
 *
 * An entry is the code, the same code again, and a line of JSON. Comparing the two copies finds damage in a fraction of
 * the time that loading node:crypto for a checksum takes, which is 20% of the instructions of a short run.
 */
export class CodeCache {
  /** The stored code, if it is whole and was made from this very program. */
  readonly code: Buffer | undefined;
  private readonly trailer: Trailer | undefined;
  private readonly file: string;
  private readonly stamp: string;

  /** Returns `undefined` if the cache is turned off, or the user has no cache folder. */
  static of(program: string, stats: Stats): CodeCache | undefined {
    const { env, versions } = process;
    if (versions.bun || versions.deno || env.NODE_DISABLE_COMPILE_CACHE) return undefined;
    const home = cacheFolder(env);
    return home ? new CodeCache(`${home}/thrud`, program, stats) : undefined;
  }

  private constructor(
    private readonly folder: string,
    program: string,
    private readonly stats: Stats,
  ) {
    const { ino, size, mtimeMs, ctimeMs } = stats;
    this.file = `${folder}/${path.basename(program)}-${ino}-${process.version}`;
    this.stamp = [program, size, mtimeMs, ctimeMs, process.execPath, process.arch].join();
    [this.code, this.trailer] = orElse(undefined, () => this.read()) ?? [];
  }

  /**
   * Stores the code as it is after this run, unless the entry already holds what such a run needs. V8 compiles a
   * function when it first runs, so code from a run of `--version` would lack most of the program.
   *
   * @param kind Equal for runs that are likely to call the same functions.
   * @param wasUsed Whether V8 accepted the stored code.
   */
  update(kind: number, wasUsed: boolean, createCode: () => Buffer): void {
    const { kinds = [], savedAt = 0 } = (wasUsed && this.trailer) || {};
    if (kinds.includes(kind) || (kinds.length >= MAX_KINDS && Date.now() - savedAt < DAY)) return;
    const { ctimeMs } = this.stats;
    if (ctimeMs % 1000 === 0 && Date.now() - ctimeMs < COARSE_TICK) return;
    orElse(undefined, () => {
      if (!this.makeFolder()) return;
      const code = createCode();
      const trailer: Trailer = { stamp: this.stamp, kinds: [...kinds, kind].slice(-MAX_KINDS), savedAt: Date.now() };
      writeAtomically(this.file, Buffer.concat([code, code, Buffer.from(`\n${JSON.stringify(trailer)}`)]), 0o600);
      this.removeOldest();
    });
  }

  private read(): [Buffer, Trailer] | undefined {
    if (!isPrivate(fs.statSync(this.folder)) || !isPrivate(fs.statSync(this.file))) return undefined;
    const bytes = fs.readFileSync(this.file);
    const end = bytes.lastIndexOf(10);
    const trailer: Trailer = JSON.parse(bytes.toString("utf8", end));
    const code = bytes.subarray(0, end / 2);
    const isSound = trailer.stamp === this.stamp && Array.isArray(trailer.kinds);
    return isSound && code.equals(bytes.subarray(end / 2, end)) ? [code, trailer] : undefined;
  }

  /** Returns whether the folder can be trusted and written to. */
  private makeFolder(): boolean {
    const levels = [...foldersUp(this.folder)];
    const nearest = levels.findIndex(fs.existsSync);
    // Under sudo, HOME may still be the user's. A folder that root made there would lock the user out of it.
    if (process.geteuid?.() === 0 && statsOf(levels[nearest] as string)?.uid !== 0) return false;
    // With `recursive`, Node tries for ever where a file system refuses a name, as /proc does.
    for (const level of levels.slice(0, nearest).reverse()) orElse(undefined, () => fs.mkdirSync(level, 0o700));
    fs.accessSync(this.folder, fs.constants.W_OK);
    return isPrivate(fs.statSync(this.folder));
  }

  private removeOldest(): void {
    const files = fs.readdirSync(this.folder).map((name) => `${this.folder}/${name}`);
    const byAge = files.map((file) => ({ file, at: statsOf(file)?.mtimeMs ?? 0 })).sort((a, b) => b.at - a.at);
    for (const { file } of byAge.slice(MAX_ENTRIES)) fs.rmSync(file, { force: true });
  }
}

/** Whether only this user can write to a file or folder. On Windows, the user's own folder is taken to be private. */
function isPrivate({ uid, mode }: Stats): boolean {
  return !process.geteuid || (uid === process.geteuid() && !(mode & WRITABLE_BY_OTHERS));
}

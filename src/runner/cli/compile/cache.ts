import { statsOf, writeAtomically } from "../../../support/system/files.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { makeOwnFolder, writeInOwnFolder } from "../../own-folder.js";
import type { Compiled } from "../../tasks/index.js";

declare const THRUD_VERSION: string;

/** The key of the global symbol through which compiled code calls `sourceContext`. */
export const SOURCE_CONTEXT = "thrud.place";

/** The stamp of each file that a compiled task file depends on, by path. */
export type DependencyStamps = Map<string, string>;

/**
 * Returns a stamp that changes whenever a file is written, replaced, created or removed, even by a tool that restores
 * its modification time, and when a link gets another target. A folder's stamp ignores the folder's contents.
 */
export function stampOf(file: string): string {
  const stats = statsOf(file);
  if (!stats) return "";
  return stats.isDirectory() ? `${stats.ino}` : `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

/**
 * Stores one compiled file for each TypeScript source, and for each task file a manifest of the files that it depends
 * on.
 */
export class Cache {
  constructor(private folder: string) {}

  outputOf(source: string): string {
    // Two 32-bit hashes are enough to tell paths apart. With node:crypto, an empty task takes 20% more instructions.
    let [first, second] = [0, 0];
    for (let at = 0; at < source.length; at++) {
      first = Math.imul(first ^ source.charCodeAt(at), 0x01000193) >>> 0;
      second = (Math.imul(second, 0x5bd1e995) + source.charCodeAt(at)) >>> 0;
    }
    const name = path.basename(source);
    return path.join(
      this.folder,
      `${name}-${first.toString(36)}${second.toString(36)}.${name.endsWith(".cts") ? "cjs" : "mjs"}`,
    );
  }

  /**
   * Returns the compiled modules of a task file, the task file's own first, unless one of their dependencies has
   * changed.
   */
  fresh(source: string): Compiled[] | undefined {
    const output = this.outputOf(source);
    return orElse(undefined, () => {
      const { version, stamps, compiled } = JSON.parse(fs.readFileSync(`${output}.json`, "utf8"));
      const known: DependencyStamps = new Map(stamps);
      const isSame = version === THRUD_VERSION && known.has(source) && compiled[0].output === output;
      return isSame && [...known].every(([file, stamp]) => stampOf(file) === stamp) ? compiled : undefined;
    });
  }

  /** Creates the cache folder. In a read-only project, a temporary folder serves for this run. */
  open(): void {
    try {
      makeOwnFolder(this.folder);
      fs.accessSync(this.folder, fs.constants.W_OK);
    } catch {
      const temporary = fs.mkdtempSync(path.join(process.getBuiltinModule("node:os").tmpdir(), "thrud-"));
      process.once("exit", () => fs.rmSync(temporary, { recursive: true, force: true }));
      this.folder = temporary;
    }
  }

  /** Writes a file unless it is unchanged, because another task file's manifest may hold the file's stamp. */
  store(file: string, text: string): void {
    if (orElse(undefined, () => fs.readFileSync(file, "utf8")) === text) return;
    if (fs.lstatSync(file, { throwIfNoEntry: false })?.isDirectory()) fs.rmSync(file, { recursive: true });
    writeInOwnFolder(this.folder, () => writeAtomically(file, text));
  }

  writeManifest(source: string, stamps: DependencyStamps, compiled: readonly Compiled[]): void {
    this.store(
      `${this.outputOf(source)}.json`,
      JSON.stringify({ version: THRUD_VERSION, stamps: [...stamps], compiled }),
    );
  }
}

import { statsOf, writeAtomically } from "../../../support/system/files.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { makeOwnFolder, writeInOwnFolder } from "../../own-folder.js";
import type { Compiled } from "../../tasks/index.js";

declare const THRUD_VERSION: string;

/** The name of the global symbol under which compiled code finds its place. */
export const PLACE = "thrud.place";

/** Each file that a compiled task file depends on, and how it looked. */
export type DependencyStamps = Map<string, string>;

/**
 * Changes whenever a file is written, replaced, made or removed, even by a tool that puts its time back, and when a link
 * comes to lead elsewhere. What a folder holds does not count.
 */
export function stampOf(file: string): string {
  const stats = statsOf(file);
  if (!stats) return "";
  return stats.isDirectory() ? `${stats.ino}` : `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

/** Compiled TypeScript files, one for each source, and for each task file a list of what it was made from. */
export class Cache {
  constructor(private folder: string) {}

  outputOf(source: string): string {
    // node:crypto takes longer to load than a warm run takes in all. Two 32-bit hashes are enough to tell paths apart.
    let [one, other] = [0, 0];
    for (let at = 0; at < source.length; at++) {
      one = Math.imul(one ^ source.charCodeAt(at), 0x01000193) >>> 0;
      other = (Math.imul(other, 0x5bd1e995) + source.charCodeAt(at)) >>> 0;
    }
    const name = path.basename(source);
    return path.join(
      this.folder,
      `${name}-${one.toString(36)}${other.toString(36)}.${name.endsWith(".cts") ? "cjs" : "mjs"}`,
    );
  }

  /** What was compiled for a task file, itself first, if nothing that it was made from has changed. */
  fresh(source: string): Compiled[] | undefined {
    const output = this.outputOf(source);
    return orElse(undefined, () => {
      const { version, stamps, compiled } = JSON.parse(fs.readFileSync(`${output}.json`, "utf8"));
      const known: DependencyStamps = new Map(stamps);
      const isSame = version === THRUD_VERSION && known.has(source) && compiled[0].output === output;
      return isSame && [...known].every(([file, stamp]) => stampOf(file) === stamp) ? compiled : undefined;
    });
  }

  /** In a project that cannot be written to, the cache lasts for one run. */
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

  /** An output that is unchanged is left alone: another task file's list may hold its stamp. */
  store(file: string, text: string): void {
    if (orElse(undefined, () => fs.readFileSync(file, "utf8")) === text) return;
    if (fs.lstatSync(file, { throwIfNoEntry: false })?.isDirectory()) fs.rmSync(file, { recursive: true });
    writeInOwnFolder(this.folder, () => writeAtomically(file, text));
  }

  seal(source: string, stamps: DependencyStamps, compiled: readonly Compiled[]): void {
    this.store(
      `${this.outputOf(source)}.json`,
      JSON.stringify({ version: THRUD_VERSION, stamps: [...stamps], compiled }),
    );
  }
}

import { statsOf, uniqueName } from "../../../support/system/files.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import type { EntryStore } from "./store.js";

/** Matches an entry, or a copy in progress. The folder may be one of the user's, whose other files are left alone. */
const OWN_FILE = /^[\da-f]{64}(\.[\w-]+\.tmp)?$/;

/** A folder with one file for each entry. A file's time says when it was last used. */
export class LocalStore implements EntryStore {
  readonly name = "the local cache";
  private hasGrown = false;

  /** @param limit How many bytes the folder may hold. */
  constructor(
    private readonly folder: string,
    private readonly limit: number,
  ) {}

  async get(key: string): Promise<string | undefined> {
    const file = path.join(this.folder, key);
    if (!statsOf(file)) return undefined;
    orElse(undefined, () => fs.utimesSync(file, new Date(), new Date()));
    return file;
  }

  async put(key: string, file: string): Promise<void> {
    const temporary = path.join(this.folder, `${key}.${uniqueName()}.tmp`);
    fs.mkdirSync(this.folder, { recursive: true });
    this.hasGrown = true;
    try {
      try {
        fs.linkSync(file, temporary);
      } catch {
        fs.copyFileSync(file, temporary);
      }
      fs.renameSync(temporary, path.join(this.folder, key));
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  }

  remove(key: string): void {
    orElse(undefined, () => fs.rmSync(path.join(this.folder, key), { recursive: true }));
  }

  /** Removes the least recently used entries until the rest fit the limit. */
  trim(): void {
    if (!this.hasGrown) return;
    this.hasGrown = false;
    const names = orElse([], () => fs.readdirSync(this.folder)).filter((name) => OWN_FILE.test(name));
    const files = names.map((name) => ({ name, stats: statsOf(path.join(this.folder, name)) }));
    let kept = 0;
    for (const { name, stats } of files.sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0))) {
      const size = stats?.size ?? 0;
      // An entry that could never fit must not push the others out.
      if (size <= this.limit) kept += size;
      if (size > this.limit || kept > this.limit) this.remove(name);
    }
  }
}

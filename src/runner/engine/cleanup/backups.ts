import { uniqueName } from "../../../support/system/files.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import { ownFolder, writeInOwnFolder } from "../../own-folder.js";
import type { Disk } from "../files/disk.js";

/** Copies in `.thrud/kept` of files that may hold the user's edits, made before thrud replaces or removes them. */
export class Backups {
  private readonly root: string;
  private readonly name = uniqueName();
  private readonly files = new Set<string>();

  constructor(private readonly disk: Disk) {
    this.root = ownFolder(disk.folder, "kept");
  }

  /** Returns `false` if this run has backed up the file already. */
  add(file: string): boolean {
    if (this.files.has(file)) return false;
    writeInOwnFolder(this.root, () => {
      // `cpSync` would create a missing folder without its `.gitignore`. Throwing here makes `writeInOwnFolder` create
      // both.
      fs.accessSync(this.root);
      fs.cpSync(this.disk.locate(file), this.backupPathOf(file), {
        recursive: true,
        preserveTimestamps: true,
        verbatimSymlinks: true,
      });
    });
    this.files.add(file);
    return true;
  }

  /** Deletes the backup of a file that turned out not to change. */
  discard(file: string): void {
    if (!this.files.delete(file)) return;
    orElse(undefined, () => {
      fs.unlinkSync(this.backupPathOf(file));
      // Remove the empty parent folders. The loop ends when `rmdirSync` throws on a folder that is not empty.
      for (let folder = path.dirname(this.backupPathOf(file)); ; folder = path.dirname(folder)) fs.rmdirSync(folder);
    });
  }

  /** The message that tells the user where the backups are, or `undefined` if there are none. */
  get notice(): string | undefined {
    const [first] = this.files;
    if (first === undefined) return undefined;
    const { size } = this.files;
    const subject = size > 1 ? `${echoPath(first)} and ${size - 1} more` : echoPath(first);
    return `${subject} may have held your edits. What was there is kept in .thrud/kept/${this.name}`;
  }

  private backupPathOf(file: string): string {
    return path.join(this.root, this.name, file.replace(/(?<=^|\/)\.\.(?=\/)|:/g, "__"));
  }
}

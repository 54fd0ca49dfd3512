import { uniqueName } from "../../../support/system/files.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import { ownFolder, writeInOwnFolder } from "../../own-folder.js";
import type { Disk } from "../files/disk.js";

/** Copies of files that thrud is about to replace or remove, and that may hold a user's work. */
export class Backups {
  private readonly root: string;
  private readonly name = uniqueName();
  private readonly files = new Set<string>();

  constructor(private readonly disk: Disk) {
    this.root = ownFolder(disk.folder, "kept");
  }

  add(file: string): void {
    if (this.files.has(file)) return;
    writeInOwnFolder(this.root, () => {
      // This fails while there is no such folder, which is then made in the way that git ignores.
      fs.accessSync(this.root);
      fs.cpSync(this.disk.locate(file), this.backupPathOf(file), { preserveTimestamps: true, verbatimSymlinks: true });
    });
    this.files.add(file);
  }

  /** Takes back the copy of a file that has not changed after all. */
  discard(file: string): void {
    if (!this.files.delete(file)) return;
    orElse(undefined, () => {
      fs.unlinkSync(this.backupPathOf(file));
      // It ends at the first folder that holds something.
      for (let folder = path.dirname(this.backupPathOf(file)); ; folder = path.dirname(folder)) fs.rmdirSync(folder);
    });
  }

  /** What to tell the user, if there are copies. */
  get notice(): string | undefined {
    const [first] = this.files;
    if (first === undefined) return undefined;
    const { size } = this.files;
    const which = size > 1 ? `${echoPath(first)} and ${size - 1} more` : echoPath(first);
    return `${which} may have held your edits. What was there is kept in .thrud/kept/${this.name}`;
  }

  private backupPathOf(file: string): string {
    return path.join(this.root, this.name, file.replace(/(?<=^|\/)\.\.(?=\/)|:/g, "__"));
  }
}

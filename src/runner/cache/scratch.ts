import { fs, orElse, path } from "../../support/system/node.js";
import type { ProjectFiles } from "../engine/index.js";
import { ownFolder, writeInOwnFolder } from "../own-folder.js";

/** A runner's temporary files: entries on their way in or out, and unpacked outputs. */
export class Scratch {
  private readonly root: string;
  private folder: string | undefined;
  private count = 0;

  constructor(private readonly files: ProjectFiles) {
    this.root = ownFolder(files.disk.folder, "temporary");
  }

  /** Returns a path that nothing has yet. */
  readonly newPath = (): string => {
    const { runner } = this.files.store;
    if (!this.folder) this.removeAbandoned();
    const folder = path.join(this.root, runner.name);
    this.folder = folder;
    // A task may have deleted `.thrud`.
    if (!fs.existsSync(folder)) writeInOwnFolder(this.root, () => fs.mkdirSync(folder));
    return path.join(folder, `${this.count++}`);
  };

  /** Removes a path of `newPath`, or else all of them. */
  remove(file = this.folder): void {
    if (file) orElse(undefined, () => fs.rmSync(file, { recursive: true, force: true }));
  }

  private removeAbandoned(): void {
    for (const name of orElse([], () => fs.readdirSync(this.root)))
      if (this.files.store.runner.isAlive(name) === false) this.remove(path.join(this.root, name));
  }
}

import { CommandError } from "../../core/errors/index.js";
import { uniqueName } from "../../support/system/files.js";
import { fs, orElse, path } from "../../support/system/node.js";
import { echoPath, messageOf } from "../../support/text/escape.js";
import type { FileChange } from "./changes.js";
import { type DiskNode, type Node, systemMessageOf } from "./disk.js";

/**
 * Makes all the changes or none. An old file is renamed to a backup, which is deleted only once everything is written.
 * The function is synchronous, so that a signal listener cannot run halfway through.
 */
export function writeAll(all: readonly FileChange[]): void {
  const changes = all.filter(({ status }) => status !== "identical" && status !== "skip");
  const parentsFirst = changes.toSorted((a, b) => a.file.length - b.file.length);
  const removals = parentsFirst.filter(({ before, after }) => before && (!after || after.kind !== before.kind));
  const writer = new Writer(new Set(removals.map(({ file }) => file)));
  const each = (list: readonly FileChange[], verb: string, act: (change: FileChange) => void) => {
    for (const change of list) {
      try {
        act(change);
      } catch (error) {
        const problem = `cannot ${verb} ${echoPath(change.name)}: ${systemMessageOf(error)}`;
        throw new CommandError([problem, ...writer.undo()].join("\n  "), { cause: error });
      }
    }
  };
  each(changes, "write", checkUnchanged);
  each(removals.toReversed(), "remove", ({ file, before }) => writer.remove(file, before as DiskNode));
  each(parentsFirst, "write", ({ file, before, after }) => {
    if (after && before?.kind === after.kind) writer.replace(file, after, before);
    else if (after) writer.create(file, after);
  });
  writer.finish();
}

/** Throws if a file has changed since it was read. The user may have saved it while a prompt was waiting. */
function checkUnchanged({ file, before }: FileChange): void {
  if (!before || before.kind === "folder") return;
  const now = fs.lstatSync(file, { throwIfNoEntry: false });
  const { ino, size, mtimeMs } = before.stats;
  if (now?.ino !== ino || now.size !== size || now.mtimeMs !== mtimeMs) throw new Error("it was changed meanwhile");
}

/** Changes the disk, and records how to undo each step. */
class Writer {
  private readonly undoSteps: (() => void)[] = [];
  private readonly backups: string[] = [];
  private readonly stem = `.thrud-${uniqueName()}`;
  private count = 0;

  /** @param removedPaths The paths that will be removed. A backup cannot be put in a folder that is among them. */
  constructor(private readonly removedPaths: ReadonlySet<string>) {}

  /** Throws if something else has created the path meanwhile. */
  create(file: string, node: Node): void {
    if (node.kind === "folder") {
      fs.mkdirSync(file);
      this.undoSteps.push(() => fs.rmdirSync(file));
    } else if (node.kind === "link") {
      fs.symlinkSync(node.to, file);
      this.undoSteps.push(() => fs.unlinkSync(file));
    } else {
      const descriptor = fs.openSync(file, "wx", node.mode);
      this.undoSteps.push(() => fs.unlinkSync(file));
      try {
        // The umask applies to the mode that `open` is passed, so the mode is set again.
        if (node.mode !== undefined) fs.fchmodSync(descriptor, node.mode);
        fs.writeFileSync(descriptor, node.bytes);
      } finally {
        fs.closeSync(descriptor);
      }
    }
  }

  replace(file: string, node: Node, before: DiskNode): void {
    const { mode, uid, gid } = before.stats;
    const replacement = this.nameBeside(file);
    this.create(replacement, node.kind === "file" ? { ...node, mode: node.mode ?? mode & 0o777 } : node);
    // Under sudo, the replacement should keep the owner of the old file.
    orElse(undefined, () => fs.lchownSync(replacement, uid, gid));
    this.remove(file, before);
    this.move(replacement, file);
  }

  remove(file: string, { kind, stats }: DiskNode): void {
    if (kind === "folder") {
      fs.rmdirSync(file);
      this.undoSteps.push(() => fs.mkdirSync(file, stats.mode));
    } else {
      const aside = this.nameBeside(file);
      this.move(file, aside);
      this.backups.push(aside);
    }
  }

  finish(): void {
    for (const backup of this.backups) fs.unlinkSync(backup);
  }

  /** Undoes every step so far, and returns the lines that tell the user whether that worked. */
  undo(): string[] {
    const failures: string[] = [];
    for (const undo of this.undoSteps.toReversed()) {
      try {
        undo();
      } catch (error) {
        failures.push(`Could not put this back: ${messageOf(error)}`);
      }
    }
    return failures.length ? failures : ["All files are as they were."];
  }

  private move(from: string, to: string): void {
    fs.renameSync(from, to);
    this.undoSteps.push(() => fs.renameSync(to, from));
  }

  private nameBeside(file: string): string {
    const folder = path.dirname(file);
    return this.removedPaths.has(folder) ? this.nameBeside(folder) : path.join(folder, `${this.stem}-${this.count++}`);
  }
}

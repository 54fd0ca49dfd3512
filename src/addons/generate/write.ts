import { CommandError } from "../../core/errors/index.js";
import { uniqueName } from "../../support/system/files.js";
import { fs, orElse, path } from "../../support/system/node.js";
import { echoPath, messageOf } from "../../support/text/escape.js";
import type { FileChange } from "./changes.js";
import { causeOf, type DiskNode, type Node } from "./disk.js";

/**
 * Makes all the changes or none. An old file is moved aside, and deleted only once all is written. It is synchronous, so
 * that a signal's listener cannot run halfway.
 */
export function writeAll(all: readonly FileChange[]): void {
  const changes = all.filter(({ status }) => status !== "identical" && status !== "skip");
  const parentsFirst = changes.toSorted((one, other) => one.file.length - other.file.length);
  const gone = parentsFirst.filter(({ before, after }) => before && (!after || after.kind !== before.kind));
  const writer = new Writer(new Set(gone.map(({ file }) => file)));
  const each = (list: readonly FileChange[], verb: string, act: (change: FileChange) => void) => {
    for (const change of list) {
      try {
        act(change);
      } catch (error) {
        const problem = `cannot ${verb} ${echoPath(change.name)}: ${causeOf(error)}`;
        throw new CommandError([problem, ...writer.undo()].join("\n  "), { cause: error });
      }
    }
  };
  each(changes, "write", checkUnchanged);
  each(gone.toReversed(), "remove", ({ file, before }) => writer.remove(file, before as DiskNode));
  each(parentsFirst, "write", ({ file, before, after }) => {
    if (after && before?.kind === after.kind) writer.replace(file, after, before);
    else if (after) writer.create(file, after);
  });
  writer.finish();
}

/** The user may have saved the file while a question was waiting. */
function checkUnchanged({ file, before }: FileChange): void {
  if (!before || before.kind === "folder") return;
  const now = fs.lstatSync(file, { throwIfNoEntry: false });
  const { ino, size, mtimeMs } = before.stats;
  if (now?.ino !== ino || now.size !== size || now.mtimeMs !== mtimeMs) throw new Error("it was changed meanwhile");
}

/** Changes the disk, and knows the way back. */
class Writer {
  private readonly undoers: (() => void)[] = [];
  private readonly asides: string[] = [];
  private readonly stem = `.thrud-${uniqueName()}`;
  private count = 0;

  /** @param leaving The paths that will be removed, and so cannot hold what is moved aside. */
  constructor(private readonly leaving: ReadonlySet<string>) {}

  /** Fails if anything has taken the path meanwhile. */
  create(file: string, node: Node): void {
    if (node.kind === "folder") {
      fs.mkdirSync(file);
      this.undoers.push(() => fs.rmdirSync(file));
    } else if (node.kind === "link") {
      fs.symlinkSync(node.to, file);
      this.undoers.push(() => fs.unlinkSync(file));
    } else {
      const descriptor = fs.openSync(file, "wx", node.mode);
      this.undoers.push(() => fs.unlinkSync(file));
      try {
        // The mode that a file is opened with goes through the umask.
        if (node.mode !== undefined) fs.fchmodSync(descriptor, node.mode);
        fs.writeFileSync(descriptor, node.bytes);
      } finally {
        fs.closeSync(descriptor);
      }
    }
  }

  replace(file: string, node: Node, before: DiskNode): void {
    const { mode, uid, gid } = before.stats;
    const fresh = this.nameBeside(file);
    this.create(fresh, node.kind === "file" ? { ...node, mode: node.mode ?? mode & 0o777 } : node);
    // Under sudo, the file should stay its owner's.
    orElse(undefined, () => fs.lchownSync(fresh, uid, gid));
    this.remove(file, before);
    this.move(fresh, file);
  }

  remove(file: string, { kind, stats }: DiskNode): void {
    if (kind === "folder") {
      fs.rmdirSync(file);
      this.undoers.push(() => fs.mkdirSync(file, stats.mode));
    } else {
      const aside = this.nameBeside(file);
      this.move(file, aside);
      this.asides.push(aside);
    }
  }

  finish(): void {
    for (const aside of this.asides) fs.unlinkSync(aside);
  }

  /** Says how it went. */
  undo(): string[] {
    const failures: string[] = [];
    for (const undo of this.undoers.toReversed()) {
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
    this.undoers.push(() => fs.renameSync(to, from));
  }

  private nameBeside(file: string): string {
    const folder = path.dirname(file);
    return this.leaving.has(folder) ? this.nameBeside(folder) : path.join(folder, `${this.stem}-${this.count++}`);
  }
}

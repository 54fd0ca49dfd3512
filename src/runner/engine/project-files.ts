import { printable, quote } from "../../support/text/escape.js";
import { Disk } from "./files/disk.js";
import { type KnownTargets, Patterns, type Selection } from "./files/patterns.js";
import { digest, Stamps } from "./files/stamps.js";
import type { Task } from "./graph/graph.js";
import { Store } from "./state/store.js";

/** What the engine needs to know about the tasks that a project declares, whether or not they are part of the run. */
export interface Declarations extends KnownTargets {
  /** Returns a value for each command, other than that of `task`, whose target or `@outputs` include a path. */
  othersDeclaring(path: string, task: Task): readonly unknown[];
}

/** Access to a project's files and build records. The records are loaded on first use. */
export class ProjectFiles {
  readonly disk: Disk;
  readonly patterns: Patterns;
  /** The last time that code ran whose outputs are in no record, such as the body of a plain task. */
  lastUntrackedWriteAt = 0;
  private opened: { store: Store; stamps: Stamps } | undefined;
  private readonly warned = new Set<string>();

  constructor(
    folder: string,
    readonly declarations: Declarations,
    private readonly stderr: { write(text: string): unknown },
  ) {
    this.disk = new Disk(folder);
    this.patterns = new Patterns(this.disk, declarations, this.warn);
  }

  get store(): Store {
    return this.open().store;
  }

  get stamps(): Stamps {
    return this.open().stamps;
  }

  /**
   * Returns the key of a task's record: its target's path, or else its id. An id contains argument values, which may be
   * secret, so it is hashed.
   */
  recordKeyOf({ id, target }: Task): string {
    return target ? this.disk.canonicalPath(target.path) : `\0${digest(id)}`;
  }

  /** Whether another task could have written a path: another command, or the same one with other arguments. */
  hasRival(task: Task, path: string): boolean {
    return task.hasVariants || this.declarations.othersDeclaring(path, task).length > 0;
  }

  /** Prints a warning. Repeats are dropped, because all the targets of a rule may cause the same warning. */
  readonly warn = (message: string): void => {
    if (!this.warned.has(message)) this.stderr.write(`warning: ${printable(message)}\n`);
    this.warned.add(message);
  };

  /** Call this after running code that may have written to any file. */
  markUntrackedWrites(): void {
    this.disk.clearCache();
    this.lastUntrackedWriteAt = Date.now();
  }

  /** Warns about each path or glob that matches no file, since that is usually a typo. */
  warnOfUnmatched(selection: Selection, willBeBuilt?: (path: string) => boolean): void {
    for (const pattern of this.patterns.unmatched(selection)) {
      if (!willBeBuilt?.(pattern)) this.warn(`${quote(pattern)} matches no file`);
    }
  }

  private open() {
    if (!this.opened) {
      const store = new Store(this.disk, this.warn);
      this.opened = { store, stamps: new Stamps(this.disk, () => store.lastStamps()) };
    }
    return this.opened;
  }
}

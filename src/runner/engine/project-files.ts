import { printable, quote } from "../../support/text/escape.js";
import { Disk } from "./files/disk.js";
import { type KnownTargets, Patterns, type Selection } from "./files/patterns.js";
import { Stamps } from "./files/stamps.js";
import { Store } from "./state/store.js";

/** The files of a project and its records, each opened when it is first needed. */
export class ProjectFiles {
  readonly disk: Disk;
  readonly patterns: Patterns;
  /** When code last ran whose outputs no record lists. */
  lastUntrackedWriteAt = 0;
  private opened: { store: Store; stamps: Stamps } | undefined;
  private readonly warned = new Set<string>();

  constructor(
    folder: string,
    targets: KnownTargets,
    private readonly stderr: { write(text: string): unknown },
  ) {
    this.disk = new Disk(folder);
    this.patterns = new Patterns(this.disk, targets, this.warn);
  }

  get store(): Store {
    return this.open().store;
  }

  get stamps(): Stamps {
    return this.open().stamps;
  }

  /** Says each thing once, however many targets of a rule it concerns. */
  readonly warn = (message: string): void => {
    if (!this.warned.has(message)) this.stderr.write(`warning: ${printable(message)}\n`);
    this.warned.add(message);
  };

  /** Says that code has run which may have written anywhere. */
  markUntrackedWrites(): void {
    this.disk.clearCache();
    this.lastUntrackedWriteAt = Date.now();
  }

  /** A glob or an input that stands for no file is most often misspelt. */
  warnOfUnmatched(selection: Selection, isPromised?: (path: string) => boolean): void {
    for (const pattern of this.patterns.unmatched(selection)) {
      if (!isPromised?.(pattern)) this.warn(`${quote(pattern)} matches no file`);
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

import { CommandError } from "../errors/index.js";
import { makeOwnFolder, ownFolder, uniqueName, writeAtomically } from "../system/files.js";
import { fs, orElse, path } from "../system/node.js";
import { echoPath, messageOf } from "../text/escape.js";

const FORMAT_VERSION = 1;
const STATUSES = ["started", "built", "removed"] as const;

/** What is known of one target. */
export interface Entry {
  /** Orders the entries of one target: the highest holds. About the time at which its build began. */
  readonly at: number;
  readonly status: (typeof STATUSES)[number];
  /** Whether a task made the file, so that `--clean` may remove it. */
  readonly owned: boolean;
  readonly sources: readonly string[];
  readonly hash?: string;
}

interface Stored {
  readonly formatVersion: number;
  /** When damage was last found. Older entries prove nothing, and nor does the lack of one. */
  readonly damagedAt: number;
  readonly targets: readonly (readonly [string, Entry])[];
}

/**
 * What `.thrud/state` remembers of the builds in a folder.
 *
 * The state is the union of the files there. Each is written once, atomically, under a new name, and deleted only by a
 * runner that has written its content into another. So runners need no lock, and none can lose another's entry.
 */
export class State {
  readonly entries = new Map<string, Entry>();
  private damagedAt = 0;
  private readonly folder: string;
  /** The files whose content is in `entries`. */
  private merged: string[] = [];
  private unsaved = false;
  private made = false;

  constructor(project: string) {
    this.folder = ownFolder(project, "state");
    // A file that vanishes has been merged into a newer one, which another listing shows.
    while (!this.load());
  }

  /** Whether what is known of a target, or that nothing is, can be relied on. */
  trusts(target: string): boolean {
    return (this.entries.get(target)?.at ?? 0) >= this.damagedAt;
  }

  /** An `at` for a build that begins now. */
  nextAt(target: string): number {
    return Math.max(Date.now(), this.damagedAt, (this.entries.get(target)?.at ?? 0) + 1);
  }

  /** Stores an entry at once, so that it outlives a kill. */
  record(target: string, entry: Entry): void {
    this.entries.set(target, entry);
    this.write([[target, entry]]);
  }

  /** Notes an entry that can wait for `save`. */
  note(target: string, entry: Entry): void {
    this.entries.set(target, entry);
    this.unsaved = true;
  }

  /** Folds everything into one file. That only saves time later, so a folder that cannot be written is no failure. */
  save(): void {
    if (!this.unsaved && this.merged.length < 2) return;
    orElse(undefined, () => {
      const old = this.merged.splice(0);
      this.write([...this.entries]);
      this.unsaved = false;
      for (const name of old) fs.rmSync(path.join(this.folder, name), { force: true, recursive: true });
    });
  }

  private write(targets: Stored["targets"]): void {
    const name = `${uniqueName()}.json`;
    const stored: Stored = { formatVersion: FORMAT_VERSION, damagedAt: this.damagedAt, targets };
    try {
      // A task may have deleted the folder.
      if (!this.made || !fs.existsSync(this.folder)) makeOwnFolder(this.folder);
      this.made = true;
      writeAtomically(path.join(this.folder, name), JSON.stringify(stored));
    } catch (error) {
      throw new CommandError(`cannot record the build in ${echoPath(this.folder)}: ${messageOf(error)}`, {
        cause: error,
      });
    }
    this.merged.push(name);
  }

  private load(): boolean {
    let damaged = false;
    try {
      this.merged = fs.readdirSync(this.folder).filter((name) => name.endsWith(".json"));
    } catch (error) {
      damaged = (error as NodeJS.ErrnoException).code !== "ENOENT";
    }
    for (const name of this.merged) {
      const file = path.join(this.folder, name);
      const stored: unknown = orElse(undefined, () => JSON.parse(fs.readFileSync(file, "utf8")));
      if (isStored(stored)) this.merge(stored);
      else if (fs.lstatSync(file, { throwIfNoEntry: false })) damaged = true;
      else return false;
    }
    if (damaged) {
      this.damagedAt = [...this.entries.values()].reduce((latest, { at }) => Math.max(latest, at + 1), Date.now());
      this.unsaved = true;
    }
    return true;
  }

  private merge({ damagedAt, targets }: Stored): void {
    this.damagedAt = Math.max(this.damagedAt, damagedAt);
    for (const [target, entry] of targets) {
      const known = this.entries.get(target);
      if (!known || entry.at > known.at || (entry.at === known.at && entry.status === "started")) {
        this.entries.set(target, entry);
      }
    }
  }
}

function isStored(value: unknown): value is Stored {
  const { formatVersion, damagedAt, targets } = Object(value);
  const isEntry = ({ at, status, owned, sources }: Entry) =>
    Number.isSafeInteger(at) && STATUSES.includes(status) && typeof owned === "boolean" && Array.isArray(sources);
  const isPair = (pair: unknown) => Array.isArray(pair) && typeof pair[0] === "string" && isEntry(Object(pair[1]));
  return (
    formatVersion === FORMAT_VERSION &&
    Number.isSafeInteger(damagedAt) &&
    Array.isArray(targets) &&
    targets.every(isPair)
  );
}

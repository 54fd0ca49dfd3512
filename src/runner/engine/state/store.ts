import { uniqueName, writeAtomically } from "../../../support/system/files.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { ownFolder, writeInOwnFolder } from "../../own-folder.js";
import type { Disk } from "../files/disk.js";
import { type Stamp, Stamps } from "../files/stamps.js";
import { decode, encode, type StoredRecords } from "./format.js";
import { importFormat1 } from "./format-1.js";
import { RunnerIdentity } from "./owner.js";
import { outputsByPath, type RecordedOutput, type TaskRecord } from "./record.js";

const SNAPSHOT = ".records";
const JOURNAL = ".journal";
const FORMAT_1 = ".json";
/** How long a journal whose runner cannot be seen is taken to be in use. */
const DAY = 24 * 60 * 60 * 1000;

/**
 * The records of a project: the union of the files in `.thrud/state`.
 *
 * While it builds, a runner appends to a journal of its own. At the end it writes all that it knows as a new snapshot,
 * and only then deletes the files that it has read. So the store needs no lock, and no runner loses another's record.
 */
export class Store {
  records = new Map<string, TaskRecord>();
  private damagedAt = 0;
  private readonly folder: string;
  /** How many bytes of each file are in `records`. */
  private readonly bytesRead = new Map<string, number>();
  private readonly damagedFiles = new Set<string>();
  /** The keys of the records that have held each output. Most runs never ask. */
  private keysByOutput: Map<string, Set<string>> | undefined;
  private identity: RunnerIdentity | undefined;
  private unsaved = false;

  constructor(
    private readonly disk: Disk,
    private readonly warn: (message: string) => void,
  ) {
    this.folder = ownFolder(disk.folder, "state");
    this.refresh();
  }

  get runner(): RunnerIdentity {
    this.identity ??= new RunnerIdentity();
    return this.identity;
  }

  /** Whether what is known of a task, or that nothing is, can be relied on. */
  isTrusted(key: string): boolean {
    return (this.records.get(key)?.at ?? 0) >= this.damagedAt;
  }

  /** An `at` for a build that begins now. */
  nextAt(key: string): number {
    return Math.max(Date.now(), this.damagedAt, (this.records.get(key)?.at ?? 0) + 1);
  }

  /** What the records of other tasks say of a path. */
  outputsOfOtherTasks(file: string, key: string): RecordedOutput[] {
    if (!this.keysByOutput) {
      this.keysByOutput = new Map();
      for (const [one, record] of this.records) this.setInMemory(one, record);
    }
    const others = [...(this.keysByOutput.get(file) ?? [])].filter((one) => one !== key);
    return others.flatMap((one) => outputsByPath(this.records.get(one)).get(file) ?? []);
  }

  /** The last stamp of each path. */
  lastStamps(): Map<string, Stamp> {
    const stamps = new Map<string, Stamp>();
    const add = (stamp: Stamp) => {
      if (stamp.ctime >= (stamps.get(stamp.path)?.ctime ?? 0)) stamps.set(stamp.path, stamp);
    };
    for (const { inputs, discovered: used, outputs } of this.records.values()) {
      inputs.forEach(add);
      used.forEach(add);
      for (const { stamp } of outputs) add(stamp);
    }
    return stamps;
  }

  /** Stores a record at once, so that it outlives a kill. */
  append(key: string, record: TaskRecord): void {
    const name = this.runner.name + JOURNAL;
    const line = encode({ damagedAt: this.damagedAt, records: new Map([[key, record]]) });
    this.unsaved = true;
    // A write that failed may have left half a line.
    const text = this.bytesRead.get(name) === -1 ? `\0\n${line}` : line;
    this.bytesRead.set(name, -1);
    writeInOwnFolder(this.folder, () => fs.appendFileSync(path.join(this.folder, name), text));
    this.bytesRead.set(name, Infinity);
    this.setInMemory(key, record);
  }

  /** Notes a record, or its end, that can wait for `save`. */
  setDeferred(key: string, record: TaskRecord | undefined): void {
    if (record) this.setInMemory(key, record);
    else this.records.delete(key);
    this.unsaved = true;
  }

  /** Reads what other runners have stored since. */
  refresh(): void {
    // A file that vanishes has been merged into a newer one, which another listing shows.
    const damagedBefore = this.damagedFiles.size;
    while (!this.readNewData());
    if (this.damagedFiles.size > damagedBefore) this.markDamaged();
  }

  /** Folds everything into one file. That only saves time later, so a folder that cannot be written is no failure. */
  save(): void {
    if (!this.unsaved && this.bytesRead.size < 2) return;
    orElse(undefined, () => {
      // A runner that has ended adds nothing more, so all of its journal is read by the refresh after this.
      const ended = [...this.bytesRead.keys()].filter((name) => !this.isInUse(name));
      this.refresh();
      const name = uniqueName() + SNAPSHOT;
      const text = encode({ damagedAt: this.damagedAt, records: this.records });
      writeInOwnFolder(this.folder, () => writeAtomically(path.join(this.folder, name), text));
      this.bytesRead.set(name, Infinity);
      this.unsaved = false;
      for (const old of ended) {
        fs.rmSync(path.join(this.folder, old), { force: true, recursive: true });
        this.bytesRead.delete(old);
      }
    });
  }

  private isInUse(name: string): boolean {
    if (!name.endsWith(JOURNAL) || name === this.runner.name + JOURNAL || this.damagedFiles.has(name)) return false;
    const age = () => Date.now() - orElse(0, () => fs.statSync(path.join(this.folder, name)).mtimeMs);
    return this.runner.isAlive(name.slice(0, -JOURNAL.length)) ?? age() < DAY;
  }

  private readNewData(): boolean {
    let names: string[] = [];
    try {
      names = fs.readdirSync(this.folder);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOENT" && !this.damagedAt) this.markDamaged();
    }
    for (const name of names.filter((one) => [SNAPSHOT, JOURNAL, FORMAT_1].includes(path.extname(one)))) {
      const from = this.bytesRead.get(name) ?? 0;
      if (from === Infinity || from < 0) continue;
      const file = path.join(this.folder, name);
      const read = orElse(undefined, () => this.read(file, from));
      if (!read && !fs.lstatSync(file, { throwIfNoEntry: false })) return false;
      for (const contents of read?.parts ?? [undefined]) {
        if (contents) this.merge(contents);
        else this.damagedFiles.add(name);
      }
      this.bytesRead.set(name, read?.end ?? Infinity);
    }
    return true;
  }

  /** The parts of a file from a position on, with `undefined` for each that is damaged, and where the file ends. */
  private read(file: string, from: number): { parts: (StoredRecords | undefined)[]; end: number } {
    if (file.endsWith(SNAPSHOT)) return { parts: [decode(fs.readFileSync(file, "utf8"))], end: Infinity };
    if (file.endsWith(JOURNAL)) {
      const { lines, end } = readJournal(file, from);
      return { parts: lines.map(decode), end };
    }
    this.unsaved = true;
    return { parts: [importFormat1(file, this.disk, new Stamps(this.disk, () => new Map()))], end: Infinity };
  }

  private merge(contents: StoredRecords): void {
    this.damagedAt = Math.max(this.damagedAt, contents.damagedAt);
    if (!this.records.size && !this.keysByOutput) this.records = contents.records;
    else {
      for (const [key, record] of contents.records) {
        if (record.at > (this.records.get(key)?.at ?? -Infinity)) this.setInMemory(key, record);
      }
    }
  }

  private setInMemory(key: string, record: TaskRecord): void {
    this.records.set(key, record);
    const { keysByOutput: claims } = this;
    if (!claims) return;
    for (const { stamp } of record.outputs) claims.set(stamp.path, (claims.get(stamp.path) ?? new Set()).add(key));
  }

  private markDamaged(): void {
    this.warn("the records in .thrud/state are damaged, or of a later version. Each task is rebuilt once.");
    this.damagedAt = [...this.records.values()].reduce((latest, { at }) => Math.max(latest, at + 1), Date.now());
    this.unsaved = true;
  }
}

/** Its last line may be half written. That build has then not begun, or is not known to have ended. */
function readJournal(file: string, start: number) {
  const descriptor = fs.openSync(file, "r");
  try {
    const room = Buffer.allocUnsafe(Math.max(fs.fstatSync(descriptor).size - start, 0));
    const bytes = room.subarray(0, fs.readSync(descriptor, room, { position: start }));
    const length = bytes.lastIndexOf("\n") + 1;
    const lines = bytes.toString("utf8", 0, length).split("\n");
    return { lines: lines.filter((line) => line && !line.endsWith("\0")), end: start + length };
  } finally {
    fs.closeSync(descriptor);
  }
}

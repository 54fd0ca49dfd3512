import { uniqueName, writeAtomically } from "../../../support/system/files.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { ownFolder, writeInOwnFolder } from "../../own-folder.js";
import type { Disk } from "../files/disk.js";
import { type Stamp, Stamps } from "../files/stamps.js";
import { decode, encode, type StoredRecords } from "./format.js";
import { importFormat1 } from "./format-1.js";
import { hasUnlistedInputs, outputsByPath, type RecordedOutput, type TaskRecord } from "./record.js";
import { RunnerIdentity } from "./runner-identity.js";

const SNAPSHOT = ".records";
const JOURNAL = ".journal";
const FORMAT_1 = ".json";
/** If it is unknown whether a journal's runner is alive, the journal counts as in use until it is this old. */
const DAY = 24 * 60 * 60 * 1000;

/**
 * The build records of a project, merged from all files in `.thrud/state`.
 *
 * While it builds, each runner appends records to its own journal file. At the end it writes all records to a new
 * snapshot file, and only then deletes the files that it has merged. So the store needs no lock, and no runner can lose
 * the records of another.
 */
export class Store {
  records = new Map<string, TaskRecord>();
  private damagedAt = 0;
  private readonly folder: string;
  /**
   * How many bytes of each state file have been merged into `records`. `Infinity` means that the file need not be read
   * again, and -1 that the last write to this runner's journal failed.
   */
  private readonly bytesRead = new Map<string, number>();
  private readonly damagedFiles = new Set<string>();
  /**
   * For each output path, the keys of the records that list it or once did. Built on first use, as most runs never need
   * it.
   */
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

  /** Whether a task's record, or the absence of a record, can be trusted. It cannot if damage was found since. */
  isTrusted(key: string): boolean {
    return (this.records.get(key)?.at ?? 0) >= this.damagedAt;
  }

  /** Returns the `at` for a build that starts now. It is higher than the `at` of the task's current record. */
  nextAt(key: string): number {
    return Math.max(Date.now(), this.damagedAt, (this.records.get(key)?.at ?? 0) + 1);
  }

  /** Returns the entries for `file` among the recorded outputs of all tasks except `key`. */
  outputsOfOtherTasks(file: string, key: string): RecordedOutput[] {
    const others = [...(this.keysListing(file) ?? [])].filter((other) => other !== key);
    return others.flatMap((other) => outputsByPath(this.records.get(other)).get(file) ?? []);
  }

  /** Whether the record of any task lists a file among its outputs. */
  isOutput(file: string): boolean {
    return this.keysListing(file) !== undefined && this.outputsOfOtherTasks(file, "").length > 0;
  }

  /** Returns the latest recorded stamp of each path. */
  lastStamps(): Map<string, Stamp> {
    const stamps = new Map<string, Stamp>();
    const add = (stamp: Stamp) => {
      if (stamp.ctime >= (stamps.get(stamp.path)?.ctime ?? 0)) stamps.set(stamp.path, stamp);
    };
    for (const { inputs, discovered, outputs } of this.records.values()) {
      inputs.forEach(add);
      discovered.forEach(add);
      for (const { stamp } of outputs) add(stamp);
    }
    return stamps;
  }

  /** Appends a record to this runner's journal immediately, so that the record survives a kill. */
  append(key: string, record: TaskRecord): void {
    const name = this.runner.name + JOURNAL;
    const line = encode({ damagedAt: this.damagedAt, records: new Map([[key, record]]) });
    this.unsaved = true;
    // A failed write may have left half a line. Ending that line with a NUL makes readers skip it.
    const text = this.bytesRead.get(name) === -1 ? `\0\n${line}` : line;
    this.bytesRead.set(name, -1);
    writeInOwnFolder(this.folder, () => fs.appendFileSync(path.join(this.folder, name), text));
    this.bytesRead.set(name, Infinity);
    this.setInMemory(key, record);
  }

  /** Sets a record in memory, or deletes it if `record` is `undefined`. The change is only written by `save`. */
  setDeferred(key: string, record: TaskRecord | undefined): void {
    if (record) this.setInMemory(key, record);
    else this.records.delete(key);
    this.unsaved = true;
  }

  /** Reads the records that other runners have written since the last refresh. */
  refresh(): void {
    // A file that disappears before it is read was merged into a newer snapshot, so the folder is listed again.
    const damagedBefore = this.damagedFiles.size;
    while (!this.readNewData());
    if (this.damagedFiles.size > damagedBefore) this.markDamaged();
  }

  /** Merges all records into one snapshot. That only speeds up later runs, so a failure to write is ignored. */
  save(): void {
    if (!this.unsaved && this.bytesRead.size < 2) return;
    orElse(undefined, () => {
      // Choose the files to delete before refreshing. Their runners have ended, so the refresh reads those files
      // completely.
      const mergeable = [...this.bytesRead.keys()].filter(
        (name) => this.damagedFiles.has(name) || !this.isAnotherLiveJournal(name),
      );
      this.refresh();
      const name = uniqueName() + SNAPSHOT;
      const text = encode({ damagedAt: this.damagedAt, records: this.records });
      writeInOwnFolder(this.folder, () => writeAtomically(path.join(this.folder, name), text));
      this.bytesRead.set(name, Infinity);
      this.unsaved = false;
      for (const old of mergeable) {
        fs.rmSync(path.join(this.folder, old), { force: true, recursive: true });
        this.bytesRead.delete(old);
      }
    });
  }

  private keysListing(file: string): ReadonlySet<string> | undefined {
    if (!this.keysByOutput) {
      this.keysByOutput = new Map();
      for (const [key, record] of this.records) this.setInMemory(key, record);
    }
    return this.keysByOutput.get(file);
  }

  private isAnotherLiveJournal(name: string): boolean {
    if (!name.endsWith(JOURNAL) || name === this.runner.name + JOURNAL) return false;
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
    for (const name of names.filter((other) => [SNAPSHOT, JOURNAL, FORMAT_1].includes(path.extname(other)))) {
      const from = this.bytesRead.get(name) ?? 0;
      if (from === Infinity || from < 0) continue;
      const file = path.join(this.folder, name);
      const result = orElse(undefined, () => this.read(file, from));
      if (!result && !fs.lstatSync(file, { throwIfNoEntry: false })) return false;
      for (const contents of result?.parts ?? [undefined]) {
        if (contents) this.merge(contents);
        else this.damagedFiles.add(name);
      }
      this.bytesRead.set(name, result?.end ?? Infinity);
    }
    return true;
  }

  /**
   * Reads a state file from byte `from`. Returns its decoded parts (`undefined` if damaged) and where to resume
   * reading.
   */
  private read(file: string, from: number): { parts: (StoredRecords | undefined)[]; end: number } {
    if (file.endsWith(SNAPSHOT)) return { parts: [decode(fs.readFileSync(file, "utf8"))], end: Infinity };
    if (file.endsWith(JOURNAL)) {
      const { lines, end } = readJournal(file, from);
      const parts = lines.map(decode);
      if (lines.length && !this.isAnotherLiveJournal(path.basename(file))) parts.forEach(withoutUnchecked);
      return { parts, end };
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
    const { keysByOutput } = this;
    if (!keysByOutput) return;
    for (const { stamp } of record.outputs)
      keysByOutput.set(stamp.path, (keysByOutput.get(stamp.path) ?? new Set()).add(key));
  }

  private markDamaged(): void {
    this.warn("the records in .thrud/state are damaged, or of a later version. Each task is rebuilt once.");
    this.damagedAt = [...this.records.values()].reduce((latest, { at }) => Math.max(latest, at + 1), Date.now());
    this.unsaved = true;
  }
}

/** A runner that left its journal behind never made its last check, so the builds which needed that check are stale. */
function withoutUnchecked(part: StoredRecords | undefined): void {
  for (const [key, record] of part?.records ?? []) {
    if (record.status === "built" && hasUnlistedInputs(record))
      part?.records.set(key, { ...record, at: record.at + 1, status: "failed" });
  }
}

/**
 * Reads the complete lines of a journal from byte `start`. A half-written last line can be ignored: either its build
 * has not started, or the earlier "started" record still applies.
 */
function readJournal(file: string, start: number) {
  const descriptor = fs.openSync(file, "r");
  try {
    const buffer = Buffer.allocUnsafe(Math.max(fs.fstatSync(descriptor).size - start, 0));
    const bytes = buffer.subarray(0, fs.readSync(descriptor, buffer, { position: start }));
    const length = bytes.lastIndexOf("\n") + 1;
    const lines = bytes.toString("utf8", 0, length).split("\n");
    return { lines: lines.filter((line) => line && !line.endsWith("\0")), end: start + length };
  } finally {
    fs.closeSync(descriptor);
  }
}

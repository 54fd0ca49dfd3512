// The format of the stored records. Texts, stamps and facts stand once in a table, since thousands of tasks may share
// them, and all the rest is flat lists of numbers, which JSON reads several times faster than nested ones.
import { orElse } from "../../../support/system/node.js";
import { looksAs, type Stamp } from "../files/stamps.js";
import { type Fingerprint, ORIGINS, type RecordedOutput, STATUSES, type TaskRecord } from "./record.js";

const FORMAT_VERSION = 3;
/** Format 2 differs only in having fewer statuses and origins. */
const READABLE = [2, 3];
const NONE: readonly never[] = [];

export interface StoredRecords {
  /** When damage was last found. Older records prove nothing, and nor does the lack of one. */
  readonly damagedAt: number;
  readonly records: Map<string, TaskRecord>;
}

/** A text, a stamp or some facts are given by their place in a table, as are a status and an origin. */
interface Stored {
  readonly formatVersion: number;
  readonly damagedAt: number;
  readonly texts: string[];
  readonly facts: [name: string, hash: string][][];
  /** For each: path, size, mtime, ctime, inode, hash. */
  readonly stamps: number[];
  /**
   * For each: key, at, status, facts, then four lists, each after its length: inputs, used, watched, and outputs as pairs
   * of a stamp and an origin.
   */
  readonly records: number[];
}

/** One line of JSON. */
export function encode({ damagedAt, records }: StoredRecords): string {
  const [texts, facts] = [new Map<string, number>(), new Map<string, number>()];
  const place = (table: Map<string, number>, text: string) => table.get(text) ?? table.set(text, table.size).size - 1;
  const stamps: number[] = [];
  const placed = new Map<string, { stamp: Stamp; at: number }>();
  const stampAt = (stamp: Stamp) => {
    const { path, size, mtime, ctime, inode, hash } = stamp;
    const last = placed.get(path);
    if (last && last.stamp.hash === hash && looksAs(last.stamp, stamp)) return last.at;
    const at = stamps.push(place(texts, path), size, mtime, ctime, inode, place(texts, hash)) / 6 - 1;
    placed.set(path, { stamp, at });
    return at;
  };
  const rows: number[] = [];
  for (const [key, record] of records) {
    const known = place(facts, JSON.stringify([...record.facts]));
    rows.push(place(texts, key), record.at, STATUSES.indexOf(record.status), known);
    for (const list of [record.inputs, record.used]) {
      rows.push(list.length);
      for (const stamp of list) rows.push(stampAt(stamp));
    }
    rows.push(record.watched.length);
    for (const pattern of record.watched) rows.push(place(texts, pattern));
    rows.push(record.outputs.length);
    for (const { stamp, origin } of record.outputs) rows.push(stampAt(stamp), ORIGINS.indexOf(origin));
  }
  const stored: Stored = {
    formatVersion: FORMAT_VERSION,
    damagedAt,
    texts: [...texts.keys()],
    facts: Array.from(facts.keys(), (text) => JSON.parse(text)),
    stamps,
    records: rows,
  };
  return `${JSON.stringify(stored)}\n`;
}

/** Gives `undefined` for anything but a whole text of this format. */
export function decode(text: string): StoredRecords | undefined {
  return orElse(undefined, () => {
    const stored: Stored = JSON.parse(text);
    check(READABLE.includes(stored.formatVersion) && Number.isSafeInteger(stored.damagedAt));
    check(stored.texts.every(isText) && stored.facts.flat(2).every(isText));
    return { damagedAt: stored.damagedAt, records: recordsOf(stored, stampsOf(stored)) };
  });
}

function stampsOf({ texts, stamps: numbers }: Stored): Stamp[] {
  const stamps: Stamp[] = [];
  check(numbers.length % 6 === 0);
  for (let at = 0; at < numbers.length; at += 6) {
    stamps.push({
      path: texts[numbers[at] as number] ?? damaged(),
      size: numbers[at + 1] as number,
      mtime: numbers[at + 2] as number,
      ctime: numbers[at + 3] as number,
      inode: numbers[at + 4] as number,
      hash: texts[numbers[at + 5] as number] ?? damaged(),
    });
  }
  return stamps;
}

function recordsOf({ texts, facts: pairs, records: numbers }: Stored, stamps: readonly Stamp[]) {
  const facts = pairs.map((list): Fingerprint => new Map(list));
  let cursor = 0;
  const next = () => numbers[cursor++] ?? damaged();
  const stamp = () => stamps[next()] ?? damaged();
  const text = () => texts[next()] ?? damaged();
  const output = (): RecordedOutput => ({ stamp: stamp(), origin: ORIGINS[next()] ?? damaged() });
  const list = <Item>(item: () => Item): readonly Item[] => {
    const length = next();
    if (length === 0) return NONE;
    const items = [item()];
    while (items.length < length) items.push(item());
    return items;
  };
  const records = new Map<string, TaskRecord>();
  check(Array.isArray(numbers));
  while (cursor < numbers.length) {
    const key = text();
    const at = next();
    check(Number.isSafeInteger(at));
    records.set(key, {
      at,
      status: STATUSES[next()] ?? damaged(),
      facts: facts[next()] ?? damaged(),
      inputs: list(stamp),
      used: list(stamp),
      watched: list(text),
      outputs: list(output),
    });
  }
  return records;
}

function isText(value: unknown): boolean {
  return typeof value === "string";
}

function check(holds: boolean): void {
  if (!holds) damaged();
}

function damaged(): never {
  throw new Error("damaged");
}

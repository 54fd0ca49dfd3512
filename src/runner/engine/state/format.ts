// The file format of the records. Strings, stamps and fingerprints are stored once in tables, because thousands of
// tasks may share them. Everything else is in flat arrays of numbers, which `JSON.parse` reads several times faster
// than nested arrays.
import { orElse } from "../../../support/system/node.js";
import { hasSameStat, type Stamp } from "../files/stamps.js";
import { type Fingerprint, ORIGINS, type RecordedOutput, STATUSES, type TaskRecord } from "./record.js";

const FORMAT_VERSION = 3;
/** Format 2 has fewer statuses and origins, and no list of touched inputs. */
const READABLE_VERSIONS = [2, 3];
const NONE: readonly never[] = [];

export interface StoredRecords {
  /**
   * When a damaged state file was last found, or 0. After damage, neither an older record nor the absence of a record
   * can be trusted.
   */
  readonly damagedAt: number;
  readonly records: Map<string, TaskRecord>;
}

/** The stored JSON. Strings, stamps, fingerprints, statuses and origins are referred to by their index in a table. */
interface StoredJson {
  readonly formatVersion: number;
  readonly damagedAt: number;
  readonly texts: string[];
  /** The fingerprints. */
  readonly facts: [name: string, hash: string][][];
  /** Six numbers for each stamp: path, size, mtime, ctime, inode, hash. */
  readonly stamps: number[];
  /**
   * For each record: key, at, status, fingerprint, and then five lists, each preceded by its length. The lists are
   * inputs, discovered, discoveredPatterns, outputs and touched. An output is a stamp followed by an origin.
   */
  readonly records: number[];
}

/** Serialises records as one line of JSON. */
export function encode({ damagedAt, records }: StoredRecords): string {
  const [texts, facts] = [new Map<string, number>(), new Map<string, number>()];
  const indexIn = (table: Map<string, number>, text: string) => table.get(text) ?? table.set(text, table.size).size - 1;
  const stamps: number[] = [];
  const lastStampByPath = new Map<string, { stamp: Stamp; at: number }>();
  const stampIndex = (stamp: Stamp) => {
    const { path, size, mtime, ctime, inode, hash } = stamp;
    const last = lastStampByPath.get(path);
    if (last && last.stamp.hash === hash && hasSameStat(last.stamp, stamp)) return last.at;
    const at = stamps.push(indexIn(texts, path), size, mtime, ctime, inode, indexIn(texts, hash)) / 6 - 1;
    lastStampByPath.set(path, { stamp, at });
    return at;
  };
  const rows: number[] = [];
  for (const [key, record] of records) {
    const fingerprintIndex = indexIn(facts, JSON.stringify([...record.fingerprint]));
    rows.push(indexIn(texts, key), record.at, STATUSES.indexOf(record.status), fingerprintIndex);
    for (const list of [record.inputs, record.discovered]) {
      rows.push(list.length);
      for (const stamp of list) rows.push(stampIndex(stamp));
    }
    rows.push(record.discoveredPatterns.length);
    for (const pattern of record.discoveredPatterns) rows.push(indexIn(texts, pattern));
    rows.push(record.outputs.length);
    for (const { stamp, origin } of record.outputs) rows.push(stampIndex(stamp), ORIGINS.indexOf(origin));
    rows.push(record.touched?.length ?? 0);
    for (const path of record.touched ?? NONE) rows.push(indexIn(texts, path));
  }
  const stored: StoredJson = {
    formatVersion: FORMAT_VERSION,
    damagedAt,
    texts: [...texts.keys()],
    facts: Array.from(facts.keys(), (text) => JSON.parse(text)),
    stamps,
    records: rows,
  };
  return `${JSON.stringify(stored)}\n`;
}

/** Parses the result of `encode`. Returns `undefined` if the text is incomplete, damaged or in an unknown format. */
export function decode(text: string): StoredRecords | undefined {
  return orElse(undefined, () => {
    const stored: StoredJson = JSON.parse(text);
    assertValid(READABLE_VERSIONS.includes(stored.formatVersion) && Number.isSafeInteger(stored.damagedAt));
    assertValid(stored.texts.every(isString) && stored.facts.flat(2).every(isString));
    return { damagedAt: stored.damagedAt, records: decodeRecords(stored, decodeStamps(stored)) };
  });
}

function decodeStamps({ texts, stamps: numbers }: StoredJson): Stamp[] {
  const stamps: Stamp[] = [];
  assertValid(numbers.length % 6 === 0);
  for (let at = 0; at < numbers.length; at += 6) {
    stamps.push({
      path: texts[numbers[at] as number] ?? throwDamaged(),
      size: numbers[at + 1] as number,
      mtime: numbers[at + 2] as number,
      ctime: numbers[at + 3] as number,
      inode: numbers[at + 4] as number,
      hash: texts[numbers[at + 5] as number] ?? throwDamaged(),
    });
  }
  return stamps;
}

function decodeRecords({ formatVersion, texts, facts: pairs, records: numbers }: StoredJson, stamps: readonly Stamp[]) {
  const facts = pairs.map((list): Fingerprint => new Map(list));
  let cursor = 0;
  const next = () => numbers[cursor++] ?? throwDamaged();
  const stamp = () => stamps[next()] ?? throwDamaged();
  const text = () => texts[next()] ?? throwDamaged();
  const output = (): RecordedOutput => ({ stamp: stamp(), origin: ORIGINS[next()] ?? throwDamaged() });
  const list = <Item>(item: () => Item): readonly Item[] => {
    const length = next();
    if (length === 0) return NONE;
    const items = [item()];
    while (items.length < length) items.push(item());
    return items;
  };
  const records = new Map<string, TaskRecord>();
  assertValid(Array.isArray(numbers));
  while (cursor < numbers.length) {
    const key = text();
    const at = next();
    assertValid(Number.isSafeInteger(at));
    records.set(key, {
      at,
      status: STATUSES[next()] ?? throwDamaged(),
      fingerprint: facts[next()] ?? throwDamaged(),
      inputs: list(stamp),
      discovered: list(stamp),
      discoveredPatterns: list(text),
      outputs: list(output),
      touched: formatVersion === 2 ? NONE : list(text),
    });
  }
  return records;
}

function isString(value: unknown): boolean {
  return typeof value === "string";
}

function assertValid(condition: boolean): void {
  if (!condition) throwDamaged();
}

function throwDamaged(): never {
  throw new Error("damaged");
}

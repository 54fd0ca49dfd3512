// Format 2 of the stored records. Stamps and facts stand once in a table, since thousands of tasks may share them.
import { orElse } from "../system/node.js";
import { type Facts, ORIGINS, STATUSES, type TaskRecord } from "./record.js";
import type { Stamp } from "./stamps.js";

const FORMAT_VERSION = 2;

export interface Contents {
  /** When damage was last found. Older records prove nothing, and nor does the lack of one. */
  readonly damagedAt: number;
  readonly records: Iterable<readonly [key: string, record: TaskRecord]>;
}

type StoredStamp = [path: string, size: number, mtime: number, ctime: number, inode: number, hash: string];
/** The numbers point into the tables, or into `STATUSES` and `ORIGINS`. */
type StoredRecord = [
  key: string,
  at: number,
  status: number,
  facts: number,
  inputs: number[],
  used: number[],
  watched: string[],
  outputs: [stamp: number, origin: number][],
];

interface Stored {
  readonly formatVersion: number;
  readonly damagedAt: number;
  readonly stamps: StoredStamp[];
  readonly facts: [name: string, hash: string][][];
  readonly records: StoredRecord[];
}

/** One line of JSON. */
export function encode({ damagedAt, records }: Contents): string {
  const [stamps, facts] = [new Map<Stamp, number>(), new Map<string, number>()];
  const place = <Item>(table: Map<Item, number>, item: Item) => table.get(item) ?? table.set(item, table.size).size - 1;
  const stampAt = (stamp: Stamp) => place(stamps, stamp);
  const rows = Array.from(
    records,
    ([key, record]): StoredRecord => [
      key,
      record.at,
      STATUSES.indexOf(record.status),
      place(facts, JSON.stringify([...record.facts])),
      record.inputs.map(stampAt),
      record.used.map(stampAt),
      [...record.watched],
      record.outputs.map(({ stamp, origin }) => [stampAt(stamp), ORIGINS.indexOf(origin)]),
    ],
  );
  const stored: Stored = {
    formatVersion: FORMAT_VERSION,
    damagedAt,
    stamps: Array.from(stamps.keys(), (one) => [one.path, one.size, one.mtime, one.ctime, one.inode, one.hash]),
    facts: Array.from(facts.keys(), (text) => JSON.parse(text)),
    records: rows,
  };
  return `${JSON.stringify(stored)}\n`;
}

/**
 * Gives `undefined` for anything but a whole text of this format.
 *
 * @param share Gives the one object to use for stamps that are equal.
 */
export function decode(text: string, share: (stamp: Stamp) => Stamp): Contents | undefined {
  return orElse(undefined, () => {
    const stored: Stored = JSON.parse(text);
    check(stored.formatVersion === FORMAT_VERSION && Number.isSafeInteger(stored.damagedAt));
    const stamps = stored.stamps.map((row): Stamp => {
      check(typeof row[0] === "string" && typeof row[5] === "string");
      return share({ path: row[0], size: row[1], mtime: row[2], ctime: row[3], inode: row[4], hash: row[5] });
    });
    const facts = stored.facts.map((pairs): Facts => {
      check(pairs.flat().every(isText));
      return new Map(pairs);
    });
    const stampAt = (index: number) => entry(stamps, index);
    const records = stored.records.map((row): [string, TaskRecord] => {
      check(isText(row[0]) && Number.isSafeInteger(row[1]) && row[6].every(isText));
      const record = {
        at: row[1],
        status: entry(STATUSES, row[2]),
        facts: entry(facts, row[3]),
        inputs: row[4].map(stampAt),
        used: row[5].map(stampAt),
        watched: row[6],
        outputs: row[7].map((pair) => ({ stamp: stampAt(pair[0]), origin: entry(ORIGINS, pair[1]) })),
      };
      return [row[0], record];
    });
    return { damagedAt: stored.damagedAt, records };
  });
}

function isText(value: unknown): boolean {
  return typeof value === "string";
}

function entry<Item>(table: readonly Item[], index: number): Item {
  check(typeof index === "number" && table[index] !== undefined);
  return table[index] as Item;
}

function check(holds: boolean): void {
  if (!holds) throw new Error("damaged");
}

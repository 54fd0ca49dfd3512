// Format 1 knew a target's list of sources and, by content, one hash of them all. It is read, and never written.
import { fs, orElse, path } from "../../../support/system/node.js";
import { type Disk, readInPieces } from "../files/disk.js";

/** What format 1 knew of one target. */
export interface Format1Entry {
  readonly at: number;
  readonly status: "started" | "built" | "removed";
  /** Whether a task wrote the file. It may have been there before. */
  readonly owned: boolean;
  readonly sources: readonly string[];
  readonly hash?: string;
  /** When the file that holds it was written. A target that is newer has been edited. */
  readonly savedAt: number;
}

export interface FormerState {
  readonly entries: ReadonlyMap<string, Format1Entry>;
  /** Older entries prove nothing, and nor does the lack of one. */
  readonly damagedAt: number;
  /** Whether a file could not be understood. */
  readonly unreadable: boolean;
}

/** The union of the files: of one target's entries, the latest holds. */
export function readFormerState(folder: string, names: readonly string[], disk: Disk): FormerState {
  const entries = new Map<string, Format1Entry>();
  let [damagedAt, unreadable] = [0, false];
  for (const file of names.map((name) => path.join(folder, name))) {
    const savedAt = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs;
    const stored = orElse(undefined, () => JSON.parse(fs.readFileSync(file, "utf8")));
    if (savedAt === undefined) continue;
    if (!isStored(stored)) {
      unreadable = true;
      continue;
    }
    damagedAt = Math.max(damagedAt, stored.damagedAt);
    for (const [target, entry] of stored.targets) {
      const known = entries.get(disk.key(target));
      if (!known || entry.at > known.at || (entry.at === known.at && entry.status === "started")) {
        entries.set(disk.key(target), { ...entry, savedAt });
      }
    }
  }
  return { entries, damagedAt, unreadable };
}

/** The hash that an entry holds of its sources and the targets that it needed. */
export function formerHash(files: readonly string[], disk: Disk): string {
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  for (const file of files) {
    const full = disk.locate(file);
    const stats = fs.statSync(full, { throwIfNoEntry: false });
    hash.update(`${file}\0${stats?.size}\0`);
    if (stats?.isDirectory()) hash.update(fs.readdirSync(full).sort().join("\0"));
    else if (stats?.isFile()) readInPieces(full, (piece) => hash.update(piece));
  }
  return hash.digest("hex");
}

function isStored(value: unknown): value is { damagedAt: number; targets: [string, Format1Entry][] } {
  const { formatVersion, damagedAt, targets } = Object(value);
  const isEntry = ({ at, status, owned, sources }: Format1Entry) =>
    Number.isSafeInteger(at) &&
    ["started", "built", "removed"].includes(status) &&
    typeof owned === "boolean" &&
    Array.isArray(sources);
  const isPair = (pair: unknown) => Array.isArray(pair) && typeof pair[0] === "string" && isEntry(Object(pair[1]));
  return formatVersion === 1 && Number.isSafeInteger(damagedAt) && Array.isArray(targets) && targets.every(isPair);
}

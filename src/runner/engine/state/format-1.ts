// Imports state files in format 1, which is no longer written. That format stored a target's list of sources and, for a
// target compared by content, a single hash of all the sources.
import { fs } from "../../../support/system/node.js";
import { type Disk, readInChunks } from "../files/disk.js";
import { type Stamps, unknownStamp } from "../files/stamps.js";
import type { RecordedOutput, TaskRecord } from "./record.js";

/** The fingerprint entry in which an imported record keeps format 1's hash of the sources. */
export const SOURCES_HASH = "format 1";

interface Format1Entry {
  readonly at: number;
  readonly status: "started" | "built" | "removed";
  /** Whether a task wrote to the file, even if the file existed before. */
  readonly owned: boolean;
  readonly sources: readonly string[];
  readonly hash?: string;
}

/** Converts a state file in format 1 to ordinary records. If the file is damaged, it throws or returns `undefined`. */
export function importFormat1(file: string, disk: Disk, stamps: Stamps) {
  const stored = JSON.parse(fs.readFileSync(file, "utf8"));
  if (!isFormat1State(stored)) return undefined;
  const savedAt = fs.statSync(file).mtimeMs;
  const records = new Map<string, TaskRecord>();
  for (const [target, { at, status, owned, sources, hash }] of stored.targets) {
    const key = disk.canonicalPath(target);
    const stamp = status === "removed" ? undefined : stamps.ofOutput(key, false);
    // A target that is newer than the state file has been edited since its build.
    const isEdited = stamp && stamp.mtime > savedAt;
    const origin = owned ? (isEdited ? "made" : "presumed") : "found";
    const outputs: RecordedOutput[] = stamp ? [{ stamp: isEdited ? unknownStamp(key) : stamp, origin }] : [];
    records.set(key, {
      // If two files have an entry for the same build, the "started" entry wins.
      at: status === "started" ? at + 1 : at,
      status: status === "started" ? "started" : "imported",
      fingerprint: new Map(hash ? [[SOURCES_HASH, hash]] : []),
      inputs: sources.map(unknownStamp),
      discovered: [],
      discoveredPatterns: [],
      outputs,
      touched: [],
    });
  }
  return { damagedAt: stored.damagedAt, records };
}

/** Hashes a target's sources and prerequisite targets in the way that format 1 did. */
export function sourcesHash(files: readonly string[], disk: Disk): string {
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  for (const file of files) {
    const location = disk.locate(file);
    const stats = fs.statSync(location, { throwIfNoEntry: false });
    hash.update(`${file}\0${stats?.size}\0`);
    if (stats?.isDirectory()) hash.update(fs.readdirSync(location).sort().join("\0"));
    else if (stats?.isFile()) readInChunks(location, (chunk) => hash.update(chunk));
  }
  return hash.digest("hex");
}

function isFormat1State(value: unknown): value is { damagedAt: number; targets: [string, Format1Entry][] } {
  const { formatVersion, damagedAt, targets } = Object(value);
  const isEntry = ({ at, status, owned, sources }: Format1Entry) =>
    Number.isSafeInteger(at) &&
    ["started", "built", "removed"].includes(status) &&
    typeof owned === "boolean" &&
    Array.isArray(sources);
  const isPair = (pair: unknown) => Array.isArray(pair) && typeof pair[0] === "string" && isEntry(Object(pair[1]));
  return formatVersion === 1 && Number.isSafeInteger(damagedAt) && Array.isArray(targets) && targets.every(isPair);
}

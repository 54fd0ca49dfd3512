import type { Stamp } from "../files/stamps.js";

/**
 * How the last build ended. A kill leaves `"started"`. `"adopted"` is a target that was found fresh without a record,
 * so nobody knows whether it had been edited. `"imported"` comes from format 1, and knows only the names of its inputs.
 */
export const STATUSES = ["started", "failed", "built", "adopted", "imported"] as const;

/**
 * Whose an output is. It was `"found"` there and left alone, or was there and has been `"written"` to, or was `"made"`
 * from nothing, or is `"presumed"` to have been made by a build that nobody watched to its end, or
 * once, in a folder of the user's.
 */
export const ORIGINS = ["found", "written", "made", "presumed"] as const;

export interface RecordedOutput {
  readonly stamp: Stamp;
  readonly origin: (typeof ORIGINS)[number];
}

/** Hashes of all that a task saw besides files, by kind and name: `code Thrudfile.ts`, `option --mode`. */
export type Fingerprint = ReadonlyMap<string, string>;

/** What a task saw and made. */
export interface TaskRecord {
  /** Orders the records of one task: the highest holds. About the time at which its build began. */
  readonly at: number;
  readonly status: (typeof STATUSES)[number];
  readonly fingerprint: Fingerprint;
  /** The files that it declares, in order, then what its prerequisites made. */
  readonly inputs: readonly Stamp[];
  /** The files that it was found to read while it ran. */
  readonly discovered: readonly Stamp[];
  /** Folders, globs and missing files among those, in which a new file counts too. */
  readonly discoveredPatterns: readonly string[];
  readonly outputs: readonly RecordedOutput[];
}

const indexes = new WeakMap<TaskRecord, ReadonlyMap<string, RecordedOutput>>();

export function outputsByPath(record: TaskRecord | undefined): ReadonlyMap<string, RecordedOutput> {
  if (!record) return new Map();
  const index = indexes.get(record) ?? new Map(record.outputs.map((output) => [output.stamp.path, output]));
  indexes.set(record, index);
  return index;
}

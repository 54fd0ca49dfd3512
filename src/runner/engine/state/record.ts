import { isPackagesFolder } from "../files/paths.js";
import { isFolder, type Stamp } from "../files/stamps.js";

/**
 * The status of a task's last build. Stored records refer to a status by index, so the order must not change.
 *
 * - `"started"`: the build is in progress or was killed.
 * - `"failed"`, `"built"`: the build ended.
 * - `"adopted"`: the target had no record and was fresh by its time. Whether the user had edited it is unknown.
 * - `"imported"`: the record comes from format 1, and has the paths of the inputs but no stamps.
 */
export const STATUSES = ["started", "failed", "built", "adopted", "imported"] as const;

/**
 * Where an output came from, which decides whether thrud may delete it. Stored records refer to an origin by index, so
 * the order must not change.
 *
 * - `"found"`: the file existed before the build, which did not change it.
 * - `"written"`: the file existed before the build, which changed it.
 * - `"made"`: the build created the file.
 * - `"presumed"`: the build probably created the file. Either the end of the build was not recorded, or the file has
 *   appeared in a folder where the user may have saved it.
 * - `"edited"`: the file changed between two builds, and the later build did not change it.
 * - `"rewritten"`: a build changed a file that had been edited, so the file may still hold the edit.
 */
export const ORIGINS = ["found", "written", "made", "presumed", "edited", "rewritten"] as const;
export type Origin = (typeof ORIGINS)[number];

export interface RecordedOutput {
  readonly stamp: Stamp;
  readonly origin: Origin;
}

export function isMadeByTask({ origin }: RecordedOutput): boolean {
  return origin === "made" || origin === "presumed";
}

/** Hashes of all that a task depends on besides files, keyed by kind and name: `code Thrudfile.ts`, `option --mode`. */
export type Fingerprint = ReadonlyMap<string, string>;

/** These start the names of the fingerprint entries that stand for other tasks. A task's name follows. */
export const [INPUTS_OF, BELOW, INVOKED_BY] = ["the inputs of ", "the prerequisites of ", "the tasks invoked by "];

export function isUpstreamEntry(name: string): boolean {
  return [INPUTS_OF, BELOW, INVOKED_BY].some((start) => name.startsWith(start));
}

/** Whether a record stands for files that it does not list. Changes to those are only checked at the end of a run. */
export function hasUnlistedInputs({ fingerprint }: TaskRecord): boolean {
  return [...fingerprint.keys()].some(isUpstreamEntry);
}

/** The inputs and outputs of a task's last build. */
export interface TaskRecord {
  /**
   * Roughly the time when the build started. Of several records for one task, the record with the highest `at` wins.
   */
  readonly at: number;
  readonly status: (typeof STATUSES)[number];
  readonly fingerprint: Fingerprint;
  /** The task's declared input files, in order, followed by the outputs of its prerequisites. */
  readonly inputs: readonly Stamp[];
  /** The inputs discovered while the task ran: from its depfile, from `uses`, or from tasks that it invoked. */
  readonly discovered: readonly Stamp[];
  /**
   * The places where a new file would be a discovered input. See `files/discovered.ts`.
   */
  readonly discoveredPatterns: readonly string[];
  readonly outputs: readonly RecordedOutput[];
  /**
   * The inputs, and folders of inputs, that were written to during the build but ended unchanged. If the next build
   * touches one again, that is the task's own doing.
   */
  readonly touched?: readonly string[];
}

const indexes = new WeakMap<TaskRecord, ReadonlyMap<string, RecordedOutput>>();

export function outputsByPath(record: TaskRecord | undefined): ReadonlyMap<string, RecordedOutput> {
  if (!record) return new Map();
  const index = indexes.get(record) ?? new Map(record.outputs.map((output) => [output.stamp.path, output]));
  indexes.set(record, index);
  return index;
}

/** Whether an output is a `node_modules` folder whose files the record does not list. It is a callback for `some`. */
export function isUnlistedFolder({ stamp }: RecordedOutput, index: number, outputs: readonly RecordedOutput[]) {
  return (
    isFolder(stamp) && isPackagesFolder(stamp.path) && !outputs[index + 1]?.stamp.path.startsWith(`${stamp.path}/`)
  );
}

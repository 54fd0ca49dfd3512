// Decides whether a task has to run. Real runs, --dry-run and --trace all use this file, which has no side effects.

import { echoPath } from "../../../support/text/escape.js";
import { isFolder, isUnknown, type Stamp, stampsMatch } from "../files/stamps.js";
import type { Task } from "../graph/graph.js";
import { SOURCES_HASH, sourcesHash } from "../state/format-1.js";
import { type Fingerprint, INPUTS_OF, outputsByPath, type TaskRecord } from "../state/record.js";
import type { CurrentState } from "./current-state.js";
import { isSpared, listOutputs } from "./output-rules.js";

/** A task's record, if it has one, and whether the store can be trusted about that task. */
export interface LastBuild {
  readonly record: TaskRecord | undefined;
  readonly trusted: boolean;
}

export interface Staleness {
  readonly reason: string;
  /**
   * Whether this reason justifies overwriting a target that the user has edited. It does when the content of an input
   * has changed, or when the target is missing or was left by a killed build.
   */
  readonly overwritesEdits: boolean;
}

export const DAMAGED = "the record of its last build is damaged";
const overwriting = (reason: string): Staleness => ({ reason, overwritesEdits: true });
const keepingEdits = (reason: string | undefined) =>
  reason === undefined ? undefined : { reason, overwritesEdits: false };

/**
 * Returns why a task is stale, or `undefined` if it is fresh.
 *
 * @param callsUses Whether the task's code calls `uses`, in which case it reads more than its declared files.
 */
export function staleness(last: LastBuild, current: CurrentState, callsUses: () => boolean): Staleness | undefined {
  const { record } = last;
  const { target, upstream, missingSource } = current;
  if (missingSource !== undefined) return overwriting(`${echoPath(missingSource)} is missing`);
  if (target !== undefined && !current.exists(target)) return overwriting("it is missing");
  if (!last.trusted) return keepingEdits(DAMAGED);
  if (record?.status === "started") return overwriting("its last build did not finish");
  if (upstream.pendingReason) return overwriting(upstream.pendingReason);
  if (!record && target === undefined) return overwriting("it has not run yet");
  // Times say nothing about content. In a new clone, for example, they only show the order of the checkout.
  if (!record && isComparedByContent(current.task)) return keepingEdits("it has no record");
  if (!record || record.status === "imported") return stalenessByTimes(record, current, callsUses);

  const inputReason = inputChange(record, current, false);
  const contentReason = inputReason && inputChange(record, current, true);
  const upstreamReason = fingerprintChange(record.fingerprint, current.fingerprint, true);
  if (contentReason || upstreamReason) return overwriting((contentReason ?? upstreamReason) as string);
  if (record.status === "failed") return keepingEdits("its last build did not finish");
  const fileReason = inputReason ?? outputChange(record, current);
  if (fileReason || isMadeOnce(record, current)) return keepingEdits(fileReason);
  return keepingEdits(
    orderChange(record.inputs, current.inputs) ?? fingerprintChange(record.fingerprint, current.fingerprint, false),
  );
}

function isComparedByContent({ target, declared, prerequisites }: Task): boolean {
  const hasSources = Boolean(target?.trait.sources.length || target?.trait.depfile || prerequisites.length);
  return declared?.inputs !== undefined || (target?.trait.by === "content" && hasSources);
}

/** Whether the task builds a target without any inputs, such as a generated key, which a rebuild would only destroy. */
export function isMadeOnce(record: TaskRecord | undefined, { task, inputs }: CurrentState): boolean {
  const { target, prerequisites, declared } = task;
  if (!target || inputs.length || prerequisites.length || declared?.inputs || target.trait.depfile) return false;
  return !target.trait.sources.length && !record?.discovered.length && !record?.discoveredPatterns.length;
}

/** Whether a task's last build succeeded, and all that it read is as it was. */
export function hasSameInputs(record: TaskRecord, current: CurrentState): boolean {
  const changeIn = (upstream: boolean) => fingerprintChange(record.fingerprint, current.fingerprint, upstream);
  return record.status === "built" && !(inputChange(record, current, true) ?? changeIn(true) ?? changeIn(false));
}

/** Returns the files of a task's target that have been changed since its last build. */
export function editedFiles(record: TaskRecord | undefined, current: CurrentState): string[] {
  if (!record || record.status === "started") return [];
  const isEdited = (stamp: Stamp) => {
    const now = current.inTarget(stamp.path) ? current.stampOutput(stamp.path) : undefined;
    return now !== undefined && !isFolder(now) && !stampsMatch(stamp, now, true);
  };
  return record.outputs.filter(({ stamp }) => isEdited(stamp)).map(({ stamp }) => stamp.path);
}

/** @param forceByContent Whether to compare by content even the files that the task compares by time. */
function inputChange(record: TaskRecord, current: CurrentState, forceByContent: boolean): string | undefined {
  const newFile = current.newInPlaceFiles[0];
  if (newFile !== undefined) return `${echoPath(newFile)} was added`;
  if (areIdentical(record.inputs, current.inputs) && areIdentical(record.discovered, current.discovered))
    return undefined;
  const byContent = (file: string) => forceByContent || current.byContent(file);
  return (
    listChange(record.inputs, current.inputs, byContent) ?? listChange(record.discovered, current.discovered, byContent)
  );
}

function listChange(old: readonly Stamp[], now: readonly Stamp[], byContent: (file: string) => boolean) {
  const unmatched = new Map(old.map((stamp) => [stamp.path, stamp]));
  for (const stamp of now) {
    const before = unmatched.get(stamp.path);
    // A folder that has become empty is not new. The loss of its files is reported below.
    if (!before && isFolder(stamp) && old.some(({ path }) => path.startsWith(`${stamp.path}/`))) continue;
    if (!before) return `${echoPath(stamp.path)} was added`;
    if (!stampsMatch(before, stamp, byContent(stamp.path))) {
      const isNewer = stamp.mtime > before.mtime && stampsMatch(before, stamp, true);
      return `${echoPath(stamp.path)} ${isNewer ? "is newer" : "changed"}`;
    }
    unmatched.delete(stamp.path);
  }
  const [removed] = unmatched.values();
  return removed && `${echoPath(removed.path)} ${isUnknown(removed) ? "changed" : "was removed"}`;
}

/**
 * This shortcut, the indexed loops in this file and the special cases for a single source in `CurrentState` together save
 * 6% of the instructions on 10,000 up-to-date targets.
 */
export function areIdentical(old: readonly Stamp[], now: readonly Stamp[]): boolean {
  if (old.length !== now.length) return false;
  for (let index = 0; index < old.length; index++) if (old[index] !== now[index]) return false;
  return true;
}

function orderChange(old: readonly Stamp[], now: readonly Stamp[]): string | undefined {
  for (let index = 0; index < old.length; index++)
    if (old[index]?.path !== now[index]?.path) return "its inputs are in another order";
  return undefined;
}

/** @param upstream Whether to compare the entries that come from prerequisites, or the task's own entries. */
function fingerprintChange(old: Fingerprint, now: Fingerprint, upstream: boolean): string | undefined {
  if (old === now) return undefined;
  for (const fingerprint of [now, old]) {
    for (const name of fingerprint.keys()) {
      if (old.get(name) === now.get(name) || name.startsWith(INPUTS_OF) !== upstream) continue;
      return `${echoPath(name.replace(/^code /, "the code in ").replace(/^(option|variable) /, "the $&"))} changed`;
    }
  }
  return undefined;
}

function outputChange(record: TaskRecord, current: CurrentState): string | undefined {
  for (const { stamp } of record.outputs) {
    const { path } = stamp;
    if (current.inOutputs(path)) {
      const now = current.stampOutput(path, stamp);
      if (!now || !stampsMatch(stamp, now, true)) return `${echoPath(path)} ${now ? "was changed" : "is missing"}`;
    } else if (path !== current.target && current.isOutput(path) && !current.exists(path)) {
      return `${echoPath(path)} is missing`;
    }
  }
  const missing = current.hasNoOutputs(record) ? undefined : current.missingOutput;
  if (missing !== undefined) return `${echoPath(missing)} is missing`;
  if (current.task.declared?.clean !== "all") return undefined;
  const isStray = (path: string) =>
    !outputsByPath(record).has(path) &&
    current.inOutputs(path) &&
    !current.files.disk.isFolder(path) &&
    !isSpared(current, path);
  const stray = listOutputs(current).find(isStray);
  return stray && `${echoPath(stray)} was added`;
}

/** Without a full record, a target is fresh if none of its inputs is newer, as in Make. */
function stalenessByTimes(
  imported: TaskRecord | undefined,
  current: CurrentState,
  callsUses: () => boolean,
): Staleness | undefined {
  const { disk } = current.files;
  const { sources, task } = current;
  const prerequisiteTargets = task.prerequisites.flatMap(({ target }) => target?.path ?? []);
  const named = [...new Set([...sources, ...prerequisiteTargets])];
  let verifiedByHash = new Set<string>();
  if (imported) {
    if (imported.inputs.map(({ path }) => path).join("\0") !== sources.join("\0"))
      return overwriting("its list of sources changed");
    const hash = imported.fingerprint.get(SOURCES_HASH);
    if (hash && task.target?.trait.by === "content") {
      if (hash !== sourcesHash(named, disk)) return overwriting("the content of its sources changed");
      verifiedByHash = new Set(named.map((file) => disk.canonicalPath(file)));
    }
  }
  const depfileEntries = current.readDepfile()?.paths;
  const missing = current.missingOutput ?? (depfileEntries ? undefined : current.depfile);
  if (missing !== undefined) return keepingEdits(`${echoPath(missing)} is missing`);

  const targetTime = disk.stat(current.target as string)?.mtime ?? 0;
  for (const file of [
    ...named.map((path) => disk.canonicalPath(path)),
    ...current.inputs.map(({ path }) => path),
    ...(depfileEntries ?? []),
  ]) {
    if (verifiedByHash.has(file) || current.isOutput(file)) continue;
    const stat = disk.stat(file);
    if (!stat || stat.mtime > targetTime) return overwriting(`${echoPath(file)} ${stat ? "is newer" : "was removed"}`);
  }
  return keepingEdits(callsUses() ? "the files that it uses are not on record" : undefined);
}

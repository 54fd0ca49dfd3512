import { fs } from "../../../support/system/node.js";
import type { FreshnessCheck } from "../check/checker.js";
import { outputRoots } from "../check/output-rules.js";
import type { Backups } from "../cleanup/backups.js";
import { compilerStateBeside, foldersThatLost, isCompilerState } from "../cleanup/compiler-state.js";
import { isEmptiedWhole, needsBackup, outputsToRemove, remove } from "../cleanup/removal.js";
import { isFolder, type Stamp, stampsMatch } from "../files/stamps.js";
import type { Task } from "../graph/graph.js";
import { isMadeByTask, type RecordedOutput } from "../state/record.js";
import { filesAtRisk } from "./at-risk.js";
import { type ExistingOutput, existingOutputs } from "./outputs.js";

/** Outputs that come from the cache, in place of a run of the body. */
export interface Restored {
  readonly paths: ReadonlySet<string>;
  /** The paths that are right already, and so are not removed. */
  readonly kept: ReadonlySet<string>;
}

/** Returns the outputs that will still be there when a task's body starts. */
export function outputsLeftByClean({ key, current }: FreshnessCheck<Task>): Set<string> {
  const existing = existingOutputs(key, current);
  const toRemove = new Set(outputsToRemove(key, current, existing));
  return new Set(existing.flatMap((output) => (toRemove.has(output) ? [] : output.stamp.path)));
}

/** Makes a task's outputs ready for its body: it backs up what may be the user's, and removes what `clean` asks for. */
export class OutputPreparation {
  /** The outputs that exist when the body starts. */
  readonly remaining: readonly ExistingOutput[];
  /** The files of the last build that had gone missing. */
  readonly lost: readonly RecordedOutput[];
  private readonly backedUp: Stamp[] = [];
  /** Removed files that the task probably made. If the body makes one again, its backup is deleted. */
  private readonly probablyMade = new Set<string>();

  constructor(
    private readonly check: FreshnessCheck<Task>,
    private readonly backups: Backups,
    restored: Restored | undefined,
  ) {
    const { key, record, current } = check;
    const { disk } = current.files;
    const existing = existingOutputs(key, current);
    const outdated = restored ? existing.filter(({ stamp }) => !restored.kept.has(stamp.path)) : existing;
    const toRemove = outputsToRemove(key, current, outdated);
    const listed = new Set(existing.map(({ stamp }) => stamp.path));
    const isLost = (path: string) => !listed.has(path) && current.isOutput(path) && !current.exists(path);
    this.lost = (record?.outputs ?? []).filter(({ stamp }) => !isFolder(stamp) && isLost(stamp.path));
    for (const stamp of filesAtRisk(check, existing)) this.backUp(stamp);
    for (const output of restored ? outdated : []) {
      const isReplaced = restored?.paths.has(output.stamp.path) && !isFolder(output.stamp);
      if (isReplaced && !isMadeByTask(output)) this.backUp(output.stamp);
    }
    for (const output of toRemove) {
      const { path } = output.stamp;
      if (needsBackup(output, current)) this.backUp(output.stamp);
      if (isMadeByTask(output) && record?.status !== "started") this.probablyMade.add(path);
      if (isEmptiedWhole(path, current)) fs.rmSync(disk.locate(path), { recursive: true });
      remove(path, disk);
    }
    const gone = [...this.lost, ...toRemove].map(({ stamp }) => stamp.path);
    const state = this.outdatedCompilerState([...gone, ...(restored?.paths ?? [])], existing).filter(
      (file) => !restored?.kept.has(file),
    );
    for (const file of state) remove(file, disk);
    const removed = new Set([...toRemove.map(({ stamp }) => stamp.path), ...state]);
    if (removed.size && !restored) disk.clearCache();
    // A folder that still holds a file has stayed.
    this.remaining = existing.filter(({ stamp: { path } }) => !removed.has(path) || current.exists(path));
  }

  /** Call this after the body. It deletes the backups of files that turned out to hold nothing of the user's. */
  dropNeedlessBackups(): void {
    for (const stamp of this.backedUp) {
      const now = isFolder(stamp) ? undefined : this.check.current.stampOutput(stamp.path);
      if (now && (this.probablyMade.has(stamp.path) || stampsMatch(stamp, now, true))) this.backups.discard(stamp.path);
    }
  }

  private backUp(stamp: Stamp): void {
    if (this.backups.add(stamp.path)) this.backedUp.push(stamp);
  }

  /** Without a finished build on record, a folder that is missing or empty may have lost any file. */
  private outdatedCompilerState(gone: readonly string[], existing: readonly ExistingOutput[]): string[] {
    const { current, record } = this.check;
    const { disk, store } = current.files;
    const roots = outputRoots(current);
    const isEmpty = (root: string) => root !== current.target && disk.mayBeFolder(root) && !disk.namesIn(root).length;
    const incomplete = [...foldersThatLost(roots, gone), ...(record?.status === "built" ? [] : roots.filter(isEmpty))];
    if (!incomplete.length) return [];
    const undeclared = compilerStateBeside(incomplete, disk).filter((file) => !store.isOutput(file));
    const own = existing.filter(({ stamp, isOtherTasks }) => isCompilerState(stamp.path) && !isOtherTasks);
    return [...undeclared, ...own.map(({ stamp }) => stamp.path)];
  }
}

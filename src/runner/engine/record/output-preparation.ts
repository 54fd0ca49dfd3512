import { fs } from "../../../support/system/node.js";
import type { FreshnessCheck } from "../check/checker.js";
import { outputRoots } from "../check/output-rules.js";
import type { Backups } from "../cleanup/backups.js";
import { compilerStateBeside, isCompilerState } from "../cleanup/compiler-state.js";
import { isEmptiedWhole, needsBackup, outputsToRemove, remove } from "../cleanup/removal.js";
import { isFolder, type Stamp, stampsMatch } from "../files/stamps.js";
import type { Task } from "../graph/graph.js";
import { isMadeByTask, type RecordedOutput } from "../state/record.js";
import { filesAtRisk } from "./at-risk.js";
import { type ExistingOutput, existingOutputs } from "./outputs.js";

/** Makes a task's outputs ready for its body: it backs up what may be the user's, and removes what `clean` asks for. */
export class OutputPreparation {
  /** The outputs that exist when the body starts. */
  readonly remaining: readonly ExistingOutput[];
  /** The files of the last build that had gone missing. */
  readonly lost: readonly RecordedOutput[];
  private readonly backedUp: Stamp[] = [];
  /** Removed files that the task probably made. If it makes one again, that settles it, whatever the new content. */
  private readonly probablyMade = new Set<string>();

  constructor(
    private readonly check: FreshnessCheck<Task>,
    private readonly backups: Backups,
  ) {
    const { key, record, current } = check;
    const { disk } = current.files;
    const existing = existingOutputs(key, current);
    const toRemove = outputsToRemove(key, current, existing);
    this.lost = (record?.outputs ?? []).filter(
      ({ stamp }) => !isFolder(stamp) && current.isOutput(stamp.path) && !current.exists(stamp.path),
    );
    for (const stamp of filesAtRisk(check, existing)) this.backUp(stamp);
    for (const output of toRemove) {
      const { path } = output.stamp;
      if (needsBackup(output, current)) this.backUp(output.stamp);
      if (isMadeByTask(output) && record?.status !== "started") this.probablyMade.add(path);
      if (isEmptiedWhole(path, current)) fs.rmSync(disk.locate(path), { recursive: true });
      else remove(path, disk);
    }
    const gone = [...this.lost, ...toRemove].map(({ stamp }) => stamp.path);
    if (gone.length) {
      this.removeCompilerState(gone, existing);
      disk.clearCache();
    }
    this.remaining = gone.length ? existing.filter(({ stamp }) => current.exists(stamp.path)) : existing;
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

  private removeCompilerState(gone: readonly string[], existing: readonly ExistingOutput[]): void {
    const { current } = this.check;
    const { disk, store } = current.files;
    const undeclared = compilerStateBeside(outputRoots(current), gone, disk).filter((file) => !store.isOutput(file));
    const own = existing.filter(({ stamp, isOtherTasks }) => isCompilerState(stamp.path) && !isOtherTasks);
    for (const file of [...undeclared, ...own.map(({ stamp }) => stamp.path)]) remove(file, disk);
  }
}

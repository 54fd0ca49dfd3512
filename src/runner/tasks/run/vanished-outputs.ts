import { isRecorded, type ProjectFiles, type Scheduler } from "../../engine/index.js";
import type { PlannedTask } from "../plan/task.js";

/**
 * Builds a task again if its outputs vanish in a parallel run. With `-j 2 clean build`, `build` does not wait for `clean`,
 * which may then delete what `build` has made or found. Only a plain task is suspected, since it declares no files.
 */
export class VanishedOutputs {
  /** The order in which the tasks would run one at a time. */
  private readonly positions: ReadonlyMap<PlannedTask, number>;
  /** The outputs that each task which has started is known to have had. */
  private readonly outputs = new Map<PlannedTask, readonly string[]>();
  private readonly running = new Set<PlannedTask>();
  /** The tasks that were running when an earlier plain task ended. */
  private readonly overtaken = new Set<PlannedTask>();
  private readonly rebuilt = new Set<PlannedTask>();

  /** @param rerun The tasks that the executor runs although they look fresh. */
  constructor(
    private readonly files: ProjectFiles,
    private readonly scheduler: Scheduler<PlannedTask>,
    order: readonly PlannedTask[],
    private readonly rerun: Set<PlannedTask>,
  ) {
    this.positions = new Map(order.map((task, position) => [task, position]));
  }

  /** Runs a task with `runTask`, and then the tasks that have lost outputs meanwhile. */
  async around(task: PlannedTask, runTask: () => Promise<unknown> | undefined): Promise<unknown> {
    const { scheduler } = this;
    this.noteStart(task);
    const value = await runTask();
    const again = this.noteEnd(task);
    if (again.includes(task)) return runTask();
    if (!again.length) return value;
    for (const other of again) scheduler.reset(other);
    const result = await scheduler.releaseSlotDuring(task, () => scheduler.run(again));
    if (!result.ok) throw result.error;
    return value;
  }

  private noteStart(task: PlannedTask): void {
    if (!isRecorded(task) || task.declared?.isService) return;
    this.running.add(task);
    this.outputs.set(task, this.recordedOutputs(task));
  }

  /** Returns the tasks to build again now that `task` has succeeded. The list may hold `task` itself. */
  private noteEnd(task: PlannedTask): PlannedTask[] {
    if (isRecorded(task)) {
      if (!this.running.delete(task)) return [];
      const outputs = this.recordedOutputs(task);
      const before = new Set(this.outputs.get(task));
      // A run that makes new files, such as a bundle with a hash in its name, may have removed the old ones itself.
      const expected = outputs.every((path) => before.has(path)) ? [...before] : outputs;
      const hasLost = this.overtaken.has(task) && this.claimRebuild(task, expected);
      this.outputs.set(task, outputs);
      return hasLost ? [task] : [];
    }
    const position = this.positions.get(task) ?? Infinity;
    const later = [...this.outputs.keys()].filter((other) => (this.positions.get(other) ?? -1) > position);
    for (const other of later) if (this.running.has(other)) this.overtaken.add(other);
    return later.filter((other) => !this.running.has(other) && this.claimRebuild(other, this.outputs.get(other) ?? []));
  }

  /** A task is built again only once. */
  private claimRebuild(task: PlannedTask, outputs: readonly string[]): boolean {
    const { disk, patterns } = this.files;
    const { target, declared } = task;
    const named = [target?.path ?? [], patterns.plainPaths(declared?.outputs ?? [], target?.stem)].flat();
    const expected = [...named, ...outputs];
    if (this.rebuilt.has(task) || expected.every((path) => disk.has(disk.canonicalPath(path)))) return false;
    this.rebuilt.add(task);
    this.rerun.add(task);
    return true;
  }

  private recordedOutputs(task: PlannedTask): string[] {
    const { files } = this;
    return files.store.records.get(files.recordKeyOf(task))?.outputs.map(({ stamp }) => stamp.path) ?? [];
  }
}

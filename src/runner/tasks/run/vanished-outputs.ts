import { orElse } from "../../../support/system/node.js";
import { FILE_CLOCK_TICK } from "../../../support/system/time.js";
import { isRecorded, OutputArea, type ProjectFiles, type Scheduler } from "../../engine/index.js";
import type { PlannedTask } from "../plan/task.js";

/** The shortest pause between two looks at the outputs of running tasks. */
const LOOK_INTERVAL = 10;

/**
 * Builds a task again if its outputs vanish in a parallel run. With `-j 2 clean build`, `build` does not wait for `clean`,
 * which may then delete what `build` has made or found. Only a plain task is suspected, since it declares no files.
 */
export class VanishedOutputs {
  /** The order in which the tasks would run one at a time. */
  private readonly positions: ReadonlyMap<PlannedTask, number>;
  /** The outputs that each task which has started is known to have had. */
  private readonly outputs = new Map<PlannedTask, readonly string[]>();
  /** The tasks with records that are running, each with its start time and the files that it was seen to write. */
  private readonly running = new Map<PlannedTask, { readonly startedAt: number; readonly written: Set<string> }>();
  private readonly runningPlain = new Set<PlannedTask>();
  private timer: NodeJS.Timeout | undefined;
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
    const value = await Promise.resolve(runTask()).finally(() => this.runningPlain.delete(task));
    const again = this.noteEnd(task);
    if (again.includes(task)) return runTask();
    if (!again.length) return value;
    for (const other of again) scheduler.reset(other);
    const result = await scheduler.releaseSlotDuring(task, () => scheduler.run(again));
    if (!result.ok) throw result.error;
    return value;
  }

  /** Whether a running task has lost a file that it wrote, or that its last build wrote. */
  hasLostOutputs(task: PlannedTask): boolean {
    const run = this.running.get(task);
    if (!run || !(this.overtaken.has(task) || this.isOverlapped(task))) return false;
    const outputs = this.recordedOutputs(task);
    const before = new Set(this.outputs.get(task));
    // A run that makes new files, such as a bundle with a hash in its name, may have removed the old ones itself.
    const expected = outputs.every((path) => before.has(path)) ? before : outputs;
    return this.lacksAny(task, [...expected, ...run.written]);
  }

  private noteStart(task: PlannedTask): void {
    if (!isRecorded(task)) this.runningPlain.add(task);
    else if (!task.declared?.isService) {
      this.running.set(task, { startedAt: Date.now(), written: new Set() });
      this.outputs.set(task, this.recordedOutputs(task));
    }
    this.timer ??= setTimeout(() => this.look(), LOOK_INTERVAL).unref();
  }

  /** Notes what tasks have written while an earlier plain task runs. No record tells what a first build should leave. */
  private look(): void {
    const began = performance.now();
    const { disk } = this.files;
    const overlapped = [...this.running].filter(([task]) => this.isOverlapped(task));
    if (overlapped.length) disk.clearCache();
    for (const [task, { startedAt, written }] of overlapped) {
      for (const file of orElse([], () => new OutputArea(task, this.files).list()))
        if ((disk.stat(file)?.ctime ?? 0) >= startedAt - FILE_CLOCK_TICK) written.add(file);
    }
    const pause = Math.max(LOOK_INTERVAL, 10 * (performance.now() - began));
    this.timer = overlapped.length ? setTimeout(() => this.look(), pause).unref() : undefined;
  }

  private isOverlapped(task: PlannedTask): boolean {
    const position = this.positions.get(task) ?? -1;
    return [...this.runningPlain].some((plain) => (this.positions.get(plain) ?? Infinity) < position);
  }

  /** Returns the tasks to build again now that `task` has succeeded. The list may hold `task` itself. */
  private noteEnd(task: PlannedTask): PlannedTask[] {
    if (isRecorded(task)) {
      const run = this.running.get(task);
      if (!run) return [];
      const hasLost = this.hasLostOutputs(task);
      const waitsForPlain = !this.overtaken.has(task);
      this.running.delete(task);
      this.outputs.set(task, [...this.recordedOutputs(task), ...(waitsForPlain ? run.written : [])]);
      return hasLost && !waitsForPlain && this.claimRebuild(task) ? [task] : [];
    }
    const position = this.positions.get(task) ?? Infinity;
    const later = [...this.outputs.keys()].filter((other) => (this.positions.get(other) ?? -1) > position);
    for (const other of later) if (this.running.has(other)) this.overtaken.add(other);
    return later.filter(
      (other) =>
        !this.running.has(other) && this.lacksAny(other, this.outputs.get(other) ?? []) && this.claimRebuild(other),
    );
  }

  private lacksAny({ target, declared }: PlannedTask, outputs: readonly string[]): boolean {
    const { disk, patterns } = this.files;
    const named = [target?.path ?? [], patterns.plainPaths(declared?.outputs ?? [], target?.stem)].flat();
    return ![...named, ...outputs].every((path) => disk.has(disk.canonicalPath(path)));
  }

  /** A task is built again only once. */
  private claimRebuild(task: PlannedTask): boolean {
    if (this.rebuilt.has(task)) return false;
    this.rebuilt.add(task);
    this.rerun.add(task);
    return true;
  }

  private recordedOutputs(task: PlannedTask): string[] {
    const { files } = this;
    return files.store.records.get(files.recordKeyOf(task))?.outputs.map(({ stamp }) => stamp.path) ?? [];
  }
}

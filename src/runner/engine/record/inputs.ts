// Records a task's inputs. A file's stamp is only recorded if the body cannot have read different content. Otherwise
// the file gets an unknown stamp, which makes the task run again.

import { type CurrentState, pathOf } from "../check/current-state.js";
import { resolveListedName } from "../files/depfile.js";
import { entriesFor } from "../files/discovered.js";
import { isFolder, isUnknown, type Stamp, stampsMatch, unknownStamp } from "../files/stamps.js";
import type { Task } from "../graph/graph.js";
import type { TaskRecord } from "../state/record.js";
import { TouchDetector } from "./touches.js";

type RecordedInputs = Pick<TaskRecord, "inputs" | "discovered" | "discoveredPatterns" | "touched">;

/** Collects the files that a task's body reads while it runs. */
export class InputTracker {
  private readonly reported = new Set<string>();
  private readonly patterns: string[] = [];
  private readonly missing = new Set<string>();
  private readonly touches: TouchDetector | undefined;

  /**
   * @param startedAt When the body started, by the file system's clock.
   * @param hasBody False for a restore. Its outputs belong to the inputs as they were checked, whatever has happened since.
   */
  constructor(
    private readonly current: CurrentState,
    private readonly startedAt: number,
    hasBody: boolean,
  ) {
    this.touches = hasBody ? new TouchDetector(current, startedAt) : undefined;
  }

  add(paths: Iterable<string>): void {
    for (const path of paths) this.reported.add(resolveListedName(path, this.current.files.disk));
  }

  /** Adds places where a new file would be an input. */
  addPatterns(patterns: readonly string[]): void {
    this.patterns.push(...patterns);
  }

  /** Marks a file that the task reports having read, but that does not exist. The task then stays stale. */
  markMissing(path: string): void {
    this.missing.add(path);
  }

  /**
   * Returns the input fields of the task's new record.
   *
   * @param invoked The tasks that the body invoked, and their prerequisites. Their inputs and outputs count as
   *   discovered inputs of this task.
   */
  collect(invoked: readonly Task[]): RecordedInputs {
    const { current, reported } = this;
    const { disk, store, stamps } = current.files;
    const fromInvoked = new Map<string, Stamp>();
    const madeByInvoked = new Set<string>();
    const discoveredPatterns = new Set([...reported].filter((path) => !disk.exists(path) || disk.isFolder(path)));
    for (const pattern of this.patterns) discoveredPatterns.add(pattern);
    for (const task of invoked) {
      const record = store.records.get(current.files.recordKeyOf(task));
      for (const pattern of [...entriesFor(task), ...(record?.discoveredPatterns ?? [])])
        discoveredPatterns.add(pattern);
      for (const stamp of record ? [...record.inputs, ...record.discovered] : []) fromInvoked.set(stamp.path, stamp);
      for (const { stamp } of record?.outputs ?? []) {
        madeByInvoked.add(stamp.path);
        if (!isFolder(stamp)) fromInvoked.set(stamp.path, stamp);
      }
    }

    const previous = new Map(current.discovered.map((stamp) => [stamp.path, stamp]));
    const stampIfUnchanged = (old: Stamp, now: Stamp | undefined) =>
      now && stampsMatch(old, now, current.byContent(old.path)) ? now : unknownStamp(old.path);
    const reportedFiles = [...reported].filter((path) => !discoveredPatterns.has(path));
    const discovered = current
      .stampDiscovered([...reportedFiles, ...fromInvoked.keys()], [...discoveredPatterns])
      .map((now) => {
        const old = fromInvoked.get(now.path) ?? previous.get(now.path);
        if (old) return stampIfUnchanged(old, now);
        return (disk.stat(now.path)?.ctime ?? Infinity) >= this.startedAt ? unknownStamp(now.path) : now;
      });
    // A file that the body read and that has since been deleted counts as changed too.
    const deleted = [...discoveredPatterns]
      .filter((path) => reported.has(path) && (previous.has(path) || this.missing.has(path)) && !disk.exists(path))
      .map(unknownStamp);
    const found = { discovered: [...discovered, ...deleted], discoveredPatterns: [...discoveredPatterns] };
    if (!this.touches) return { ...found, inputs: current.inputs };
    const inputs = current.inputs.map((old) =>
      stampIfUnchanged(fromInvoked.get(old.path) ?? old, stamps.ofInput(old.path, current.byContent(old.path))),
    );
    return this.withTouches({ ...found, inputs }, this.touches, madeByInvoked);
  }

  /** Gives an unknown stamp to each path that was touched, unless the last build touched it too, and to each new file. */
  private withTouches(
    observed: RecordedInputs,
    touches: TouchDetector,
    madeByInvoked: ReadonlySet<string>,
  ): RecordedInputs {
    const found = touches.collect();
    const changed = new Set([...observed.inputs, ...observed.discovered].filter(isUnknown).map(pathOf));
    const touched = found.touched.filter((path) => !changed.has(path) && !madeByInvoked.has(path));
    const touchedBefore = new Set(this.current.record?.touched);
    const uncertain = new Set([
      ...found.added.filter((path) => !madeByInvoked.has(path)),
      ...touched.filter((path) => !touchedBefore.has(path)),
    ]);
    const mark = (stamp: Stamp) => (uncertain.delete(stamp.path) ? unknownStamp(stamp.path) : stamp);
    const [inputs, discovered] = [observed.inputs.map(mark), observed.discovered.map(mark)];
    return { ...observed, inputs: [...inputs, ...Array.from(uncertain, unknownStamp)], discovered, touched };
  }
}

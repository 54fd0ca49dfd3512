// What a task has made, and whose each file is.

import type { CurrentState } from "../check/current-state.js";
import { isFolder, type Stamp, stampsMatch, unknownStamp } from "../files/stamps.js";
import { outputsByPath, type RecordedOutput, type TaskRecord } from "../state/record.js";

/** Every file, folder and link that lies where a task's outputs go. */
export function stampOutputs(current: CurrentState): Stamp[] {
  const { disk, patterns } = current.files;
  const roots = [current.target, current.depfile].flatMap((root) => (root === undefined ? [] : disk.treeAt(root)));
  const paths = current.outputs ? new Set([...roots, ...patterns.existingOutputs(current.outputs)]) : roots;
  return [...paths].flatMap((path) => current.stampOutput(path) ?? []);
}

/** The outputs of a target that is fresh without a record of its build. Only format 1 may know whose the target is. */
export function adoptedOutputs(current: CurrentState, imported: TaskRecord | undefined): RecordedOutput[] {
  const known = outputsByPath(imported);
  return stampOutputs(current).map((stamp) => known.get(stamp.path) ?? { stamp, origin: "found" });
}

/** Looks at a task's outputs before its body runs, to tell afterwards what the body did. */
export class OutputTracker {
  private readonly recorded: ReadonlyMap<string, RecordedOutput>;
  private readonly before: ReadonlyMap<string, RecordedOutput>;
  /** The files that lie among its outputs, and that it has never had to do with. */
  private readonly unrelated = new Set<string>();

  constructor(
    key: string,
    private readonly current: CurrentState,
    record: TaskRecord | undefined,
  ) {
    const { store } = current.files;
    const known = outputsByPath(record);
    this.recorded = known;
    const strays = new Set(current.newInPlaceFiles);
    const originOf = (stamp: Stamp): RecordedOutput["origin"] => {
      const { path } = stamp;
      const own = known.get(path);
      if (own && stampsMatch(own.stamp, stamp, true)) return own.origin;
      const others = store.outputsOfOtherTasks(path, key);
      if (!own && !strays.has(path) && (others.length || (record && record.status !== "started")))
        this.unrelated.add(path);
      const other = others.find((one) => stampsMatch(one.stamp, stamp, true));
      if (other) return other.origin;
      if (record?.status === "started") return own && !isMadeByTask(own) ? own.origin : "presumed";
      // A target with a user's edits is the user's from now on. What @outputs names is there to be replaced.
      return own && !current.inTarget(path) ? own.origin : "found";
    };
    this.before = new Map(stampOutputs(current).map((stamp) => [stamp.path, { stamp, origin: originOf(stamp) }]));
  }

  /** What to record in case of a kill. */
  get atStart(): RecordedOutput[] {
    const { target } = this.current;
    const outputs = [...this.before.values()];
    return target === undefined || this.before.has(target)
      ? outputs
      : [{ stamp: unknownStamp(target), origin: "presumed" }, ...outputs];
  }

  collect(): RecordedOutput[] {
    return stampOutputs(this.current).flatMap((stamp): RecordedOutput | [] => {
      const old = this.before.get(stamp.path);
      if (!old) return this.newOutput(stamp);
      if (!isFolder(stamp) && !stampsMatch(old.stamp, stamp, false)) {
        return { stamp, origin: isMadeByTask(old) ? "made" : "written" };
      }
      if (this.unrelated.has(stamp.path) && stamp.path !== this.current.target) return [];
      return { stamp, origin: old.origin };
    });
  }

  /** A file that has come to be during the build may be one that a user saved meanwhile. */
  private newOutput(stamp: Stamp): RecordedOutput | [] {
    const { path } = stamp;
    if (this.current.isInPlace(path)) return [];
    let folder = path;
    while (!this.before.has(folder) && folder.includes("/")) folder = folder.slice(0, folder.lastIndexOf("/"));
    const above = this.before.get(folder);
    return { stamp, origin: above && !isMadeByTask(above) && !this.recorded.has(path) ? "presumed" : "made" };
  }
}

function isMadeByTask({ origin }: RecordedOutput): boolean {
  return origin === "made" || origin === "presumed";
}

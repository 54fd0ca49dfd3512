// Records a task's outputs and the origin of each.

import type { CurrentState } from "../check/current-state.js";
import { isFolder, type Stamp, stampsMatch, unknownStamp } from "../files/stamps.js";
import { outputsByPath, type RecordedOutput, type TaskRecord } from "../state/record.js";

/** Stamps every file, folder and link that exists in a task's target, depfile and `@outputs`. */
export function stampOutputs(current: CurrentState): Stamp[] {
  const { disk, patterns } = current.files;
  const roots = [current.target, current.depfile].flatMap((root) => (root === undefined ? [] : disk.treeAt(root)));
  const paths = current.outputs ? new Set([...roots, ...patterns.existingOutputs(current.outputs)]) : roots;
  return [...paths].flatMap((path) => current.stampOutput(path) ?? []);
}

/**
 * Returns the outputs to record for a target that is fresh although its build was not recorded. Their origin is
 * "found", unless a record imported from format 1 has another.
 */
export function adoptedOutputs(current: CurrentState, imported: TaskRecord | undefined): RecordedOutput[] {
  const recorded = outputsByPath(imported);
  return stampOutputs(current).map((stamp) => recorded.get(stamp.path) ?? { stamp, origin: "found" });
}

/** Stamps a task's outputs before its body runs, to find out afterwards which of them the body created or changed. */
export class OutputTracker {
  private readonly recorded: ReadonlyMap<string, RecordedOutput>;
  private readonly before: ReadonlyMap<string, RecordedOutput>;
  /** Files that match the task's outputs, but that the user or another task put there. */
  private readonly unrelated = new Set<string>();

  constructor(
    key: string,
    private readonly current: CurrentState,
    record: TaskRecord | undefined,
  ) {
    const { store } = current.files;
    const recorded = outputsByPath(record);
    this.recorded = recorded;
    const newInPlaceFiles = new Set(current.newInPlaceFiles);
    const originOf = (stamp: Stamp): RecordedOutput["origin"] => {
      const { path } = stamp;
      const ownOutput = recorded.get(path);
      if (ownOutput && stampsMatch(ownOutput.stamp, stamp, true)) return ownOutput.origin;
      const others = store.outputsOfOtherTasks(path, key);
      if (!ownOutput && !newInPlaceFiles.has(path) && (others.length || (record && record.status !== "started")))
        this.unrelated.add(path);
      const other = others.find((output) => stampsMatch(output.stamp, stamp, true));
      if (other) return other.origin;
      if (record?.status === "started") return ownOutput && !isMadeByTask(ownOutput) ? ownOutput.origin : "presumed";
      // An edited target belongs to the user from now on. An edited file in @outputs keeps its origin, because such
      // files are meant to be replaced.
      return ownOutput && !current.inTarget(path) ? ownOutput.origin : "found";
    };
    this.before = new Map(stampOutputs(current).map((stamp) => [stamp.path, { stamp, origin: originOf(stamp) }]));
  }

  /** The outputs for the "started" record, which remains if the build is killed. */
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

  /** A file that appeared during the build may have been saved by the user, unless a task created its folder. */
  private newOutput(stamp: Stamp): RecordedOutput | [] {
    const { path } = stamp;
    if (this.current.isInPlace(path)) return [];
    let folder = path;
    while (!this.before.has(folder) && folder.includes("/")) folder = folder.slice(0, folder.lastIndexOf("/"));
    const parent = this.before.get(folder);
    return { stamp, origin: parent && !isMadeByTask(parent) && !this.recorded.has(path) ? "presumed" : "made" };
  }
}

function isMadeByTask({ origin }: RecordedOutput): boolean {
  return origin === "made" || origin === "presumed";
}

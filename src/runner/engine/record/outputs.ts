// Records a task's outputs and the origin of each.

import type { CurrentState } from "../check/current-state.js";
import { isSpared, liesAmongInputs, listOutputs } from "../check/output-rules.js";
import { parentOf } from "../files/paths.js";
import { isFolder, type Stamp, stampsMatch, unknownStamp } from "../files/stamps.js";
import { isMadeByTask, type Origin, outputsByPath, type RecordedOutput, type TaskRecord } from "../state/record.js";

/** A file in a task's outputs, as it is before the task runs. */
export interface ExistingOutput extends RecordedOutput {
  /** Whether another task wrote the file. It is left out of this task's record, unless the body changes it. */
  readonly isOtherTasks?: boolean;
  /** Whether the file has changed or appeared since the last build, and no task is known to have written it. */
  readonly isUnexplained?: boolean;
}

/** Stamps every file, folder and link that exists in a task's target, depfile and `@outputs`. */
export function stampOutputs(current: CurrentState): Stamp[] {
  return listOutputs(current).flatMap((path) => current.stampOutput(path) ?? []);
}

/**
 * Returns the outputs to record for a target that is fresh although its build was not recorded. Their origin is
 * "found", unless a record imported from format 1 has another.
 */
export function adoptedOutputs(current: CurrentState, imported: TaskRecord | undefined): RecordedOutput[] {
  const recorded = outputsByPath(imported);
  return stampOutputs(current).map((stamp) => recorded.get(stamp.path) ?? { stamp, origin: "found" });
}

/** Decides whose each existing output is. */
export function existingOutputs(key: string, current: CurrentState): ExistingOutput[] {
  const { record, files, task } = current;
  const recorded = outputsByPath(record);
  return stampOutputs(current).map((stamp): ExistingOutput => {
    const { path } = stamp;
    const own = recorded.get(path);
    if (own && own.origin !== "found" && stampsMatch(own.stamp, stamp, true)) return { stamp, origin: own.origin };
    if (current.isInPlace(path)) return { stamp, origin: own?.origin ?? "found" };

    const others = files.store.outputsOfOtherTasks(path, key).filter(({ origin }) => origin !== "found");
    const other = others.find((output) => stampsMatch(output.stamp, stamp, true));
    if (others.length && (!own || own.origin === "found")) {
      // A record outlives a task that is renamed or removed. Its files then count as found.
      if (files.hasRival(task, path)) return { stamp, origin: other?.origin ?? "found", isOtherTasks: true };
      if (other) return { stamp, origin: "found" };
    }
    if (other) return { stamp, origin: other.origin };
    if (own && stampsMatch(own.stamp, stamp, true)) return own;
    if (record?.status === "started") return { stamp, origin: own && !isMadeByTask(own) ? own.origin : "presumed" };
    // An edited target belongs to the user from now on.
    const origin = own && !current.inTarget(path) ? "edited" : "found";
    return { stamp, origin, isUnexplained: record !== undefined };
  });
}

/** Compares a task's outputs before and after its body, to find out which of them the body created or changed. */
export class OutputTracker {
  /** After `collect`, the files that the body has not written. */
  readonly leftAlone: string[] = [];
  private readonly before: ReadonlyMap<string, ExistingOutput>;

  /** @param restored The outputs that come from the cache, which count as the task's own. */
  constructor(
    private readonly current: CurrentState,
    existing: readonly ExistingOutput[],
    private readonly restored: ReadonlySet<string> | undefined,
  ) {
    this.before = new Map(existing.map((output) => [output.stamp.path, output]));
  }

  /** The outputs for the "started" record, which remains if the build is killed. */
  get atStart(): RecordedOutput[] {
    const { target } = this.current;
    const outputs = [...this.before.values()].map(
      ({ stamp, origin, isOtherTasks }): RecordedOutput => ({ stamp, origin: isOtherTasks ? "found" : origin }),
    );
    return target === undefined || this.before.has(target)
      ? outputs
      : [{ stamp: unknownStamp(target), origin: "presumed" }, ...outputs];
  }

  collect(): RecordedOutput[] {
    const { current } = this;
    return stampOutputs(current).flatMap((stamp): RecordedOutput | [] => {
      const old = this.before.get(stamp.path);
      if (this.restored?.has(stamp.path) && !(old && isFolder(stamp))) return { stamp, origin: "made" };
      if (!old) return current.isInPlace(stamp.path) ? [] : { stamp, origin: this.originOfNew(stamp.path) };
      if (!isFolder(stamp) && !stampsMatch(old.stamp, stamp, false))
        return { stamp, origin: this.originOfChanged(old) };
      if (!isFolder(stamp)) this.leftAlone.push(stamp.path);
      const isLeftOut = (old.isOtherTasks && stamp.path !== current.target) || isSpared(current, stamp.path);
      return isLeftOut ? [] : { stamp, origin: old.origin };
    });
  }

  /** A file that appeared during the build may have been saved by the user, unless a task created its folder. */
  private originOfNew(path: string): Origin {
    const { before, current } = this;
    if (liesAmongInputs(current, path)) return "presumed";
    let folder = path;
    while (!before.has(folder) && parentOf(folder) !== folder) folder = parentOf(folder);
    const parent = before.get(folder);
    return parent && !isMadeByTask(parent) && !outputsByPath(current.record).has(path) ? "presumed" : "made";
  }

  private originOfChanged(old: RecordedOutput): Origin {
    if (old.origin === "edited" || old.origin === "rewritten") return "rewritten";
    if (!isMadeByTask(old)) return "written";
    return liesAmongInputs(this.current, old.stamp.path) ? "presumed" : "made";
  }
}

// What a task has made, and whose each file is.

import type { CurrentState } from "../check/current-state.js";
import { isFolder, type Stamp, same, unknown } from "../files/stamps.js";
import type { Format1Entry } from "../state/format-1.js";
import { outputsByPath, type RecordedOutput, type TaskRecord } from "../state/record.js";

/** Every file, folder and link that lies where a task's outputs go. */
export function stampOutputs(present: CurrentState): Stamp[] {
  const { disk, patterns } = present.files;
  const roots = [present.target, present.depfile].flatMap((root) => (root === undefined ? [] : disk.treeAt(root)));
  const paths = present.outputs ? new Set([...roots, ...patterns.trees(present.outputs)]) : roots;
  return [...paths].flatMap((path) => present.output(path) ?? []);
}

/** The outputs of a target that is fresh without a record. */
export function adoptedOutputs(present: CurrentState, former: Format1Entry | undefined): RecordedOutput[] {
  return stampOutputs(present).map((stamp) => {
    if (stamp.path !== present.target || !former?.owned) return { stamp, origin: "found" };
    return stamp.mtime > former.savedAt
      ? { stamp: unknown(stamp.path), origin: "made" }
      : { stamp, origin: "presumed" };
  });
}

/** Looks at a task's outputs before its body runs, to tell afterwards what the body did. */
export class OutputWatch {
  private readonly known: ReadonlyMap<string, RecordedOutput>;
  private readonly before: ReadonlyMap<string, RecordedOutput>;
  /** The files that lie among its outputs, and that it has never had to do with. */
  private readonly foreign = new Set<string>();

  constructor(
    key: string,
    private readonly present: CurrentState,
    record: TaskRecord | undefined,
    former: Format1Entry | undefined,
  ) {
    const { store } = present.files;
    const known = outputsByPath(record);
    this.known = known;
    const strays = new Set(present.strays);
    const originOf = (stamp: Stamp): RecordedOutput["origin"] => {
      const { path } = stamp;
      const own = known.get(path);
      if (own && same(own.stamp, stamp, true)) return own.origin;
      const others = store.othersAt(path, key);
      if (!own && !strays.has(path) && (others.length || (record && record.status !== "started")))
        this.foreign.add(path);
      const other = others.find((one) => same(one.stamp, stamp, true));
      if (other) return other.origin;
      if (record?.status === "started") return own && !isOurs(own) ? own.origin : "presumed";
      if (!record && former?.owned && path === present.target)
        return stamp.mtime > former.savedAt ? "found" : "presumed";
      // A target with a user's edits is the user's from now on. What @outputs names is there to be replaced.
      return own && !present.inTarget(path) ? own.origin : "found";
    };
    this.before = new Map(stampOutputs(present).map((stamp) => [stamp.path, { stamp, origin: originOf(stamp) }]));
  }

  /** What to record in case of a kill. */
  get atStart(): RecordedOutput[] {
    const { target } = this.present;
    const outputs = [...this.before.values()];
    return target === undefined || this.before.has(target)
      ? outputs
      : [{ stamp: unknown(target), origin: "presumed" }, ...outputs];
  }

  atEnd(): RecordedOutput[] {
    return stampOutputs(this.present).flatMap((stamp): RecordedOutput | [] => {
      const old = this.before.get(stamp.path);
      if (!old) return this.newOutput(stamp);
      if (!isFolder(stamp) && !same(old.stamp, stamp, false)) {
        return { stamp, origin: isOurs(old) ? "made" : "written" };
      }
      if (this.foreign.has(stamp.path) && stamp.path !== this.present.target) return [];
      return { stamp, origin: old.origin };
    });
  }

  /** A file that has come to be during the build may be one that a user saved meanwhile. */
  private newOutput(stamp: Stamp): RecordedOutput | [] {
    const { path } = stamp;
    if (this.present.isInPlace(path)) return [];
    let folder = path;
    while (!this.before.has(folder) && folder.includes("/")) folder = folder.slice(0, folder.lastIndexOf("/"));
    const above = this.before.get(folder);
    return { stamp, origin: above && !isOurs(above) && !this.known.has(path) ? "presumed" : "made" };
  }
}

function isOurs({ origin }: RecordedOutput): boolean {
  return origin === "made" || origin === "presumed";
}

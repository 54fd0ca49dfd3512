import type { FreshnessCheck } from "../check/checker.js";
import { editedFiles } from "../check/staleness.js";
import { isFolder, type Stamp } from "../files/stamps.js";
import type { Task } from "../graph/graph.js";
import type { ExistingOutput } from "./outputs.js";

/** Returns the files that a body may be about to replace, and that may hold the user's work. */
export function filesAtRisk(check: FreshnessCheck<Task>, existing: readonly ExistingOutput[]): Stamp[] {
  const { record, trusted, current, stale, task } = check;
  const { disk, store } = current.files;
  const hasRecordedBuild = trusted && record && record.status !== "adopted" && record.status !== "imported";
  const isTargetUnknown = stale?.overwritesEdits === false && !hasRecordedBuild;
  const edited = new Set(editedFiles(record, current));
  const isFirstBuild =
    !record || (record.status === "imported" && record.outputs.every(({ origin }) => origin === "found"));
  const named = new Set(
    current.outputs?.included.flatMap((entry) => (typeof entry === "string" ? disk.canonicalPath(entry) : [])),
  );

  const isAtRisk = ({ stamp: { path }, origin, isUnexplained }: ExistingOutput) => {
    if (edited.has(path) || (isTargetUnknown && current.inTarget(path))) return true;
    if (current.isInPlace(path)) return false;
    // A first build overwrites any existing file at an output's path.
    if (isFirstBuild)
      return (path === current.target || named.has(path)) && !store.outputsOfOtherTasks(path, check.key).length;
    // A service goes on writing after its record is stored, and a package manager writes to `node_modules`.
    if (task.declared?.isService || path.includes("node_modules/") || path === current.depfile) return false;
    return origin === "edited" || isUnexplained === true;
  };
  return existing.filter((output) => !isFolder(output.stamp) && isAtRisk(output)).map(({ stamp }) => stamp);
}

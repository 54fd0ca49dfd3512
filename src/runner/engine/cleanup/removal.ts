import { CommandError } from "../../../core/errors/index.js";
import { fs } from "../../../support/system/node.js";
import { echoPath, messageOf } from "../../../support/text/escape.js";
import type { CurrentState } from "../check/current-state.js";
import type { Disk } from "../files/disk.js";
import { isFolder, stampsMatch } from "../files/stamps.js";
import type { RecordedOutput, TaskRecord } from "../state/record.js";
import type { Backups } from "./backups.js";

/** Removes a file or a link, or a folder if it is empty. */
export function remove(file: string, disk: Disk): void {
  const full = disk.locate(file);
  try {
    if (!fs.lstatSync(full).isDirectory()) fs.unlinkSync(full);
    else if (!fs.readdirSync(full).length) fs.rmdirSync(full);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return;
    throw new CommandError(`cannot remove ${echoPath(file)}: ${messageOf(error).split(",")[0]}`, { cause: error });
  }
}

/**
 * For `clean: true`: removes what a task's last run made, unless another task makes or this one reads it.
 *
 * @returns The unchanged files that it has kept a copy of, which is needless if the task makes them again.
 */
export function removeLastOutputs(
  key: string,
  record: TaskRecord,
  current: CurrentState,
  kept: Backups,
): RecordedOutput[] {
  const { disk, store, patterns } = current.files;
  const inputs = new Set(current.inputs.map(({ path }) => path));
  const known = new Set(record.outputs.map(({ stamp }) => stamp.path));
  // What a killed build had made is on no list.
  const unlisted = record.status === "started" && current.outputs ? patterns.existingOutputs(current.outputs) : [];
  const listed = record.outputs.filter(({ origin }) => origin !== "found");
  const doomed = new Map([
    ...unlisted.filter((path) => !known.has(path)).map((path) => [path, undefined] as const),
    ...listed.map(({ stamp }) => [stamp.path, stamp] as const),
  ]);
  const unsure = listed.filter(({ stamp, origin }) => origin !== "made" && !isFolder(stamp));
  const doubtful = new Map(unsure.map((output) => [output.stamp.path, output]));
  const copied: RecordedOutput[] = [];
  // In reverse order, the files in a folder come before the folder.
  for (const path of [...doomed.keys()].sort().reverse()) {
    const [old, now] = [doomed.get(path), current.stampOutput(path)];
    const isRead = inputs.has(path) || current.isInPlace(path);
    if (!now || isRead || (current.inTarget(path) && !current.inOutputs(path))) continue;
    const isUnchanged = old !== undefined && stampsMatch(old, now, true);
    if (
      store
        .outputsOfOtherTasks(path, key)
        .some(({ origin, stamp }) => origin !== "found" && !isUnchanged && stampsMatch(stamp, now, true))
    )
      continue;
    const doubt = doubtful.get(path);
    if ((!isUnchanged || doubt) && !isFolder(now)) kept.add(path);
    if (isUnchanged && doubt) copied.push(doubt);
    remove(path, disk);
  }
  disk.clearCache();
  return copied;
}

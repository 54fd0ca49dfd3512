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
  const location = disk.locate(file);
  try {
    if (!fs.lstatSync(location).isDirectory()) fs.unlinkSync(location);
    else if (!fs.readdirSync(location).length) fs.rmdirSync(location);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return;
    throw new CommandError(`cannot remove ${echoPath(file)}: ${messageOf(error).split(",")[0]}`, { cause: error });
  }
}

/**
 * Implements `clean: true`: removes the outputs of a task's last run, except files that the task reads or that another
 * task has since written.
 *
 * @returns The outputs that were backed up although they had not changed since the last run. Those backups can be
 *   discarded if the task creates the files again.
 */
export function removeLastOutputs(
  key: string,
  record: TaskRecord,
  current: CurrentState,
  backups: Backups,
): RecordedOutput[] {
  const { disk, store, patterns } = current.files;
  const inputs = new Set(current.inputs.map(({ path }) => path));
  const recordedPaths = new Set(record.outputs.map(({ stamp }) => stamp.path));
  // A killed build never recorded the files that it created, so they have to be found on the disk.
  const unlisted = record.status === "started" && current.outputs ? patterns.existingOutputs(current.outputs) : [];
  const listed = record.outputs.filter(({ origin }) => origin !== "found");
  const toRemove = new Map([
    ...unlisted.filter((path) => !recordedPaths.has(path)).map((path) => [path, undefined] as const),
    ...listed.map(({ stamp }) => [stamp.path, stamp] as const),
  ]);
  const maybeUserFiles = listed.filter(({ stamp, origin }) => origin !== "made" && !isFolder(stamp));
  const maybeUserFilesByPath = new Map(maybeUserFiles.map((output) => [output.stamp.path, output]));
  const backedUp: RecordedOutput[] = [];
  // In reverse order, the files in a folder come before the folder.
  for (const path of [...toRemove.keys()].sort().reverse()) {
    const [old, now] = [toRemove.get(path), current.stampOutput(path)];
    const isInput = inputs.has(path) || current.isInPlace(path);
    if (!now || isInput || (current.inTarget(path) && !current.inOutputs(path))) continue;
    const isUnchanged = old !== undefined && stampsMatch(old, now, true);
    if (
      store
        .outputsOfOtherTasks(path, key)
        .some(({ origin, stamp }) => origin !== "found" && !isUnchanged && stampsMatch(stamp, now, true))
    )
      continue;
    const maybeUserFile = maybeUserFilesByPath.get(path);
    if ((!isUnchanged || maybeUserFile) && !isFolder(now)) backups.add(path);
    if (isUnchanged && maybeUserFile) backedUp.push(maybeUserFile);
    remove(path, disk);
  }
  disk.clearCache();
  return backedUp;
}

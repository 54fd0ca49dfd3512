import { CommandError } from "../../../core/errors/index.js";
import { fs } from "../../../support/system/node.js";
import { echoPath, messageOf } from "../../../support/text/escape.js";
import type { CurrentState } from "../check/current-state.js";
import { isSpared, liesAmongInputs, outputRoots } from "../check/output-rules.js";
import type { Disk } from "../files/disk.js";
import { ANY_NAME, isPackagesFolder, isWithin, join } from "../files/paths.js";
import { isFolder, stampsMatch } from "../files/stamps.js";
import type { ExistingOutput } from "../record/outputs.js";
import { outputsByPath } from "../state/record.js";

/** Removes a file or a link, or a folder if it is empty. */
export function remove(file: string, disk: Disk): void {
  const location = disk.locate(file);
  disk.forget(file);
  try {
    if (!fs.lstatSync(location).isDirectory()) fs.unlinkSync(location);
    else if (!fs.readdirSync(location).length) fs.rmdirSync(location);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return;
    throw new CommandError(`cannot remove ${echoPath(file)}: ${messageOf(error).split(",")[0]}`, { cause: error });
  }
}

/**
 * Returns the outputs that a task's `clean` setting removes before the body runs, with the files of a folder before the
 * folder. `true` removes what the last run wrote, and `"all"` whatever is there.
 */
export function outputsToRemove(key: string, current: CurrentState, existing: readonly ExistingOutput[]) {
  const { record, task, files } = current;
  const clean = task.declared?.clean;
  if (!clean) return [];
  if (clean === "all") checkHoldsNoInput(current);
  const inputs = new Set(current.inputs.map(({ path }) => path));
  const recorded = outputsByPath(record);
  const isFromLastRun = ({ stamp, isOtherTasks }: ExistingOutput) => {
    const own = recorded.get(stamp.path);
    // A killed build never recorded the files that it created.
    if (isOtherTasks || (own ? own.origin === "found" : record?.status !== "started")) return false;
    if (own && stampsMatch(own.stamp, stamp, true)) return true;
    const others = files.store.outputsOfOtherTasks(stamp.path, key);
    return !others.some((other) => other.origin !== "found" && stampsMatch(other.stamp, stamp, true));
  };
  return existing
    .filter((output) => {
      const { path } = output.stamp;
      if (inputs.has(path) || current.isInPlace(path) || (current.inTarget(path) && !current.inOutputs(path)))
        return false;
      return clean === "all" ? !isSpared(current, path) : isFromLastRun(output);
    })
    .sort((a, b) => (a.stamp.path < b.stamp.path ? 1 : -1));
}

/** Whether an output may be removed only after it has been backed up. */
export function needsBackup({ stamp, origin }: ExistingOutput, current: CurrentState): boolean {
  if (isFolder(stamp)) return origin !== "made" && isEmptiedWhole(stamp.path, current);
  return origin !== "made" || liesAmongInputs(current, stamp.path);
}

/** Whether `clean: "all"` removes a folder with files in it that are not listed: a `node_modules` that is the output. */
export function isEmptiedWhole(path: string, current: CurrentState): boolean {
  const isAll = current.task.declared?.clean === "all";
  return isAll && isPackagesFolder(path) && outputRoots(current).includes(path) && current.files.disk.isFolder(path);
}

function checkHoldsNoInput(current: CurrentState): void {
  for (const input of [".", ...current.inputRoots]) {
    const folder =
      [input, join(input, ANY_NAME)].some((path) => current.inOutputs(path)) &&
      outputRoots(current).find((root) => isWithin(input, root));
    if (!folder) continue;
    const held = input === "." ? "the task file" : `its input ${echoPath(input)}`;
    const remedy = 'Give the outputs a folder of their own, or use "clean: true".';
    throw new CommandError(`clean: "all" would empty ${echoPath(folder)}, which holds ${held}\n  ${remedy}`);
  }
}

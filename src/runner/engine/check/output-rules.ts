// Rules about the files in a task's outputs, which both checking and recording apply.
import { quote } from "../../../support/text/escape.js";
import { isWithin, parentOf } from "../files/paths.js";
import type { CurrentState } from "./current-state.js";

const inputParents = new WeakMap<CurrentState, ReadonlySet<string>>();

/** Lists every file, folder and link that exists in a task's target, depfile and `@outputs`. */
export function listOutputs(current: CurrentState): string[] {
  const { target, depfile, outputs, files } = current;
  // A formatter of the whole project does not own the installed packages.
  const listsPackages = (folder: string) => !current.isInPlace(folder) && !outputs?.excludes(folder);
  const own = [target ?? [], depfile ?? []].flat().flatMap((root) => files.disk.treeAt(root, listsPackages));
  return outputs ? [...new Set([...own, ...files.patterns.existingOutputs(outputs, listsPackages)])] : own;
}

/** Returns a task's target, and the paths in its `@outputs`. A glob gives the folder that it starts from. */
export function outputRoots(current: CurrentState): string[] {
  return [current.target ?? [], current.outputRoots].flat();
}

/**
 * Whether an output that only a glob or a folder declares shares its folder with an input. The user works in such a
 * folder, and may have saved the file there.
 */
export function liesAmongInputs(current: CurrentState, file: string): boolean {
  if (!current.inOutputs(file) || outputRoots(current).includes(file)) return false;
  const parents = inputParents.get(current) ?? new Set(current.listOwnInputs().map(parentOf));
  inputParents.set(current, parents);
  return parents.has(parentOf(file));
}

/**
 * Whether `clean: "all"` leaves a path to another task. That task declares it more narrowly than this task does, or
 * shares the folder and has written the file.
 */
export function isSpared(current: CurrentState, path: string): boolean {
  const { files, task } = current;
  const others = task.declared?.clean === "all" ? files.declarations.othersDeclaring(path, task) : [];
  if (!others.length) return false;
  const root = outputRoots(current).find((folder) => isWithin(path, folder)) ?? path;
  const sharing = files.declarations.othersDeclaring(root, task);
  if (others.some((other) => !sharing.includes(other))) return true;
  return files.store.outputsOfOtherTasks(path, files.recordKeyOf(task)).some(({ origin }) => origin !== "found");
}

/** Warns of each glob in `@outputs` that matches no file, since that is usually a typo. */
export function warnOfEmptyOutputs(current: CurrentState): void {
  const { outputs, files, task } = current;
  if (!outputs) return;
  for (const entry of outputs.included) {
    if (typeof entry !== "string" && !entry.search().length && !current.isInPlace(entry.base))
      files.warn(`${quote(entry.text)}, an output of ${quote(task.name)}, matches no file`);
  }
}

// Decides from patterns alone whether one task's inputs may include another task's outputs.
import type { Disk } from "./disk.js";
import type { Glob } from "./globs.js";
import { isWithin } from "./paths.js";

type PathOrGlob = string | Glob;

/** Whether an input could be an output, lie inside it or contain it. False positives are possible. */
export function mayOverlap(input: PathOrGlob, output: PathOrGlob, disk: Disk): boolean {
  if (typeof input === "string") {
    const path = disk.canonicalPath(input);
    if (typeof output === "string") return isWithin(path, output) || isWithin(output, path);
    return output.covers(path) || (disk.mayBeFolder(path) && output.mayMatchBelow(path));
  }
  if (typeof output !== "string") return input.mayOverlap(output);
  if (input.matches(output) || isWithin(input.base, output)) return true;
  return disk.mayBeFolder(output) && input.mayMatchBelow(output);
}

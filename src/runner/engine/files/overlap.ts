// Whether what one task reads lies among what another makes, told from their patterns alone.
import type { Disk } from "./disk.js";
import type { Glob } from "./globs.js";
import { isWithin } from "./paths.js";

type PathOrGlob = string | Glob;

/** Whether a file or a folder, or some file that fits a glob, could be an output or lie in one. It may say yes in vain. */
export function mayOverlap(input: PathOrGlob, output: PathOrGlob, disk: Disk): boolean {
  if (typeof input === "string") {
    const path = disk.canonicalPath(input);
    if (typeof output === "string") return isWithin(path, output) || isWithin(output, path);
    return output.covers(path) || (mayBeFolder(path, disk) && output.mayMatchBelow(path));
  }
  if (typeof output !== "string") return input.mayOverlap(output);
  if (input.matches(output) || isWithin(input.base, output)) return true;
  return mayBeFolder(output, disk) && input.mayMatchBelow(output);
}

/** Of a path that is not there yet, only the name can tell. */
function mayBeFolder(path: string, disk: Disk): boolean {
  return disk.exists(path) ? disk.isFolder(path) : !/[^/]\.[^/]+$/.test(path);
}

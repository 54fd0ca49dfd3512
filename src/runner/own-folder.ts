import { CommandError } from "../core/errors/index.js";
import { writeAtomically } from "../support/system/files.js";
import { fs, orElse, path } from "../support/system/node.js";
import { echoPath, messageOf } from "../support/text/escape.js";

const IGNORE_ALL = "*\n";

/** Returns the path of a subfolder of `.thrud`, where thrud stores its own files for a project. */
export function ownFolder(
  project: string,
  kind: "state" | "cache" | "locks" | "kept" | "outputs" | "temporary",
): string {
  return path.join(project, ".thrud", kind);
}

/**
 * Creates a subfolder of `.thrud`, and the `.gitignore` that hides `.thrud` from git. A file in the place of either
 * folder can only be damage, so it is deleted.
 */
export function makeOwnFolder(folder: string): void {
  for (const level of [path.dirname(folder), folder]) {
    if (fs.statSync(level, { throwIfNoEntry: false })?.isDirectory() === false) fs.rmSync(level, { force: true });
    fs.mkdirSync(level, { recursive: true });
  }
  const ignore = path.join(folder, "..", ".gitignore");
  if (orElse("", () => fs.readFileSync(ignore, "utf8")) !== IGNORE_ALL) {
    orElse(undefined, () => writeAtomically(ignore, IGNORE_ALL));
  }
}

const REMEDIES: Record<string, string> = {
  ENOSPC: "The disk is full. Free some space.",
  EDQUOT: "Your quota is used up. Free some space.",
  EROFS: "The file system is read-only. Build in a copy that can be written to.",
  EACCES: "The folder is read-only for you. Make it writable, or build in a copy.",
};

/**
 * Calls `write`. If the subfolder of `.thrud` is missing (a task may have deleted it), creates the folder and calls
 * `write` again. Any other failure becomes a `CommandError` that suggests a remedy.
 */
export function writeInOwnFolder<Result>(folder: string, write: () => Result): Result {
  try {
    try {
      return write();
    } catch (error) {
      if (!/^(ENOENT|ENOTDIR)$/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
      makeOwnFolder(folder);
      return write();
    }
  } catch (error) {
    const remedy = REMEDIES[(error as NodeJS.ErrnoException).code ?? ""];
    const problem = `cannot write to ${echoPath(folder)}: ${messageOf(error).split(",")[0]}`;
    throw new CommandError(remedy ? `${problem}\n  ${remedy}` : problem, { cause: error });
  }
}

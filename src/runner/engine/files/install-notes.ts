// A lock file says which packages should be installed. What a task really reads is what is installed, which package
// managers note in a file of their own.

const NPM = ["node_modules/.package-lock.json"];
/** The notes that belong to each lock file, relative to the lock file's folder. */
const NOTES: Record<string, readonly string[]> = {
  "package-lock.json": NPM,
  "npm-shrinkwrap.json": NPM,
  "pnpm-lock.yaml": ["node_modules/.pnpm/lock.yaml"],
  "yarn.lock": ["node_modules/.yarn-integrity", "node_modules/.yarn-state.yml", ".pnp.cjs"],
};
const LOCK_FILE = /(?:^|\/)(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|yarn\.lock)$/;
const NONE: readonly never[] = [];

/**
 * Returns the paths of the notes for the lock files among these canonical paths. The notes need not exist.
 *
 * @param task A note among this task's outputs is left out, since the task is then the one that installs.
 */
export function installNotesFor(
  paths: readonly string[],
  task: { isOutput(path: string): boolean },
): readonly string[] {
  if (!paths.some(isLockFile)) return NONE;
  const notesOf = (path: string) => {
    const start = path.lastIndexOf("/") + 1;
    return (NOTES[path.slice(start)] ?? NONE).map((note) => path.slice(0, start) + note);
  };
  return paths
    .filter(isLockFile)
    .flatMap(notesOf)
    .filter((note) => !task.isOutput(note));
}

function isLockFile(path: string): boolean {
  return (path.includes("lock") || path.endsWith("wrap.json")) && LOCK_FILE.test(path);
}

import type { CurrentState } from "../check/current-state.js";
import type { FileStat } from "../files/disk.js";
import { isWithin, join, parentOf } from "../files/paths.js";

/**
 * Finds the inputs that were written to while a body ran, even if they ended as they began, as after `git stash` and
 * `git stash pop`. A file that was put back has a new change time. A file that came and went shows in its folder's time.
 */
export class TouchDetector {
  private readonly files = new Map<string, FileStat | undefined>();
  private readonly folders = new Map<string, FileStat | undefined>();

  /** @param startedAt When the body started, by the file system's clock. */
  constructor(
    private readonly current: CurrentState,
    private readonly startedAt: number,
  ) {
    const { disk } = current.files;
    for (const { path } of [...current.inputs, ...current.discovered])
      if (!disk.isFolder(path)) this.files.set(path, disk.stat(path));
    for (const folder of inputFolders(current)) this.folders.set(folder, disk.stat(folder));
  }

  /** Call this after the body has ended. Returns the files and folders that were touched, and the inputs that are new. */
  collect(): { touched: string[]; added: string[] } {
    const { current, files, folders } = this;
    const { disk } = current.files;
    const differ = (stats: typeof files, field: "ctime" | "mtime") =>
      [...stats].flatMap(([path, before]) => {
        const now = disk.stat(path);
        return before?.[field] === now?.[field] && before?.inode === now?.inode ? [] : path;
      });
    const isNew = (path: string) => !files.has(path) && disk.stat(path)?.kind === "file";
    const added = current.listOwnInputs().filter(isNew);
    const touchedFolders = differ(folders, "mtime").filter((folder) => folder !== "." && !this.holdsOutput(folder));
    return { touched: [...differ(files, "ctime"), ...touchedFolders], added };
  }

  /**
   * Whether a folder directly holds an output, which explains its new time. Any entry that is no input and was written
   * during the body counts as one, since a task that runs in parallel may have made it.
   */
  private holdsOutput(folder: string): boolean {
    const { current, files, folders, startedAt } = this;
    const { disk } = current.files;
    const isOutput = (path: string) =>
      current.isOutput(path) || (!files.has(path) && !folders.has(path) && (disk.stat(path)?.ctime ?? 0) >= startedAt);
    const lastOutputs = current.record?.outputs ?? [];
    return (
      lastOutputs.some(({ stamp }) => parentOf(stamp.path) === folder) ||
      disk.namesIn(folder).some((name) => isOutput(join(folder, name)))
    );
  }
}

/** Returns the folders in which a new file could be an input. */
function inputFolders(current: CurrentState): Set<string> {
  const { disk } = current.files;
  const roots = current.inputRoots.filter((root) => disk.isFolder(root));
  const folders = new Set(roots);
  const isBelowRoot = (folder: string) => roots.some((root) => isWithin(folder, root));
  for (const path of roots.length ? current.listOwnInputs() : []) {
    let folder = disk.isFolder(path) ? path : parentOf(path);
    for (; !folders.has(folder) && isBelowRoot(folder); folder = parentOf(folder)) folders.add(folder);
  }
  return folders;
}

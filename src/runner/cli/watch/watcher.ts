import type { Stats } from "node:fs";
import { type FSWatcher, watch } from "chokidar";
import { CommandError } from "../../../core/errors/index.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { messageOf } from "../../../support/text/escape.js";
import { stampOf } from "../compile/cache.js";

/** A burst of changes ends after `QUIET_MS` without a change, or after `LONGEST_BURST_MS` at the latest. */
const [QUIET_MS, LONGEST_BURST_MS] = [25, 2000];
/**
 * chokidar drops a file's changes for 50 ms after it has reported one, so the file is checked again after this delay.
 */
const RECHECK_MS = 120;

/** What to watch. Paths are absolute. */
export interface WatchScope {
  /** Two scopes that cover the same files have the same signature. */
  readonly signature: string;
  /** The files and folders that contain everything in the scope. They need not exist. */
  readonly roots: readonly string[];
  /** Whether a file is in the scope, or a folder may contain such a file. */
  concerns(full: string, isFolder: boolean): boolean;
}

export type WatchEvent = "added" | "changed" | "removed";

/** Collects the changes to some files. */
export class Watcher {
  private changes = new Map<string, WatchEvent>();
  private watcher: FSWatcher | undefined;
  private scope: WatchScope | undefined;
  private failure: Error | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly folder: string,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener("abort", () => this.wake?.());
  }

  /**
   * Watches this scope from now on, and returns whether it differs from the previous scope.
   *
   * @param since A newly watched file that was modified after this time counts as changed.
   */
  async setScope(scope: WatchScope, since: number): Promise<boolean> {
    const isNew = scope.signature !== this.scope?.signature;
    this.scope = scope;
    if (!isNew) return false;
    // Watching starts above the roots, so that a root which is removed and created again is still watched.
    const tops = new Set([this.folder, ...scope.roots.filter((root) => !within(root, this.folder)).map(folderAbove)]);
    const above = new Set([this.folder, ...scope.roots].flatMap(foldersAbove)).add(this.folder);
    const ignored = (file: string, stats?: Stats) => {
      const full = path.resolve(file);
      return !above.has(full) && !this.scope?.concerns(full, !stats?.isFile());
    };
    const starts = [...tops].filter((top) => ![...tops].some((other) => other !== top && within(top, other)));
    const old = this.watcher;
    this.watcher = watch(starts, { ignored, ignorePermissionErrors: true });
    await this.listen(this.watcher, since);
    await old?.close();
    return true;
  }

  note(full: string, change: WatchEvent): void {
    const earlier = this.changes.get(full);
    if (earlier === "added" && change === "removed") this.changes.delete(full);
    else if (earlier === "removed" && change === "added") this.changes.set(full, "changed");
    else if (!earlier || change !== "changed") this.changes.set(full, change);
    this.wake?.();
  }

  /** Resolves to the changes since the last call, once there are any and a burst of them is over. */
  async next(): Promise<ReadonlyMap<string, WatchEvent>> {
    while (!this.changes.size) await this.waitForEvent(undefined);
    for (const end = Date.now() + LONGEST_BURST_MS; Date.now() < end && (await this.waitForEvent(QUIET_MS)); );
    const { changes } = this;
    this.changes = new Map();
    return changes;
  }

  async close(): Promise<void> {
    await this.watcher?.close();
  }

  /** Waits for a change, and returns whether one came before the time was up. */
  private async waitForEvent(milliseconds: number | undefined): Promise<boolean> {
    this.signal.throwIfAborted();
    if (this.failure) throw this.failure;
    let timer: NodeJS.Timeout | undefined;
    const woken = await new Promise<boolean>((resolve) => {
      this.wake = () => resolve(true);
      if (milliseconds) timer = setTimeout(resolve, milliseconds, false);
    });
    clearTimeout(timer);
    return woken;
  }

  private listen(watcher: FSWatcher, since: number): Promise<void> {
    let isReady = false;
    const changed = (file: string, change: WatchEvent) => {
      const full = path.resolve(file);
      if (isOwnOutput(full)) return;
      this.note(full, change);
      if (change === "removed") return;
      const before = stampOf(full);
      setTimeout(() => [before, ""].includes(stampOf(full)) || this.note(full, "changed"), RECHECK_MS).unref();
    };
    watcher.on("add", (file, stats) => {
      if (isReady) changed(file, "added");
      else if ((stats?.ctimeMs ?? since) >= since) changed(file, "changed");
    });
    watcher.on("change", (file) => changed(file, "changed")).on("unlink", (file) => changed(file, "removed"));
    // An empty folder can be an input. Any other folder is reported through its files.
    const isEmpty = (folder: string) => orElse(false, () => fs.readdirSync(folder).length === 0);
    watcher.on("addDir", (folder) => isReady && isEmpty(folder) && this.note(path.resolve(folder), "added"));
    watcher.on("unlinkDir", (folder) => this.note(path.resolve(folder), "removed"));
    return new Promise((resolve) => {
      watcher.on("error", (error) => {
        const isLimit = /ENOSPC|EMFILE/.test(Object(error).code);
        const remedy = isLimit ? "\n  Name fewer files as inputs, or raise the system's limit on watches." : "";
        this.failure ??= new CommandError(`cannot watch: ${messageOf(error)}${remedy}`, { cause: error });
        this.wake?.();
        resolve();
      });
      watcher.on("ready", () => {
        isReady = true;
        resolve();
      });
    });
  }
}

export function within(full: string, folder: string): boolean {
  return full === folder || full.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

/** Whether this process's output is redirected to the file. Reporting a change to that file would change it again. */
function isOwnOutput(full: string): boolean {
  return orElse(false, () => {
    const { dev, ino } = fs.statSync(full);
    return [1, 2].map((descriptor) => fs.fstatSync(descriptor)).some((own) => own.ino === ino && own.dev === dev);
  });
}

function foldersAbove(full: string): string[] {
  const above = path.dirname(full);
  return above === full ? [] : [above, ...foldersAbove(above)];
}

function folderAbove(full: string): string {
  return foldersAbove(full).find((folder) => fs.existsSync(folder)) ?? full;
}

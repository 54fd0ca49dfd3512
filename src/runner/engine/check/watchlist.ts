import { fs, orElse, path } from "../../../support/system/node.js";
import { selectionOf } from "../files/discovered.js";
import { isIgnoredName } from "../files/disk.js";
import type { Glob } from "../files/globs.js";
import { installNotesFor } from "../files/install-notes.js";
import type { IgnoreRules } from "../files/listing.js";
import { isWithin, withStem } from "../files/paths.js";
import type { Selection } from "../files/patterns.js";
import { type Stamp, stampsMatch } from "../files/stamps.js";
import { isRecorded, type Task } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";
import { outputsByPath, type TaskRecord } from "../state/record.js";

/** The task and the list that a path or glob belongs to. */
interface TaskSelection {
  readonly task: Task;
  readonly selection: Selection;
  readonly ignore: IgnoreRules | undefined;
}

/** An index from paths and globs to the tasks that list them. */
class WatchIndex {
  readonly plain = new Map<string, TaskSelection[]>();
  readonly globs = new Map<Glob, TaskSelection[]>();

  /** @param isMatch Whether a glob of this index stands for a file. */
  constructor(
    private readonly files: ProjectFiles,
    private readonly isMatch: (glob: Glob, file: string) => boolean,
  ) {}

  add(task: Task, selection: Selection): void {
    for (const pattern of selection.included) {
      const key = typeof pattern === "string" ? this.files.disk.canonicalPath(pattern) : pattern;
      const table: Map<string | Glob, TaskSelection[]> = typeof pattern === "string" ? this.plain : this.globs;
      const entries = table.get(key) ?? [];
      entries.push({ task, selection, ignore: selection.ignoreRulesOf?.(pattern) });
      table.set(key, entries);
    }
  }

  /** Returns the tasks that list a file, one of its parent folders, or a glob that matches it. */
  tasksFor(file: string, isFolder = false): Task[] {
    const found: TaskSelection[][] = [];
    for (const ancestor of selfAndAncestors(file)) {
      if (ancestor !== file) found.push(this.plain.get(ancestor) ?? []);
      if (isIgnoredName(path.posix.basename(ancestor))) break;
    }
    for (const [glob, entries] of this.globs) if (this.isMatch(glob, file)) found.push(entries);
    const notIgnored = found.flat().filter(({ ignore }) => !ignore?.ignores(file, isFolder));
    const entries = [...(this.plain.get(file) ?? []), ...notIgnored];
    return entries.flatMap(({ task, selection }) => (selection.excludes(file) ? [] : task));
  }

  /** Whether a glob could select something in a folder. A `node_modules` is too large to watch for a wildcard. */
  hasGlobBelow(folder: string, isRealFolder: boolean): boolean {
    const name = path.posix.basename(folder);
    for (const [glob, entries] of this.globs) {
      if (!glob.mayMatchBelow(folder) || (isIgnoredName(name) && !glob.namesFolder(name))) continue;
      if (entries.some(({ ignore }) => !ignore?.ignores(folder, isRealFolder))) return true;
    }
    return false;
  }
}

/**
 * For watch mode: the files that the tasks of a run have read, or would read if the files existed. Methods take
 * absolute paths, and the indexes hold canonical paths.
 */
export class Watchlist {
  private readonly inputs: WatchIndex;
  private readonly outputs: WatchIndex;
  /** The tasks that edit their inputs in place, like a formatter. */
  private readonly inPlace = new Set<Task>();
  /** The folder and file extension of each source that is listed by name. */
  private readonly sourceKinds = new Set<string>();

  /** The text of the `.gitignore` files that the run has read, which decides what is watched. */
  private readonly ignoreTexts: string[] = [];

  /** @param startedAt When the run started. */
  constructor(
    private readonly tasks: readonly Task[],
    private readonly files: ProjectFiles,
    private readonly startedAt: number,
  ) {
    const { patterns, disk } = files;
    this.inputs = new WatchIndex(files, (glob, file) => glob.selects(file));
    this.outputs = new WatchIndex(files, (glob, file) => glob.covers(file));
    for (const task of tasks) {
      const { target, neededFiles, declared } = task;
      const record = this.recordOf(task);
      const depfile = target?.trait.depfile && withStem(target.trait.depfile, target.stem);
      this.outputs.add(task, selectionOfPaths([target?.path ?? [], depfile ?? []].flat()));
      const outputs = patterns.select(declared?.outputs ?? [], target?.stem);
      this.outputs.add(task, outputs);
      const sourceSelections = [patterns.select(neededFiles), ...(target ? [patterns.sourcesOf(target)] : [])];
      for (const selection of sourceSelections) this.inputs.add(task, selection);
      const inputs = patterns.inputsOf(task) ?? selectionOfPaths([]);
      if (inputs.included.some((pattern) => patterns.isInPlace(pattern, outputs))) this.inPlace.add(task);
      this.inputs.add(task, inputs);
      this.addInstallNotes(task, [...sourceSelections, inputs]);
      // A failed build may not have reported its discovered inputs. They are most likely in the folders of its sources.
      if (target && record?.status === "failed") {
        const folders = patterns
          .plainPaths(target.trait.sources, target.stem)
          .map((source) => path.posix.dirname(source));
        this.inputs.add({ ...task, target: undefined, declared: undefined }, selectionOfPaths(folders));
      }
      for (const entry of record?.discoveredPatterns ?? []) this.inputs.add(task, selectionOf(entry, patterns));
      this.inputs.add(task, selectionOfPaths(record?.discovered.map((stamp) => stamp.path) ?? []));
      for (const pattern of sourceSelections.flatMap(({ included }) => included)) {
        if (typeof pattern !== "string" || this.outputs.tasksFor(disk.canonicalPath(pattern)).length) continue;
        this.sourceKinds.add(kindOf(path.posix.dirname(disk.canonicalPath(pattern)), pattern));
      }
    }
    this.addIgnoreFiles();
  }

  /** The absolute paths of the files and folders to watch in order to cover all inputs. */
  get roots(): string[] {
    const bases = [...this.inputs.globs.keys()].map(({ base }) => base);
    return [...this.inputs.plain.keys(), ...bases].map((root) => this.files.disk.absolute(root));
  }

  /** A string that is equal for two watchlists if they watch the same paths and globs. */
  get signature(): string {
    const globs = [...this.inputs.globs.keys()].map(({ resolvedPattern: filled }) => filled);
    return [...this.inputs.plain.keys(), ...globs, ...this.ignoreTexts].sort().join("\0");
  }

  /** The absolute paths of the recorded inputs that no longer exist. */
  get missing(): string[] {
    const { disk } = this.files;
    disk.clearCache();
    const paths = new Set(this.tasks.flatMap((task) => this.inputStampsOf(task).map((stamp) => stamp.path)));
    return [...paths].filter((file) => !disk.has(file)).map((file) => disk.absolute(file));
  }

  /** Whether a file is an input, or a folder could contain an input. */
  affectsInputs(absolutePath: string, isFolder: boolean): boolean {
    const file = this.files.disk.canonicalPath(absolutePath);
    // The watcher passes `isFolder` also for a path that it has not examined yet, but ignore rules need the truth.
    const isRealFolder =
      isFolder &&
      this.files.patterns.gitIgnore !== undefined &&
      orElse(false, () => fs.lstatSync(absolutePath).isDirectory());
    return this.readersOf(file, isRealFolder).length > 0 || (isFolder && this.inputs.hasGlobBelow(file, isRealFolder));
  }

  /**
   * Whether a file has the extension of a source that is listed by name, and lies in or below that source's folder. A
   * task file that computes its sources by listing folders might pick it up.
   */
  resemblesSource(absolutePath: string, isFolder: boolean): boolean {
    const file = this.files.disk.canonicalPath(absolutePath);
    const folders = [...selfAndAncestors(isFolder ? file : path.posix.dirname(file))];
    if (folders.some((folder) => isIgnoredName(path.posix.basename(folder))) || this.outputs.tasksFor(file).length)
      return false;
    // The project's root holds too many unrelated files, so a source there does not make its subfolders count.
    const nearbyFolders = folders.length > 1 ? folders.filter((folder) => folder !== ".") : folders;
    if (!isFolder) return nearbyFolders.some((folder) => this.sourceKinds.has(kindOf(folder, file)));
    return [...this.sourceKinds].some((kind) => nearbyFolders.some((folder) => kind.startsWith(`${folder}\0`)));
  }

  isOutput(absolutePath: string): boolean {
    return this.outputs.tasksFor(this.files.disk.canonicalPath(absolutePath)).length > 0;
  }

  /** Stamps a file, bypassing the disk's cache. */
  stamp(absolutePath: string): Stamp | undefined {
    const { disk, stamps } = this.files;
    disk.clearCache();
    return stamps.ofInput(disk.canonicalPath(absolutePath), true);
  }

  changedAt(absolutePath: string): number {
    const { disk } = this.files;
    return disk.stat(disk.canonicalPath(absolutePath))?.ctime ?? 0;
  }

  /**
   * For a file that changed during the run: returns `true` if a task missed the change, `false` if the run itself made
   * or read the new content, and `undefined` if the records do not show which.
   */
  missedChange(absolutePath: string, now: Stamp | undefined): boolean | undefined {
    const file = this.files.disk.canonicalPath(absolutePath);
    const producers = this.outputs.tasksFor(file);
    const isTaskOutput = (task: Task) => {
      const old = outputsByPath(this.recordOf(task)).get(file)?.stamp;
      return !this.inPlace.has(task) || (old && now ? stampsMatch(old, now, true) : old === now);
    };
    if (producers.length) return !producers.some(isTaskOutput);
    let missed: false | undefined = false;
    for (const task of this.readersOf(file)) {
      const record = this.recordOf(task);
      const old = this.inputStampsOf(task).find((stamp) => stamp.path === file);
      if (record && (old && now ? stampsMatch(old, now, true) : old === now)) continue;
      if (record && record.at >= this.startedAt) return true;
      missed = undefined;
    }
    return missed;
  }

  private addInstallNotes(task: Task, selections: readonly Selection[]): void {
    const named = selections.flatMap(({ included }) => included).filter((entry) => typeof entry === "string");
    const recorded = this.recordOf(task)?.inputs.map((stamp) => stamp.path) ?? [];
    const paths = [...named.map((file) => this.files.disk.canonicalPath(file)), ...recorded];
    const isOutput = (note: string) => this.outputs.tasksFor(note).includes(task);
    this.inputs.add(task, selectionOfPaths(installNotesFor(paths, { isOutput })));
  }

  /** An edit to a `.gitignore` can add inputs, also if that file is not among the inputs itself. */
  private addIgnoreFiles(): void {
    const { disk, patterns } = this.files;
    const task = this.tasks.find(({ declared }) => declared?.inputsWithGitignore);
    if (!task || !patterns.gitIgnore) return;
    for (const [realPath, text] of [...patterns.gitIgnore.texts]) {
      const file = disk.canonicalPath(realPath);
      // Tools put a `.gitignore` that ignores itself into their caches.
      if (patterns.gitIgnore.ignores(file, false)) continue;
      this.ignoreTexts.push(`${file}\n${text}`);
      if (!this.readersOf(file).length)
        this.inputs.add({ ...task, target: undefined, declared: undefined }, selectionOfPaths([file]));
    }
  }

  private readersOf(file: string, isFolder = false): Task[] {
    const readers = this.inputs.tasksFor(file, isFolder);
    const producers = readers.length ? this.outputs.tasksFor(file) : [];
    return readers.filter((task) => !producers.includes(task) || this.inPlace.has(task));
  }

  private recordOf(task: Task): TaskRecord | undefined {
    return isRecorded(task) ? this.files.store.records.get(this.files.recordKeyOf(task)) : undefined;
  }

  private inputStampsOf(task: Task): Stamp[] {
    const { inputs = [], discovered = [] } = this.recordOf(task) ?? {};
    return [...inputs, ...discovered];
  }
}

function selectionOfPaths(included: readonly string[]): Selection {
  return { included, excludes: () => false };
}

function kindOf(folder: string, file: string): string {
  return `${folder}\0${path.extname(file)}`;
}

/** Yields a path and then each of its parent folders. */
function* selfAndAncestors(file: string): Generator<string> {
  for (let current = file; ; current = path.posix.dirname(current)) {
    if (current === file || current === "/" || isWithin(file, current)) yield current;
    if (current === path.posix.dirname(current)) return;
  }
}

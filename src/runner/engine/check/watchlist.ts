import { path } from "../../../support/system/node.js";
import { isIgnoredName } from "../files/disk.js";
import type { Glob } from "../files/globs.js";
import { isWithin, withStem } from "../files/paths.js";
import type { Selection } from "../files/patterns.js";
import { type Stamp, stampsMatch } from "../files/stamps.js";
import { isRecorded, type Task } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";
import { outputsByPath, type TaskRecord } from "../state/record.js";
import { recordKeyOf } from "./upstream.js";

/** A task, and one of its lists of paths. */
interface TaskSelection {
  readonly task: Task;
  readonly selection: Selection;
}

/** Lists of paths, by what they stand for. */
class WatchIndex {
  readonly plain = new Map<string, TaskSelection[]>();
  readonly globs = new Map<Glob, TaskSelection[]>();

  constructor(private readonly files: ProjectFiles) {}

  add(task: Task, selection: Selection): void {
    for (const one of selection.included) {
      const key = typeof one === "string" ? this.files.disk.canonicalPath(one) : one;
      const table: Map<string | Glob, TaskSelection[]> = typeof one === "string" ? this.plain : this.globs;
      const entries = table.get(key) ?? [];
      entries.push({ task, selection });
      table.set(key, entries);
    }
  }

  /** The tasks that name a file, or a folder or a glob that stands for it. */
  tasksFor(file: string): Task[] {
    const found: TaskSelection[][] = [];
    for (const above of selfAndAncestors(file)) {
      found.push(this.plain.get(above) ?? []);
      if (isIgnoredName(path.posix.basename(above))) break;
    }
    for (const [glob, entries] of this.globs) if (glob.covers(file)) found.push(entries);
    return found.flat().flatMap(({ task, selection }) => (selection.excludes(file) ? [] : task));
  }
}

/** The files that the tasks of a run have read, or would read if they came to be. Paths are as records spell them. */
export class Watchlist {
  private readonly inputs: WatchIndex;
  private readonly outputs: WatchIndex;
  /** The tasks that work on their inputs in place, as a formatter does. */
  private readonly inPlace = new Set<Task>();
  /** The folder and ending of each source that is named outright. */
  private readonly sourceKinds = new Set<string>();

  /** @param startedAt When the run began. */
  constructor(
    private readonly tasks: readonly Task[],
    private readonly files: ProjectFiles,
    private readonly startedAt: number,
  ) {
    const { patterns, disk } = files;
    [this.inputs, this.outputs] = [new WatchIndex(files), new WatchIndex(files)];
    for (const task of tasks) {
      const { target, neededFiles: needed, declared } = task;
      const record = this.recordOf(task);
      const depfile = target?.trait.depfile && withStem(target.trait.depfile, target.stem);
      this.outputs.add(task, selectionOfPaths([target?.path ?? [], depfile ?? []].flat()));
      const outputs = patterns.select(declared?.outputs ?? [], target?.stem);
      this.outputs.add(task, outputs);
      const named = [patterns.select(needed), ...(target ? [patterns.sourcesOf(target)] : [])];
      for (const selection of named) this.inputs.add(task, selection);
      const inputs = patterns.select(declared?.inputs ?? [], target?.stem);
      if (inputs.included.some((one) => patterns.isInPlace(one, outputs))) this.inPlace.add(task);
      this.inputs.add(task, inputs);
      // A build that failed may not have said which files it found. They most likely lie beside its sources.
      if (target && record?.status === "failed") {
        const folders = patterns
          .plainPaths(target.trait.sources, target.stem)
          .map((source) => path.posix.dirname(source));
        this.inputs.add({ ...task, target: undefined, declared: undefined }, selectionOfPaths(folders));
      }
      this.inputs.add(task, patterns.select(record?.discoveredPatterns ?? []));
      this.inputs.add(task, selectionOfPaths(record?.discovered.map((stamp) => stamp.path) ?? []));
      for (const one of named.flatMap(({ included: wanted }) => wanted)) {
        if (typeof one !== "string" || this.outputs.tasksFor(disk.canonicalPath(one)).length) continue;
        this.sourceKinds.add(kindOf(path.posix.dirname(disk.canonicalPath(one)), one));
      }
    }
  }

  /** The files and folders that hold all inputs, as absolute paths. */
  get roots(): string[] {
    const bases = [...this.inputs.globs.keys()].map(({ base }) => base);
    return [...this.inputs.plain.keys(), ...bases].map((root) => this.files.disk.absolute(root));
  }

  /** Differs from another list's if they stand for other files. */
  get signature(): string {
    const globs = [...this.inputs.globs.keys()].map(({ resolvedPattern: filled }) => filled);
    return [...this.inputs.plain.keys(), ...globs].sort().join("\0");
  }

  /** The inputs on record that are not there. */
  get missing(): string[] {
    const { disk } = this.files;
    disk.clearCache();
    const paths = new Set(this.tasks.flatMap((task) => this.inputStampsOf(task).map((stamp) => stamp.path)));
    return [...paths].filter((file) => !disk.has(file)).map((file) => disk.absolute(file));
  }

  /** Whether a file is an input, or a folder could hold one. */
  affectsInputs(full: string, isFolder: boolean): boolean {
    const file = this.files.disk.canonicalPath(full);
    if (this.readersOf(file).length) return true;
    if (!isFolder || isIgnoredName(path.basename(full))) return false;
    return [...this.inputs.globs.keys()].some((glob) => glob.mayMatchBelow(file));
  }

  /** Whether a file is like a source that is named outright, so that code which lists files may name it too. */
  resemblesSource(full: string, isFolder: boolean): boolean {
    const file = this.files.disk.canonicalPath(full);
    const folders = [...selfAndAncestors(isFolder ? file : path.posix.dirname(file))];
    if (folders.some((folder) => isIgnoredName(path.posix.basename(folder))) || this.outputs.tasksFor(file).length)
      return false;
    // The top folder holds too much else for all below it to count.
    const near = folders.length > 1 ? folders.filter((folder) => folder !== ".") : folders;
    if (!isFolder) return near.some((folder) => this.sourceKinds.has(kindOf(folder, file)));
    return [...this.sourceKinds].some((kind) => near.some((folder) => kind.startsWith(`${folder}\0`)));
  }

  isOutput(full: string): boolean {
    return this.outputs.tasksFor(this.files.disk.canonicalPath(full)).length > 0;
  }

  /** A stamp of a file as it is now. */
  stamp(full: string): Stamp | undefined {
    const { disk, stamps } = this.files;
    disk.clearCache();
    return stamps.ofInput(disk.canonicalPath(full), true);
  }

  changedAt(full: string): number {
    const { disk } = this.files;
    return disk.stat(disk.canonicalPath(full))?.ctime ?? 0;
  }

  /**
   * For a file that changed while the run went on: whether it came too late for a task, or was made or seen by the run.
   * The answer is `undefined` where no record tells.
   */
  missedChange(full: string, now: Stamp | undefined): boolean | undefined {
    const file = this.files.disk.canonicalPath(full);
    const makers = this.outputs.tasksFor(file);
    const isTaskOutput = (task: Task) => {
      const old = outputsByPath(this.recordOf(task)).get(file)?.stamp;
      return !this.inPlace.has(task) || (old && now ? stampsMatch(old, now, true) : old === now);
    };
    if (makers.length) return !makers.some(isTaskOutput);
    let verdict: false | undefined = false;
    for (const task of this.readersOf(file)) {
      const record = this.recordOf(task);
      const old = this.inputStampsOf(task).find((stamp) => stamp.path === file);
      if (record && (old && now ? stampsMatch(old, now, true) : old === now)) continue;
      if (record && record.at >= this.startedAt) return true;
      verdict = undefined;
    }
    return verdict;
  }

  private readersOf(file: string): Task[] {
    const readers = this.inputs.tasksFor(file);
    const makers = readers.length ? this.outputs.tasksFor(file) : [];
    return readers.filter((task) => !makers.includes(task) || this.inPlace.has(task));
  }

  private recordOf(task: Task): TaskRecord | undefined {
    return isRecorded(task) ? this.files.store.records.get(recordKeyOf(task, this.files)) : undefined;
  }

  private inputStampsOf(task: Task): Stamp[] {
    const { inputs = [], discovered: used = [] } = this.recordOf(task) ?? {};
    return [...inputs, ...used];
  }
}

function selectionOfPaths(wanted: readonly string[]): Selection {
  return { included: wanted, excludes: () => false };
}

function kindOf(folder: string, file: string): string {
  return `${folder}\0${path.extname(file)}`;
}

/** A path, and each folder that it lies in. */
function* selfAndAncestors(file: string): Generator<string> {
  for (let at = file; ; at = path.posix.dirname(at)) {
    if (at === file || at === "/" || isWithin(file, at)) yield at;
    if (at === path.posix.dirname(at)) return;
  }
}

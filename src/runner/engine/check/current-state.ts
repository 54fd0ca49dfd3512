import { CommandError } from "../../../core/errors/index.js";
import { fs, orElse } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import { parseDepfile, resolveListedName, variablesIn } from "../files/depfile.js";
import { selectionOf } from "../files/discovered.js";
import { installNotesFor } from "../files/install-notes.js";
import { fromFolder, isWithin, withStem } from "../files/paths.js";
import type { Selection } from "../files/patterns.js";
import type { Stamp } from "../files/stamps.js";
import type { Task } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";
import { type Fingerprint, outputsByPath, type TaskRecord } from "../state/record.js";
import type { Upstream } from "./upstream.js";

const NONE: readonly never[] = [];

/**
 * The current state of a task's files and fingerprint. The constructor stamps the inputs. Outputs are stamped on
 * demand.
 */
export class CurrentState {
  /** The canonical paths of the task's target and depfile. */
  readonly target: string | undefined;
  readonly depfile: string | undefined;
  /** The paths and globs in the task's `@outputs`. */
  readonly outputs: Selection | undefined;
  /** The paths in `outputs`, with a glob replaced by the folder that it starts from. */
  readonly outputRoots: readonly string[];
  readonly inputs: Stamp[];
  /** The inputs discovered in the last build that still exist, and new files that match the discovered patterns. */
  readonly discovered: readonly Stamp[];
  /** Files that match both the task's inputs and its outputs, and are not in its record yet. */
  readonly newInPlaceFiles: string[] = [];
  /** The first source that is listed by name, does not exist and is not the target of a prerequisite. */
  readonly missingSource: string | undefined;
  private readonly sourceSelection: Selection;
  private readonly neededSelection: Selection | undefined;
  private readonly inputSelection: Selection | undefined;
  private readonly comparedByContent: ReadonlySet<string> | undefined;

  /** @param key The key of the task's record, which for a target is its canonical path. */
  constructor(
    readonly task: Task,
    key: string,
    readonly files: ProjectFiles,
    readonly record: TaskRecord | undefined,
    readonly upstream: Upstream<Task>,
    readonly fingerprint: Fingerprint,
  ) {
    const { disk, patterns } = files;
    const { target, neededFiles, declared } = task;
    const stem = target?.stem;
    const depfile = target?.trait.depfile;
    this.target = target && key;
    this.depfile = depfile && disk.canonicalPath(withStem(depfile, stem));
    this.outputs = declared?.outputs.length ? patterns.select(declared.outputs, stem) : undefined;
    this.outputRoots = this.outputs?.included.map((entry) => patterns.rootOf(entry)) ?? NONE;
    this.sourceSelection = target ? patterns.sourcesOf(target) : patterns.select(NONE);
    this.neededSelection = neededFiles.length ? patterns.select(neededFiles) : undefined;
    const inputSelection = patterns.inputsOf(task);
    this.inputSelection = inputSelection;

    // Most targets of a large build have one source, which is an existing file. It needs no listing and no warning.
    const only = target?.plainSources?.length === 1 ? disk.canonicalPath(target.plainSources[0] as string) : undefined;
    const isOneFile = only !== undefined && disk.stat(only)?.kind === "file";
    let hasGlobs = false;
    for (const pattern of isOneFile ? NONE : this.sourceSelection.included) {
      if (typeof pattern !== "string") hasGlobs = true;
      else if (!disk.exists(disk.canonicalPath(pattern)) && !this.isPrerequisiteTarget(pattern))
        this.missingSource ??= pattern;
    }
    if ((hasGlobs || inputSelection) && !upstream.pendingReason && this.missingSource === undefined) {
      for (const selection of [this.sourceSelection, inputSelection])
        if (selection) files.warnOfUnmatched(selection, (path) => this.isPrerequisiteTarget(path));
    }
    const sources = isOneFile ? [only] : this.listInputs(this.sourceSelection, false);
    const needed = this.neededSelection ? this.listInputs(this.neededSelection, false) : NONE;
    const declaredInputs = inputSelection ? this.listInputs(inputSelection, true) : NONE;
    const hasOtherInputs = needed.length || declaredInputs.length || upstream.files.length || upstream.outputs.length;
    const all = hasOtherInputs ? sources.concat(needed, declaredInputs, upstream.files, upstream.outputs) : sources;
    const notes = installNotesFor(all, this);
    if (target && (declaredInputs.length || upstream.outputs.length || notes.length))
      this.comparedByContent = new Set([...declaredInputs, ...upstream.outputs, ...notes]);
    this.inputs = this.stampInputs(notes.length ? all.concat(notes) : all, record?.inputs);
    this.discovered =
      record?.discovered.length || record?.discoveredPatterns.length
        ? this.stampDiscovered(record.discovered.map(pathOf), record.discoveredPatterns)
        : NONE;
  }

  /** The `sources` that the task's body receives. */
  get sources(): string[] {
    const { disk, patterns } = this.files;
    const isNamed = (path: string) => this.sourceSelection.included.includes(path);
    return patterns
      .expand(this.sourceSelection, true)
      .filter((path) => !this.isOutput(disk.canonicalPath(path)) || isNamed(path));
  }

  /** The paths that the task names as sources, needed files or inputs. A glob gives the folder that it starts from. */
  get inputRoots(): string[] {
    return this.ownSelections.flatMap(({ included }) => included.map((entry) => this.files.patterns.rootOf(entry)));
  }

  /** Lists those paths again. Unlike `inputs`, the list leaves out what the prerequisites contribute. */
  listOwnInputs(): string[] {
    const paths = this.ownSelections.flatMap((selection) =>
      this.listInputs(selection, selection === this.inputSelection),
    );
    return paths.filter((path) => !this.isOutput(path));
  }

  byContent(file: string): boolean {
    const { target } = this.task;
    return !target || target.trait.by === "content" || this.comparedByContent?.has(file) === true;
  }

  /** Whether a path is in the task's target, is its depfile or matches its `@outputs`. The file need not exist. */
  isOutput(file: string): boolean {
    return this.inTarget(file) || file === this.depfile || this.inOutputs(file);
  }

  inTarget(file: string): boolean {
    return this.target !== undefined && isWithin(file, this.target);
  }

  inOutputs(file: string): boolean {
    const { outputs } = this;
    if (!outputs) return false;
    for (const root of this.outputRoots)
      if (isWithin(file, root) || root === "." || root === "/") return this.files.patterns.selects(outputs, file);
    return false;
  }

  /** Whether a file belongs to an input that the task edits in place. */
  isInPlace(file: string): boolean {
    const { inputSelection, outputs } = this;
    const { patterns } = this.files;
    if (!inputSelection || !outputs) return false;
    return inputSelection.included.some(
      (pattern) => patterns.covers(pattern, file) && patterns.isInPlace(pattern, outputs),
    );
  }

  exists(file: string): boolean {
    return this.files.disk.has(file);
  }

  stampOutput(file: string, expected?: Stamp): Stamp | undefined {
    return this.files.stamps.ofOutput(file, this.inOutputs(file), expected);
  }

  /** The first path that `@outputs` lists by name and that does not exist. */
  get missingOutput(): string | undefined {
    return this.outputs?.included.filter((pattern) => typeof pattern === "string").find((file) => !this.exists(file));
  }

  /** Whether a record shows a run that has made nothing, and was allowed to. */
  hasNoOutputs(record: TaskRecord | undefined): boolean {
    return this.task.declared?.mayMakeNothing === true && record?.outputs.length === 0;
  }

  /** Returns what the task's depfile lists, or `undefined` if there is no depfile to read. */
  readDepfile(): { readonly paths: string[]; readonly variables: string[] } | undefined {
    const { depfile, files } = this;
    const folder = this.task.target?.trait.folder;
    const text = depfile && orElse(undefined, () => fs.readFileSync(files.disk.locate(depfile), "utf8"));
    if (depfile === undefined || text === undefined) return undefined;
    const listed = parseDepfile(text, (name) => files.disk.exists(fromFolder(name, folder)));
    if (!listed) throw new CommandError(`its depfile ${echoPath(depfile)} holds a line that is no rule of Make's`);
    return {
      paths: listed.map((name) => resolveListedName(fromFolder(name, folder), files.disk)),
      variables: variablesIn(text),
    };
  }

  /** Stamps discovered inputs, leaving out files that are already among `inputs`. */
  stampDiscovered(paths: readonly string[], discoveredPatterns: readonly string[]): readonly Stamp[] {
    if (!paths.length && !discoveredPatterns.length) return NONE;
    const { patterns } = this.files;
    const declared = new Set(this.inputs.map(pathOf));
    const all = [
      ...paths,
      ...discoveredPatterns
        .map((entry) => selectionOf(entry, patterns))
        .flatMap((selection) => this.listInputs(selection, selection.isInputs === true)),
    ];
    return this.stampInputs(
      all.filter((path) => !declared.has(path)),
      this.record?.discovered,
    );
  }

  private get ownSelections(): Selection[] {
    return [this.sourceSelection, this.neededSelection ?? [], this.inputSelection ?? []].flat();
  }

  /** Lists the files of a selection, and its links to folders, since it counts where those point. */
  private listInputs(selection: Selection, withEmptyFolders: boolean): string[] {
    return this.files.patterns.files(
      selection,
      (folder, isLink) => !this.isOutput(folder) && (isLink || (withEmptyFolders && !this.mayReceiveOutputs(folder))),
    );
  }

  /** Such a folder is empty only until the task has run, which must not make the task stale. */
  private mayReceiveOutputs(folder: string): boolean {
    return [this.target ?? [], this.depfile ?? [], this.outputs?.included ?? []]
      .flat()
      .some((output) =>
        typeof output === "string"
          ? isWithin(this.files.disk.canonicalPath(output), folder)
          : output.mayMatchBelow(folder),
      );
  }

  /** @param recorded The stamps of the same list in the last build, which most files probably still have. */
  private stampInputs(paths: readonly string[], recorded: readonly Stamp[] = NONE): Stamp[] {
    const stamps: Stamp[] = [];
    for (const path of paths.length > 1 ? new Set(paths) : paths) {
      if (!this.isOutput(path)) {
        const stamp = this.files.stamps.ofInput(path, this.byContent(path), recorded[stamps.length]);
        if (stamp) stamps.push(stamp);
      } else if (this.inOutputs(path) && this.exists(path) && !outputsByPath(this.record).has(path)) {
        this.newInPlaceFiles.push(path);
      }
    }
    return stamps;
  }

  /** A missing source is not an error if it is a prerequisite's target. The task is then always stale instead. */
  private isPrerequisiteTarget(path: string): boolean {
    const { disk } = this.files;
    return this.upstream.targets.some(
      ({ target }) => disk.canonicalPath(target?.path ?? "") === disk.canonicalPath(path),
    );
  }
}

export function pathOf({ path }: Stamp): string {
  return path;
}

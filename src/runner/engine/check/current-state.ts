import { CommandError } from "../../../core/errors/index.js";
import { fs, orElse } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import { parseDepfile } from "../files/depfile.js";
import { isWithin, withStem } from "../files/paths.js";
import type { Selection } from "../files/patterns.js";
import type { Stamp } from "../files/stamps.js";
import type { Task } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";
import { type Fingerprint, outputsByPath, type TaskRecord } from "../state/record.js";
import type { Upstream } from "./upstream.js";

const NONE: readonly never[] = [];

/** What a task would see if it ran now. Its inputs are stamped when this is made, and its outputs when asked for. */
export class CurrentState {
  /** Its target and its depfile, as records spell them. */
  readonly target: string | undefined;
  readonly depfile: string | undefined;
  /** What its `@outputs` name. */
  readonly outputs: Selection | undefined;
  readonly inputs: Stamp[];
  /** Those of the files that it read last time that are still there, and what is new beside them. */
  readonly discovered: readonly Stamp[];
  /** Files that both its inputs and its outputs name, and that it has not met yet. */
  readonly newInPlaceFiles: string[] = [];
  /** A file that it names outright, and that is not there. */
  readonly missingSource: string | undefined;
  private readonly sourceSelection: Selection;
  private readonly inputList: Selection | undefined;
  private readonly comparedByContent: ReadonlySet<string> | undefined;

  constructor(
    readonly task: Task,
    readonly files: ProjectFiles,
    private readonly record: TaskRecord | undefined,
    readonly upstream: Upstream<Task>,
    readonly fingerprint: Fingerprint,
  ) {
    const { disk, patterns } = files;
    const { target, neededFiles: needed, declared } = task;
    const stem = target?.stem;
    const depfile = target?.trait.depfile;
    this.target = target && disk.canonicalPath(target.path);
    this.depfile = depfile && disk.canonicalPath(withStem(depfile, stem));
    this.outputs = declared?.outputs.length ? patterns.select(declared.outputs, stem) : undefined;
    this.sourceSelection = target ? patterns.sourcesOf(target) : patterns.select(NONE);
    const inputList = declared?.inputs && patterns.select(declared.inputs, stem);
    this.inputList = inputList;

    let hasGlobs = false;
    for (const one of this.sourceSelection.included) {
      if (typeof one !== "string") hasGlobs = true;
      else if (!disk.exists(disk.canonicalPath(one)) && !this.isPrerequisiteTarget(one)) this.missingSource ??= one;
    }
    if ((hasGlobs || inputList) && !upstream.pendingReason && this.missingSource === undefined) {
      for (const list of [this.sourceSelection, inputList])
        if (list) files.warnOfUnmatched(list, (path) => this.isPrerequisiteTarget(path));
    }
    const sources = patterns.files(this.sourceSelection);
    const others = needed.length ? patterns.files(patterns.select(needed)) : NONE;
    const named = inputList ? patterns.files(inputList) : NONE;
    if (target && (named.length || upstream.outputs.length))
      this.comparedByContent = new Set([...named, ...upstream.outputs]);
    const more = others.length || named.length || upstream.files.length || upstream.outputs.length;
    const all = more ? sources.concat(others, named, upstream.files, upstream.outputs) : sources;
    this.inputs = this.stampInputs(all, record?.inputs);
    this.discovered =
      record?.discovered.length || record?.discoveredPatterns.length
        ? this.stampDiscovered(record.discovered.map(pathOf), record.discoveredPatterns)
        : NONE;
  }

  /** What its body is told. */
  get sources(): string[] {
    const { disk, patterns } = this.files;
    const isNamed = (path: string) => this.sourceSelection.included.includes(path);
    return patterns
      .expand(this.sourceSelection, true)
      .filter((path) => !this.isOutput(disk.canonicalPath(path)) || isNamed(path));
  }

  byContent(file: string): boolean {
    const { target } = this.task;
    return !target || target.trait.by === "content" || this.comparedByContent?.has(file) === true;
  }

  /** Whether a file is one of its outputs, by their names. */
  isOutput(file: string): boolean {
    return this.inTarget(file) || file === this.depfile || this.inOutputs(file);
  }

  inTarget(file: string): boolean {
    return this.target !== undefined && isWithin(file, this.target);
  }

  inOutputs(file: string): boolean {
    return this.outputs !== undefined && this.files.patterns.selects(this.outputs, file);
  }

  /** Whether a file lies where the task works on its inputs in place. */
  isInPlace(file: string): boolean {
    const { inputList, outputs } = this;
    const { patterns } = this.files;
    if (!inputList || !outputs) return false;
    return inputList.included.some((one) => patterns.covers(one, file) && patterns.isInPlace(one, outputs));
  }

  exists(file: string): boolean {
    return this.files.disk.has(file);
  }

  stampOutput(file: string, likely?: Stamp): Stamp | undefined {
    return this.files.stamps.ofOutput(file, this.inOutputs(file), likely);
  }

  /** An output that it names outright, and that is not there. */
  get missingOutput(): string | undefined {
    return this.outputs?.included.filter((one) => typeof one === "string").find((file) => !this.exists(file));
  }

  /** What its depfile lists. */
  readDepfile(): string[] | undefined {
    const { depfile, files } = this;
    const text = depfile && orElse(undefined, () => fs.readFileSync(files.disk.locate(depfile), "utf8"));
    if (depfile === undefined || text === undefined) return undefined;
    const listed = parseDepfile(text);
    if (!listed) throw new CommandError(`its depfile ${echoPath(depfile)} holds a line that is no rule of Make's`);
    return listed.map((file) => files.disk.canonicalPath(file));
  }

  /** Stamps files that it was found to read, apart from those that it declares. */
  stampDiscovered(paths: readonly string[], watched: readonly string[]): readonly Stamp[] {
    if (!paths.length && !watched.length) return NONE;
    const { patterns } = this.files;
    const declared = new Set(this.inputs.map(pathOf));
    const all = [...paths, ...watched.flatMap((pattern) => patterns.files(patterns.select([pattern])))];
    return this.stampInputs(
      all.filter((path) => !declared.has(path)),
      this.record?.discovered,
    );
  }

  /** @param recorded What the list was last time. */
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

  /** A prerequisite that does not make its target is no error: what needs it is then always stale. */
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

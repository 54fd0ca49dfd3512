import { type DeclaredFiles, type Glob, mayOverlap, type ProjectFiles, type Selection } from "../../engine/index.js";
import { canRunBare, type TaskRequest } from "./request.js";

/** The part of the catalog that `Producers` uses. */
interface TargetCatalog {
  readonly files: ProjectFiles;
  readonly targets: ReadonlyMap<string, unknown>;
  readonly rules: { readonly isEmpty: boolean };
  requestFor(name: string): TaskRequest | undefined;
}

interface Producer {
  /** The outputs that the task makes. */
  readonly outputs: Selection;
  /** The outputs that it also names as inputs, as a formatter does. It is never run for an input that overlaps these. */
  readonly edited: readonly (string | Glob)[];
  request(): TaskRequest;
}

/** Finds the tasks that have to run before a path, a folder or a glob can be read. */
export class Producers {
  private readonly declarations: [declared: DeclaredFiles, request: () => TaskRequest][] = [];
  private readonly all: Producer[] = [];
  /** Caches the outputs that each glob or folder overlaps. Thousands of a rule's targets may have the same glob. */
  private readonly overlapCache = new Map<
    string | Glob,
    readonly (readonly [output: string | Glob, () => TaskRequest])[]
  >();

  constructor(private readonly catalog: TargetCatalog) {}

  add(declared: DeclaredFiles | undefined, request: () => TaskRequest): void {
    if (declared?.outputs.length) this.declarations.unshift([declared, request]);
  }

  async open(): Promise<void> {
    const { patterns } = this.catalog.files;
    if (patterns.needsLoading(this.declarations.flatMap(([{ outputs }]) => outputs))) await patterns.load();
    for (const [{ inputs = [], outputs: paths }, request] of this.declarations) {
      const outputs = patterns.select(paths);
      const edited = outputs.included.filter((output) => inputs.some((input) => this.namesSamePath(input, output)));
      const included = outputs.included.filter((output) => !edited.includes(output));
      this.all.push({ outputs: { ...outputs, included }, edited, request });
    }
  }

  /** Returns the tasks whose `@outputs` name a path or a folder above it, or whose target is such a folder. */
  covering(path: string): TaskRequest[] {
    return this.declaring(path).filter(canRunBare);
  }

  /** Like `covering`, but includes the tasks that cannot run without arguments. */
  declaring(path: string): TaskRequest[] {
    const { files, targets } = this.catalog;
    const found: TaskRequest[] = [];
    if (!targets.size && !this.all.length) return found;
    for (let end = targets.size ? path.lastIndexOf("/") : 0; end > 0; end = path.lastIndexOf("/", end - 1)) {
      if (targets.has(path.slice(0, end))) found.push(this.catalog.requestFor(path.slice(0, end)) as TaskRequest);
    }
    const coversPath = (entry: string | Glob) => files.patterns.covers(entry, path);
    for (const { outputs, edited, request } of this.all) {
      if (outputs.included.some(coversPath) && !outputs.excludes(path) && !edited.some(coversPath))
        found.push(request());
    }
    return found;
  }

  /**
   * Returns the tasks that make the files of a selection. Each request is marked as inferred unless the selection
   * matches its target directly.
   */
  forSelection(selection: Selection, ownId: string): TaskRequest[] {
    const { catalog } = this;
    const { disk, patterns } = catalog.files;
    const requests: TaskRequest[] = [];
    const add = (request: TaskRequest | undefined, isInferred: boolean) => {
      if (request && (request.id !== ownId || !isInferred)) requests.push(Object.assign(request, { isInferred }));
    };
    for (const entry of selection.included) {
      if (typeof entry === "string") {
        const path = disk.canonicalPath(entry);
        const exact = catalog.requestFor(path);
        if (exact) {
          add(exact, false);
          continue;
        }
        for (const request of this.covering(path)) add(request, true);
        if (disk.stat(path)?.kind === "file") continue;
      }
      const ignore = selection.ignoreRulesOf?.(entry);
      for (const [output, request] of this.overlappedBy(entry)) {
        const isExcluded =
          selection.excludes(typeof output === "string" ? output : output.base) ||
          (ignore && patterns.ignoresAllOf(ignore, output));
        const found = isExcluded ? undefined : request();
        if (found && canRunBare(found)) add(found, true);
      }
      const isListed =
        typeof entry !== "string" || (!catalog.rules.isEmpty && disk.isFolder(disk.canonicalPath(entry)));
      for (const file of isListed ? patterns.files({ ...selection, included: [entry] }) : []) {
        const request = catalog.requestFor(file);
        if (request?.id !== ownId) add(request, typeof entry === "string" || !entry.matches(file, true));
      }
    }
    return requests;
  }

  /** Whether an input is written as an output is, or is a glob that starts at that output, like `src/*.ts` at `src`. */
  private namesSamePath(input: string, output: string | Glob): boolean {
    const { disk, patterns } = this.catalog.files;
    const path = disk.canonicalPath(input);
    const outputPath = disk.canonicalPath(typeof output === "string" ? output : output.text);
    const prefix = outputPath === "." ? "" : `${outputPath}/`;
    if (path === outputPath) return true;
    if (input[0] === "!" || !path.startsWith(prefix)) return false;
    return patterns.isGlob(prefix + path.slice(prefix.length).split("/")[0]) && typeof output === "string";
  }

  private overlappedBy(input: string | Glob) {
    const known = this.overlapCache.get(input);
    if (known) return known;
    const { catalog } = this;
    const { disk } = catalog.files;
    const found: (readonly [string | Glob, () => TaskRequest])[] = [];
    for (const target of catalog.targets.keys()) {
      // Otherwise a glob over the whole project would treat every missing target, such as an executable, as a folder.
      const isMissingTarget =
        typeof input !== "string" && input.resolvedPattern.startsWith("*") && !disk.exists(target);
      const isMatch = typeof input !== "string" && input.matches(target);
      if (!isMissingTarget && !isMatch && mayOverlap(input, target, disk)) {
        found.push([target, () => catalog.requestFor(target) as TaskRequest]);
      }
    }
    const toCanonical = (entry: string | Glob) => (typeof entry === "string" ? disk.canonicalPath(entry) : entry);
    for (const { outputs, edited, request } of this.all) {
      if (edited.some((entry) => mayOverlap(input, toCanonical(entry), disk))) continue;
      for (const output of outputs.included.map(toCanonical)) {
        const isOutside = typeof input === "string" && outputs.excludes(disk.canonicalPath(input));
        if (!isOutside && mayOverlap(input, output, disk)) found.push([output, request]);
      }
    }
    this.overlapCache.set(input, found);
    return found;
  }
}

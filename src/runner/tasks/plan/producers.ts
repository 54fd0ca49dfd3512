import { type DeclaredFiles, type Glob, mayOverlap, type ProjectFiles, type Selection } from "../../engine/index.js";
import { canRunBare, type TaskRequest } from "./request.js";

/** What the catalog knows of targets. */
interface TargetCatalog {
  readonly files: ProjectFiles;
  readonly targets: ReadonlyMap<string, unknown>;
  readonly rules: { readonly isEmpty: boolean };
  requestFor(name: string): TaskRequest | undefined;
}

interface Producer {
  readonly outputs: Selection;
  request(): TaskRequest;
}

/** Finds the tasks that have to run before a path, a folder or a glob can be read. */
export class Producers {
  private readonly declarations: [outputs: readonly string[], request: () => TaskRequest][] = [];
  private readonly all: Producer[] = [];
  /** What each glob or folder reaches into. A rule's thousands of targets may share one. */
  private readonly reached = new Map<string | Glob, readonly (readonly [output: string | Glob, () => TaskRequest])[]>();

  constructor(private readonly catalog: TargetCatalog) {}

  add(declared: DeclaredFiles | undefined, request: () => TaskRequest): void {
    if (declared?.outputs.length) this.declarations.unshift([declared.outputs, request]);
  }

  async open(): Promise<void> {
    const { patterns } = this.catalog.files;
    if (patterns.needsLoading(this.declarations.flatMap(([outputs]) => outputs))) await patterns.load();
    for (const [outputs, request] of this.declarations) this.all.push({ outputs: patterns.select(outputs), request });
  }

  /** The tasks whose `@outputs` name a path or a folder above it, or whose target is such a folder. */
  around(path: string): TaskRequest[] {
    const { files, targets } = this.catalog;
    const found: TaskRequest[] = [];
    if (!targets.size && !this.all.length) return found;
    for (let end = targets.size ? path.lastIndexOf("/") : 0; end > 0; end = path.lastIndexOf("/", end - 1)) {
      if (targets.has(path.slice(0, end))) found.push(this.catalog.requestFor(path.slice(0, end)) as TaskRequest);
    }
    for (const { outputs, request } of this.all) {
      if (outputs.included.some((one) => files.patterns.covers(one, path)) && !outputs.excludes(path))
        found.push(request());
    }
    return found.filter(canRunBare);
  }

  /** The tasks that make what a selection stands for. All but the targets that it matches outright are guesses. */
  of(selection: Selection, self: string): TaskRequest[] {
    const { catalog } = this;
    const { disk, patterns } = catalog.files;
    const requests: TaskRequest[] = [];
    const add = (request: TaskRequest | undefined, soft: boolean) => {
      if (request && (request.id !== self || !soft)) requests.push(Object.assign(request, { soft }));
    };
    for (const one of selection.included) {
      if (typeof one === "string") {
        const path = disk.canonicalPath(one);
        const exact = catalog.requestFor(path);
        if (exact) {
          add(exact, false);
          continue;
        }
        for (const request of this.around(path)) add(request, true);
        if (disk.stat(path)?.kind === "file") continue;
      }
      for (const [output, request] of this.reachedBy(one)) {
        const isExcluded = selection.excludes(typeof output === "string" ? output : output.base);
        const found = isExcluded ? undefined : request();
        if (found && canRunBare(found)) add(found, true);
      }
      const isListed = typeof one !== "string" || (!catalog.rules.isEmpty && disk.isFolder(disk.canonicalPath(one)));
      for (const file of isListed ? patterns.files({ ...selection, included: [one] }) : []) {
        const request = catalog.requestFor(file);
        if (request?.id !== self) add(request, typeof one === "string" || !one.matches(file, true));
      }
    }
    return requests;
  }

  private reachedBy(input: string | Glob) {
    const known = this.reached.get(input);
    if (known) return known;
    const { catalog } = this;
    const { disk } = catalog.files;
    const found: (readonly [string | Glob, () => TaskRequest])[] = [];
    for (const target of catalog.targets.keys()) {
      // A glob over the whole project would take every missing program for a folder.
      const isGuess = typeof input !== "string" && input.resolvedPattern.startsWith("*") && !disk.exists(target);
      const isMatch = typeof input !== "string" && input.matches(target);
      if (!isGuess && !isMatch && mayOverlap(input, target, disk)) {
        found.push([target, () => catalog.requestFor(target) as TaskRequest]);
      }
    }
    for (const { outputs, request } of this.all) {
      for (const one of outputs.included) {
        const output = typeof one === "string" ? disk.canonicalPath(one) : one;
        const isOutside = typeof input === "string" && outputs.excludes(disk.canonicalPath(input));
        if (!isOutside && mayOverlap(input, output, disk)) found.push([output, request]);
      }
    }
    this.reached.set(input, found);
    return found;
  }
}

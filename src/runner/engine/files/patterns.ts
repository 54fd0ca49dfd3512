import { path as system } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import type { Target } from "../graph/graph.js";
import type { Disk } from "./disk.js";
import type { Glob } from "./globs.js";
import { isWithin, looksLikeGlob, normalize, withSlashes, withStem } from "./paths.js";

/** What the tasks of a project add to what is on the disk. */
export interface KnownTargets {
  /** The `@file` targets, which a glob matches even while they do not exist. */
  readonly declared: ReadonlyMap<string, unknown>;
  /** Whether a rule built a file from a source that has gone since. */
  isOrphan(file: string): boolean;
}

/** A list of paths and globs as a task declares it, with `!` in front of those that exclude. */
export interface Selection {
  /** A plain path is spelled as the task's code is shown it. */
  readonly included: readonly (string | Glob)[];
  excludes(file: string): boolean;
}

const EXCLUDES_NOTHING = () => false;

/** Turns lists of paths and globs into files. */
export class Patterns {
  private Glob: typeof Glob | undefined;
  private readonly globs = new Map<string, Glob>();

  constructor(
    private readonly disk: Disk,
    private readonly targets: KnownTargets,
    private readonly warn: (message: string) => void,
  ) {}

  /** Whether `load` has to be awaited before these are used. A project without globs never loads their library. */
  needsLoading(patterns: readonly string[]): boolean {
    return !this.Glob && patterns.some((pattern) => this.isGlob(pattern.replace(/^!/, "")));
  }

  async load(): Promise<void> {
    this.Glob = (await import("./globs.js")).Glob;
  }

  /** A file such as `pages/[id].tsx` only looks like one. */
  isGlob(pattern: string): boolean {
    return (
      looksLikeGlob(pattern) &&
      !this.disk.exists(pattern) &&
      !this.targets.declared.has(this.disk.canonicalPath(pattern))
    );
  }

  /** The paths of a list that are named outright. */
  plainPaths(patterns: readonly string[], stem?: string): string[] {
    const named = patterns.filter((pattern) => !this.isExclusion(pattern) && !this.isGlob(pattern));
    return named.map((pattern) => normalize(withStem(pattern, stem)));
  }

  sourcesOf({ plainSources: named, trait, stem }: Target): Selection {
    return named ? { included: named, excludes: EXCLUDES_NOTHING } : this.select(trait.sources, stem);
  }

  select(patterns: readonly string[], stem?: string): Selection {
    const wanted: (string | Glob)[] = [];
    const excluded: (string | Glob)[] = [];
    for (const pattern of patterns) {
      if (this.isExclusion(pattern)) excluded.push(this.parsePattern(pattern.slice(1), stem));
      else wanted.push(this.parsePattern(pattern, stem));
    }
    return {
      included: wanted,
      excludes: excluded.length ? (file) => excluded.some((one) => this.covers(one, file)) : EXCLUDES_NOTHING,
    };
  }

  /** Whether a path or a glob stands for a file. */
  covers(pattern: string | Glob, file: string): boolean {
    return typeof pattern === "string" ? isWithin(file, this.disk.canonicalPath(pattern)) : pattern.covers(file);
  }

  selects({ included: wanted, excludes }: Selection, file: string): boolean {
    return wanted.some((one) => this.covers(one, file)) && !excludes(file);
  }

  /** Whether a task's input is among its outputs too: it works on that in place, as a formatter does. */
  isInPlace(input: string | Glob, outputs: Selection): boolean {
    const root = typeof input === "string" ? this.disk.canonicalPath(input) : input.base;
    return outputs.included.includes(input) || this.selects(outputs, root);
  }

  /**
   * A selection with its globs expanded, in order. A folder stays one entry.
   *
   * @param visibly Whether wildcards pass over dot files.
   */
  expand({ included: wanted, excludes }: Selection, visibly: boolean): string[] {
    if (wanted.length === 1 && typeof wanted[0] === "string") return [wanted[0]];
    const paths = wanted.flatMap((one) => {
      if (typeof one === "string") return one;
      const found = this.expandGlob(one).filter((file) => !excludes(file) && (!visibly || one.matches(file, true)));
      return system.isAbsolute(one.text) ? found.map((file) => this.disk.absolute(file)) : found;
    });
    return paths.length > 1 ? [...new Set(paths)] : paths;
  }

  /** Every file that a selection stands for, as records spell them. Some may not exist. */
  files(selection: Selection): string[] {
    const { disk } = this;
    const files: string[] = [];
    for (const path of this.expand(selection, false)) {
      const key = disk.canonicalPath(path);
      if (!disk.isFolder(key)) files.push(key);
      else for (const file of disk.filesIn(key)) if (!selection.excludes(file)) files.push(file);
    }
    return files;
  }

  /** Everything that exists of a selection of outputs, folders and links too. */
  existingOutputs({ included: wanted, excludes }: Selection): string[] {
    const { disk } = this;
    const roots = wanted.flatMap((one) => (typeof one === "string" ? disk.canonicalPath(one) : one.search()));
    return [...new Set(roots.flatMap((root) => disk.treeAt(root)))].filter((file) => !excludes(file));
  }

  /** The paths and globs of a selection that stand for nothing. */
  unmatched({ included: wanted }: Selection): string[] {
    const isEmpty = (one: string | Glob) =>
      typeof one === "string" ? !this.disk.exists(this.disk.canonicalPath(one)) : !this.expandGlob(one).length;
    return wanted.filter(isEmpty).map((one) => (typeof one === "string" ? one : one.text));
  }

  private expandGlob(glob: Glob): readonly string[] {
    const { declared, isOrphan: isLeftOver } = this.targets;
    return this.disk.cachedListing(`\0${glob.resolvedPattern}`, () => {
      const found = new Set([...glob.search(), ...[...declared.keys()].filter((file) => glob.matches(file))]);
      for (const file of [...found].filter(isLeftOver)) {
        found.delete(file);
        this.warn(`${echoPath(glob.text)} leaves out ${echoPath(file)}, whose source is gone. Delete it.`);
      }
      return [...found].sort();
    });
  }

  private isExclusion(pattern: string): boolean {
    return pattern[0] === "!" && !this.disk.exists(pattern);
  }

  private parsePattern(pattern: string, stem: string | undefined): string | Glob {
    // What was a plain path when the run was planned stays one, even if it has gone since.
    if (!this.Glob || !this.isGlob(pattern)) return normalize(withStem(pattern, stem));
    const name = pattern.includes("%") ? `${pattern}\0${stem}` : pattern;
    const glob = this.globs.get(name) ?? new this.Glob(this.disk, withSlashes(pattern), stem);
    this.globs.set(name, glob);
    return glob;
  }
}

import { path as system } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import type { Target } from "../graph/graph.js";
import type { Disk } from "./disk.js";
import type { Glob } from "./globs.js";
import { looksLikeGlob, normalize, within, withSlashes, withStem } from "./paths.js";

/** What the tasks of a project add to what is on the disk. */
export interface Targets {
  /** The `@file` targets, which a glob matches even while they do not exist. */
  readonly declared: ReadonlyMap<string, unknown>;
  /** Whether a rule built a file from a source that has gone since. */
  isLeftOver(file: string): boolean;
}

/** A list of paths and globs as a task declares it, with `!` in front of those that exclude. */
export interface Selection {
  /** A plain path is spelled as the task's code is shown it. */
  readonly wanted: readonly (string | Glob)[];
  excludes(file: string): boolean;
}

const NONE = () => false;

/** Turns lists of paths and globs into files. */
export class Patterns {
  private Glob: typeof Glob | undefined;
  private readonly globs = new Map<string, Glob>();

  constructor(
    private readonly disk: Disk,
    private readonly targets: Targets,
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
    return looksLikeGlob(pattern) && !this.disk.exists(pattern) && !this.targets.declared.has(this.disk.key(pattern));
  }

  /** The paths of a list that are named outright. */
  plain(patterns: readonly string[], stem?: string): string[] {
    const named = patterns.filter((pattern) => !this.isExclusion(pattern) && !this.isGlob(pattern));
    return named.map((pattern) => normalize(withStem(pattern, stem)));
  }

  sourcesOf({ named, trait, stem }: Target): Selection {
    return named ? { wanted: named, excludes: NONE } : this.select(trait.sources, stem);
  }

  select(patterns: readonly string[], stem?: string): Selection {
    const wanted: (string | Glob)[] = [];
    const excluded: (string | Glob)[] = [];
    for (const pattern of patterns) {
      if (this.isExclusion(pattern)) excluded.push(this.read(pattern.slice(1), stem));
      else wanted.push(this.read(pattern, stem));
    }
    return { wanted, excludes: excluded.length ? (file) => excluded.some((one) => this.covers(one, file)) : NONE };
  }

  /** Whether a path or a glob stands for a file. */
  covers(pattern: string | Glob, file: string): boolean {
    return typeof pattern === "string" ? within(file, this.disk.key(pattern)) : pattern.covers(file);
  }

  selects({ wanted, excludes }: Selection, file: string): boolean {
    return wanted.some((one) => this.covers(one, file)) && !excludes(file);
  }

  /** Whether a task's input is among its outputs too: it works on that in place, as a formatter does. */
  isInPlace(input: string | Glob, outputs: Selection): boolean {
    const root = typeof input === "string" ? this.disk.key(input) : input.base;
    return outputs.wanted.includes(input) || this.selects(outputs, root);
  }

  /**
   * A selection with its globs expanded, in order. A folder stays one entry.
   *
   * @param visibly Whether wildcards pass over dot files.
   */
  expand({ wanted, excludes }: Selection, visibly: boolean): string[] {
    if (wanted.length === 1 && typeof wanted[0] === "string") return [wanted[0]];
    const paths = wanted.flatMap((one) => {
      if (typeof one === "string") return one;
      const found = this.matches(one).filter((file) => !excludes(file) && (!visibly || one.fits(file, true)));
      return system.isAbsolute(one.text) ? found.map((file) => this.disk.absolute(file)) : found;
    });
    return paths.length > 1 ? [...new Set(paths)] : paths;
  }

  /** Every file that a selection stands for, as records spell them. Some may not exist. */
  files(selection: Selection): string[] {
    const { disk } = this;
    const files: string[] = [];
    for (const path of this.expand(selection, false)) {
      const key = disk.key(path);
      if (!disk.isFolder(key)) files.push(key);
      else for (const file of disk.filesIn(key)) if (!selection.excludes(file)) files.push(file);
    }
    return files;
  }

  /** Everything that exists of a selection of outputs, folders and links too. */
  trees({ wanted, excludes }: Selection): string[] {
    const { disk } = this;
    const roots = wanted.flatMap((one) => (typeof one === "string" ? disk.key(one) : one.search()));
    return [...new Set(roots.flatMap((root) => disk.treeAt(root)))].filter((file) => !excludes(file));
  }

  /** The paths and globs of a selection that stand for nothing. */
  unmatched({ wanted }: Selection): string[] {
    const isEmpty = (one: string | Glob) =>
      typeof one === "string" ? !this.disk.exists(this.disk.key(one)) : !this.matches(one).length;
    return wanted.filter(isEmpty).map((one) => (typeof one === "string" ? one : one.text));
  }

  private matches(glob: Glob): readonly string[] {
    const { declared, isLeftOver } = this.targets;
    return this.disk.listing(`\0${glob.filled}`, () => {
      const found = new Set([...glob.search(), ...[...declared.keys()].filter((file) => glob.fits(file))]);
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

  private read(pattern: string, stem: string | undefined): string | Glob {
    // What was a plain path when the run was planned stays one, even if it has gone since.
    if (!this.Glob || !this.isGlob(pattern)) return normalize(withStem(pattern, stem));
    const name = pattern.includes("%") ? `${pattern}\0${stem}` : pattern;
    const glob = this.globs.get(name) ?? new this.Glob(this.disk, withSlashes(pattern), stem);
    this.globs.set(name, glob);
    return glob;
  }
}

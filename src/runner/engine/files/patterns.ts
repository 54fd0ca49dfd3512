import { path as nodePath } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import type { Target } from "../graph/graph.js";
import type { Disk } from "./disk.js";
import type { Glob } from "./globs.js";
import { isWithin, looksLikeGlob, normalize, withSlashes, withStem } from "./paths.js";

/** What glob expansion needs to know about a project's targets, in addition to the files on the disk. */
export interface KnownTargets {
  /** The `@file` targets. A glob matches them even before they are built. */
  readonly declared: ReadonlyMap<string, unknown>;
  /** Whether a rule built the file from a source that has since been deleted. */
  isOrphan(file: string): boolean;
}

/** A parsed list of paths and globs from a task's declaration. Entries that start with `!` become `excludes`. */
export interface Selection {
  /** The paths and globs to include. Paths are in the form that a task's body receives (see `normalize`). */
  readonly included: readonly (string | Glob)[];
  excludes(file: string): boolean;
}

const EXCLUDES_NOTHING = () => false;

/** Expands lists of paths and globs to files. */
export class Patterns {
  private Glob: typeof Glob | undefined;
  private readonly globs = new Map<string, Glob>();

  constructor(
    private readonly disk: Disk,
    private readonly targets: KnownTargets,
    private readonly warn: (message: string) => void,
  ) {}

  /** Whether `load` must be awaited before using `patterns`. A project without globs never loads the glob libraries. */
  needsLoading(patterns: readonly string[]): boolean {
    return !this.Glob && patterns.some((pattern) => this.isGlob(pattern.replace(/^!/, "")));
  }

  async load(): Promise<void> {
    this.Glob = (await import("./globs.js")).Glob;
  }

  /** An existing file or declared target such as `pages/[id].tsx` is a literal path, although it looks like a glob. */
  isGlob(pattern: string): boolean {
    return (
      looksLikeGlob(pattern) &&
      !this.disk.exists(pattern) &&
      !this.targets.declared.has(this.disk.canonicalPath(pattern))
    );
  }

  /** Returns the entries of a list that are neither globs nor exclusions, with the stem filled in. */
  plainPaths(patterns: readonly string[], stem?: string): string[] {
    const plainSources = patterns.filter((pattern) => !this.isExclusion(pattern) && !this.isGlob(pattern));
    return plainSources.map((pattern) => normalize(withStem(pattern, stem)));
  }

  sourcesOf({ plainSources, trait, stem }: Target): Selection {
    return plainSources ? { included: plainSources, excludes: EXCLUDES_NOTHING } : this.select(trait.sources, stem);
  }

  select(patterns: readonly string[], stem?: string): Selection {
    const included: (string | Glob)[] = [];
    const excluded: (string | Glob)[] = [];
    for (const pattern of patterns) {
      if (this.isExclusion(pattern)) excluded.push(this.parsePattern(pattern.slice(1), stem));
      else included.push(this.parsePattern(pattern, stem));
    }
    return {
      included,
      excludes: excluded.length ? (file) => excluded.some((pattern) => this.covers(pattern, file)) : EXCLUDES_NOTHING,
    };
  }

  /** Whether a path or glob matches `file` or one of its parent folders. */
  covers(pattern: string | Glob, file: string): boolean {
    return typeof pattern === "string" ? isWithin(file, this.disk.canonicalPath(pattern)) : pattern.covers(file);
  }

  selects({ included, excludes }: Selection, file: string): boolean {
    return included.some((pattern) => this.covers(pattern, file)) && !excludes(file);
  }

  /**
   * Whether an input is also among the task's outputs, which means that the task edits it in place, like a formatter.
   */
  isInPlace(input: string | Glob, outputs: Selection): boolean {
    const root = typeof input === "string" ? this.disk.canonicalPath(input) : input.base;
    return outputs.included.includes(input) || this.selects(outputs, root);
  }

  /**
   * Expands the globs of a selection, keeping the declared order. A folder is not expanded to its files.
   *
   * @param skipDotFiles Whether wildcards ignore dot files.
   */
  expand({ included, excludes }: Selection, skipDotFiles: boolean): string[] {
    if (included.length === 1 && typeof included[0] === "string") return [included[0]];
    const paths = included.flatMap((pattern) => {
      if (typeof pattern === "string") return pattern;
      const found = this.expandGlob(pattern).filter(
        (file) => !excludes(file) && (!skipDotFiles || pattern.matches(file, true)),
      );
      return nodePath.isAbsolute(pattern.text) ? found.map((file) => this.disk.absolute(file)) : found;
    });
    return paths.length > 1 ? [...new Set(paths)] : paths;
  }

  /** Expands the globs and folders of a selection to canonical file paths. Files listed by name may not exist. */
  files(selection: Selection): string[] {
    const { disk } = this;
    const files: string[] = [];
    for (const path of this.expand(selection, false)) {
      const canonicalPath = disk.canonicalPath(path);
      if (!disk.isFolder(canonicalPath)) files.push(canonicalPath);
      else for (const file of disk.filesIn(canonicalPath)) if (!selection.excludes(file)) files.push(file);
    }
    return files;
  }

  /** Lists the files, folders and links that exist for a selection of outputs. */
  existingOutputs({ included, excludes }: Selection): string[] {
    const { disk } = this;
    const roots = included.flatMap((pattern) =>
      typeof pattern === "string" ? disk.canonicalPath(pattern) : pattern.search(),
    );
    return [...new Set(roots.flatMap((root) => disk.treeAt(root)))].filter((file) => !excludes(file));
  }

  /** Returns the paths and globs of a selection that match no file. */
  unmatched({ included }: Selection): string[] {
    const isEmpty = (pattern: string | Glob) =>
      typeof pattern === "string"
        ? !this.disk.exists(this.disk.canonicalPath(pattern))
        : !this.expandGlob(pattern).length;
    return included.filter(isEmpty).map((pattern) => (typeof pattern === "string" ? pattern : pattern.text));
  }

  private expandGlob(glob: Glob): readonly string[] {
    const { declared, isOrphan } = this.targets;
    return this.disk.cachedListing(`\0${glob.resolvedPattern}`, () => {
      const found = new Set([...glob.search(), ...[...declared.keys()].filter((file) => glob.matches(file))]);
      for (const file of [...found].filter(isOrphan)) {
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
    // `Glob` is only loaded if planning found a glob. Without it, a file such as `[id].tsx` stays a literal path even
    // if it has been deleted since.
    if (!this.Glob || !this.isGlob(pattern)) return normalize(withStem(pattern, stem));
    const cacheKey = pattern.includes("%") ? `${pattern}\0${stem}` : pattern;
    const glob = this.globs.get(cacheKey) ?? new this.Glob(this.disk, withSlashes(pattern), stem);
    this.globs.set(cacheKey, glob);
    return glob;
  }
}

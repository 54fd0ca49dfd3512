import { path as nodePath } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import type { DeclaredFiles, Target, Task } from "../graph/graph.js";
import type { Disk } from "./disk.js";
import type { GitIgnore } from "./gitignore.js";
import type { Glob } from "./globs.js";
import type { IgnoreRules } from "./listing.js";
import { ANY_NAME, isWithin, join, looksLikeGlob, normalize, withSlashes, withStem } from "./paths.js";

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
  /** Returns the rules of `gitignore: true`, if they apply to an entry of `included`. */
  ignoreRulesOf?(entry: string | Glob): IgnoreRules | undefined;
}

/** Decides whether a link to a folder, or else an empty folder, is listed along with the files. */
export type FolderFilter = (folder: string, isLink: boolean) => boolean;

/** A `!` entry, with the canonical paths after it that take part of it back. */
interface Exclusion {
  readonly pattern: string | Glob;
  readonly exceptions: string[];
}

const EXCLUDES_NOTHING = () => false;

/** Expands lists of paths and globs to files. */
export class Patterns {
  /** It is loaded when a task of the run has `gitignore: true`. */
  gitIgnore: GitIgnore | undefined;
  private Glob: typeof Glob | undefined;
  private readonly globs = new Map<string, Glob>();

  constructor(
    private readonly disk: Disk,
    private readonly targets: KnownTargets,
    private readonly warn: (message: string) => void,
  ) {}

  /** Whether `load` must be awaited before using `patterns`. A project without globs never loads the glob library. */
  needsLoading(patterns: readonly string[]): boolean {
    return !this.Glob && patterns.some((pattern) => this.isGlob(pattern.replace(/^!/, "")));
  }

  async load(): Promise<void> {
    this.Glob = (await import("./globs.js")).Glob;
  }

  /** Whether `loadGitIgnore` must be awaited before using a task's inputs. */
  needsGitIgnore(declared: DeclaredFiles | undefined): boolean {
    return declared?.inputsWithGitignore !== undefined && !this.gitIgnore;
  }

  async loadGitIgnore(): Promise<void> {
    const { GitIgnore } = await import("./gitignore.js");
    this.gitIgnore ??= new GitIgnore(this.disk, this.warn);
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

  /** Returns the selection of a task's `@inputs`, if it has any. */
  inputsOf({ declared, target }: Task): Selection | undefined {
    return declared?.inputs && this.selectInputs(declared.inputs, declared.inputsWithGitignore, target?.stem);
  }

  /** @param withGitignore The entries of `paths` that leave out what git ignores. */
  selectInputs(paths: readonly string[], withGitignore: readonly string[] | undefined, stem?: string): Selection {
    const selection = this.select(paths, stem);
    const { gitIgnore } = this;
    if (!withGitignore || !gitIgnore) return selection;
    const filtered = new Set(this.select(withGitignore, stem).included);
    return {
      ...selection,
      ignoreRulesOf: (entry) =>
        filtered.has(entry) && gitIgnore.appliesTo(this.rootOf(entry)) ? gitIgnore : undefined,
    };
  }

  /**
   * Parses a list. A `!` applies to the whole list, except to a file that is named outright, and to a later path that
   * lies inside what it excludes.
   */
  select(patterns: readonly string[], stem?: string): Selection {
    const { disk } = this;
    const included: (string | Glob)[] = [];
    const exclusions: Exclusion[] = [];
    for (const text of patterns) {
      const isExclusion = this.isExclusion(text);
      const pattern = this.parsePattern(isExclusion ? text.slice(1) : text, stem);
      if (isExclusion) {
        exclusions.push({ pattern: typeof pattern === "string" ? this.rootOf(pattern) : pattern, exceptions: [] });
        continue;
      }
      included.push(pattern);
      if (typeof pattern !== "string") continue;
      for (const exclusion of exclusions)
        if (isExcludedBy(exclusion.pattern, this.rootOf(pattern))) exclusion.exceptions.push(this.rootOf(pattern));
    }
    if (!exclusions.length) return { included, excludes: EXCLUDES_NOTHING };
    const named = new Set(included.flatMap((pattern) => (typeof pattern === "string" ? this.rootOf(pattern) : [])));
    const excludes = (file: string) =>
      exclusions.some(
        ({ pattern, exceptions }) => isExcludedBy(pattern, file) && !exceptions.some((path) => isWithin(file, path)),
      ) &&
      (!named.has(file) || disk.isFolder(file));
    return { included, excludes };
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
    return outputs.included.includes(input) || this.selects(outputs, this.rootOf(input));
  }

  /** Whether ignore rules leave out all of an output: the files that it has now, and those that it may get. */
  ignoresAllOf(ignore: IgnoreRules, output: string | Glob): boolean {
    const { disk } = this;
    const leavesNoFile = (path: string) => {
      const stat = disk.stat(path);
      if (stat?.kind !== "folder") return !stat || ignore.ignores(path, false);
      return ignore.ignores(path, stat.linkTarget === undefined) || !disk.listFolder(path, ignore).paths.length;
    };
    if (typeof output !== "string") {
      const ignoresNewFiles = output.examples(ANY_NAME).every((path) => ignore.ignores(path, false));
      return ignoresNewFiles && output.list(ignore).paths.every(leavesNoFile);
    }
    if (ignore.ignores(output, disk.isFolder(output) && disk.stat(output)?.linkTarget === undefined)) return true;
    return disk.stat(output)?.kind !== "file" && ignore.ignores(join(output, ANY_NAME), false) && leavesNoFile(output);
  }

  /**
   * Expands the globs of a selection, keeping the declared order. A folder is not expanded to its files.
   *
   * @param skipDotFiles Whether wildcards ignore dot files.
   */
  expand(selection: Selection, skipDotFiles: boolean): string[] {
    const { included, excludes } = selection;
    const paths = included.flatMap((pattern) => {
      if (typeof pattern === "string") return pattern;
      const found = this.expandGlob(pattern, selection.ignoreRulesOf?.(pattern)).filter(
        (file) => !excludes(file) && (!skipDotFiles || pattern.matches(file, true)),
      );
      const paths = nodePath.isAbsolute(pattern.text) ? found.map((file) => this.disk.absolute(file)) : found;
      return pattern.text.endsWith("/") ? paths.map((folder) => `${folder}/`) : paths;
    });
    return [...new Set(paths)];
  }

  /**
   * Expands the globs and folders of a selection to canonical file paths. Files listed by name may not exist, and a
   * file may be listed twice.
   *
   * @param listsFolder Without it, no folder is listed. An entry with ignore rules never lists its empty folders.
   */
  files(selection: Selection, listsFolder?: FolderFilter): string[] {
    const files: string[] = [];
    for (const entry of selection.included) {
      const path = typeof entry === "string" ? this.disk.canonicalPath(entry) : undefined;
      if (path !== undefined && !this.disk.isFolder(path)) files.push(path);
      else this.addFilesOf(entry, selection, listsFolder, files);
    }
    return files;
  }

  /** Lists the files, folders and links that exist for a selection of outputs. */
  existingOutputs({ included, excludes }: Selection, listsPackages: (folder: string) => boolean): string[] {
    const { disk } = this;
    const roots = included.flatMap((pattern) =>
      typeof pattern === "string" ? disk.canonicalPath(pattern) : pattern.search(),
    );
    return [...new Set(roots.flatMap((root) => disk.treeAt(root, listsPackages)))].filter((file) => !excludes(file));
  }

  /** Returns the paths and globs of a selection that match no file. */
  unmatched({ included, ignoreRulesOf }: Selection): string[] {
    const isEmpty = (pattern: string | Glob) =>
      typeof pattern === "string"
        ? !this.disk.exists(this.disk.canonicalPath(pattern))
        : !this.expandGlob(pattern, ignoreRulesOf?.(pattern)).length;
    return included.filter(isEmpty).map((pattern) => (typeof pattern === "string" ? pattern : pattern.text));
  }

  /** Returns the canonical form of a path, or the folder that a glob starts from. */
  rootOf(pattern: string | Glob): string {
    return typeof pattern === "string" ? this.disk.canonicalPath(pattern) : pattern.base;
  }

  private addFilesOf(
    entry: string | Glob,
    selection: Selection,
    listsFolder: FolderFilter | undefined,
    files: string[],
  ) {
    const { disk } = this;
    const { excludes } = selection;
    const ignore = selection.ignoreRulesOf?.(entry);
    const addFolders = (links: readonly string[], emptyFolders: readonly string[]) => {
      for (const link of links) if (listsFolder?.(link, true) && !excludes(link)) files.push(link);
      if (ignore) return;
      for (const folder of emptyFolders) if (listsFolder?.(folder, false) && !excludes(folder)) files.push(folder);
    };
    for (const path of typeof entry === "string" ? [this.rootOf(entry)] : this.expandGlob(entry, ignore)) {
      if (excludes(path)) continue;
      if (disk.isFolder(path)) {
        const { paths, folderLinks, emptyFolders } = disk.listFolder(path, ignore);
        for (const file of paths) if (!excludes(file)) files.push(file);
        addFolders(disk.stat(path)?.linkTarget === undefined ? folderLinks : [path, ...folderLinks], emptyFolders);
      } else files.push(path);
    }
    if (typeof entry === "string") return;
    const { folderLinks, emptyFolders } = entry.list(ignore);
    addFolders(folderLinks, emptyFolders);
  }

  private expandGlob(glob: Glob, ignore: IgnoreRules | undefined): readonly string[] {
    const { declared, isOrphan } = this.targets;
    return this.disk.cached(`\0glob\0${glob.resolvedPattern}${ignore ? "\0" : ""}`, () => {
      const targets = [...declared.keys()].filter(
        (file) => glob.matches(file) && !(ignore && this.ignoresAllOf(ignore, file)),
      );
      const found = new Set([...glob.list(ignore).paths, ...targets]);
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

function isExcludedBy(pattern: string | Glob, path: string): boolean {
  return typeof pattern === "string" ? isWithin(path, pattern) : pattern.covers(path) || pattern.isAllOf(path);
}

import { CommandError } from "../../core/errors/index.js";
import { path } from "../../support/system/node.js";
import { echoPath } from "../../support/text/escape.js";
import { DiskSnapshot, FOLDER, type Node } from "./disk.js";
import type { Insertion } from "./insertions.js";

const MAX_LINKS = 40;

/** The options of the generator that stages a change. */
export interface GeneratorOptions {
  readonly force: boolean;
  readonly skip: boolean;
  readonly revoke: boolean;
}

/** The staged state of one path. */
export interface StagedEntry {
  node: Node | undefined;
  /** The generator that supplied the whole content. A file that is only edited has none, and is never a conflict. */
  creator?: GeneratorOptions;
  /** The files on disk whose content was copied or moved here. */
  origins?: readonly string[];
  /** Whether the file was copied onto itself, as through a link. It is then never removed. */
  isOwnCopy?: boolean;
  /** Whether `--revoke` leaves the file, because it or some text in it has `keep`. */
  isKept?: boolean;
  readonly insertions: Insertion[];
  /**
   * The name of the first `Files` method that made an edit which `--revoke` cannot undo. Only insertions can be undone.
   */
  irreversibleEdit?: string;
  /** What the user should check, or why `--revoke` leaves some of the file unchanged. */
  note?: string;
}

/**
 * A view of the disk with the staged changes applied. Paths are absolute. Only a path that is passed to `resolve` or
 * `resolveParent` may lead through a symbolic link.
 */
export class Stage {
  readonly entries = new Map<string, StagedEntry>();
  /** The targets of the symbolic links that `resolve` has followed. */
  readonly linkTargets = new Set<string>();
  /** The files on disk whose content a generator has read or copied. `--revoke` never removes them. */
  readonly readFiles = new Set<string>();
  /** The files on disk whose text a generator has read, and so may have put into any file that it makes. */
  readonly textOrigins = new Set<string>();
  readonly root: string;
  private readonly prefix: string;
  private readonly children = new Map<string, Set<string>>();

  /** @param displayPrefix The path from the user's folder to `cwd`, if the two differ. */
  constructor(
    cwd: string,
    readonly disk = new DiskSnapshot(),
    private readonly displayPrefix = "",
  ) {
    this.root = this.resolve(path.resolve(cwd));
    this.prefix = path.join(this.root, path.sep);
    if (this.get(this.root)?.kind !== "folder") throw new CommandError(`there is no folder ${echoPath(cwd)}`);
  }

  get(file: string): Node | undefined {
    const entry = this.entries.get(file);
    return entry ? entry.node : this.disk.get(file);
  }

  /** The paths in a folder, sorted. */
  list(folder: string): string[] {
    const found = this.disk.list(folder).map((name) => path.join(folder, name));
    return [...new Set([...found, ...(this.children.get(folder) ?? [])])].filter((file) => this.get(file)).sort();
  }

  /** Follows the symbolic links in a path, including staged links. */
  resolve(file: string, links = 0): string {
    const own = this.resolveParent(file, links);
    const node = this.get(own);
    if (node?.kind !== "link") return own;
    if (links > MAX_LINKS) throw new CommandError(`the links at ${this.show(own)} go round in a circle`);
    const target = this.resolve(path.resolve(path.dirname(own), node.to), links + 1);
    this.linkTargets.add(target);
    return target;
  }

  /** Like `resolve`, but does not follow a link in the path's last component. */
  resolveParent(file: string, links = 0): string {
    const parent = path.dirname(file);
    if (parent === file) return file;
    return path.join(this.resolve(parent, links), path.basename(file));
  }

  contains(file: string): boolean {
    return file === this.root || file.startsWith(this.prefix);
  }

  /** Returns a path in the form that a `FileResult` has. */
  nameOf(file: string): string {
    if (!this.contains(file)) return file;
    const name = file.slice(this.prefix.length);
    return (this.displayPrefix ? path.join(this.displayPrefix, name) : name).replaceAll(path.sep, "/") || ".";
  }

  /** Returns a path in the form that messages use. */
  show(file: string): string {
    return echoPath(this.nameOf(file));
  }

  entry(file: string): StagedEntry {
    let entry = this.entries.get(file);
    if (!entry) {
      entry = { node: this.get(file), insertions: [] };
      this.entries.set(file, entry);
      const parent = path.dirname(file);
      this.children.set(parent, (this.children.get(parent) ?? new Set()).add(file));
    }
    return entry;
  }

  /** Stages a node, and the folders above it. */
  put(file: string, node: Node): StagedEntry {
    const old = this.get(file);
    if (old && (old.kind === "folder") !== (node.kind === "folder")) {
      throw new CommandError(`cannot make the ${node.kind} ${this.show(file)}: a ${old.kind} has that name`);
    }
    const parent = path.dirname(file);
    if (this.get(parent)?.kind !== "folder") this.put(parent, FOLDER);
    return Object.assign(this.entry(file), { node });
  }

  remove(file: string): void {
    if (this.get(file)?.kind === "folder") for (const child of this.list(file)) this.remove(child);
    this.reset(file, undefined);
  }

  /** Removes what has been moved. Where that was generated, the file on disk has not moved, so it stays. */
  removeMoved(file: string): void {
    const found = this.disk.get(file);
    if (this.get(file)?.kind === "folder") {
      for (const child of this.list(file)) this.removeMoved(child);
      if (!this.list(file).length) this.remove(file);
    } else this.reset(file, this.entries.get(file)?.creator && found?.kind !== "folder" ? found : undefined);
  }

  /** Notes that a path's content is being read, and returns the files on disk that it comes from. */
  noteRead(file: string): readonly string[] {
    const entry = this.entries.get(file);
    if (entry?.creator) return entry.origins ?? [];
    this.readFiles.add(file);
    return [file];
  }

  private reset(file: string, node: Node | undefined): void {
    Object.assign(this.entry(file), { node, creator: undefined, origins: undefined, isKept: false, insertions: [] });
  }
}

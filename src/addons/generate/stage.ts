import { CommandError } from "../../core/errors/index.js";
import { path } from "../../support/system/node.js";
import { echoPath } from "../../support/text/escape.js";
import { DiskSnapshot, FOLDER, type Node } from "./disk.js";
import type { Insertion } from "./insertions.js";

const MOST_LINKS = 40;

/** The generator that stages something. */
export interface Author {
  readonly force: boolean;
  readonly skip: boolean;
  readonly revoke: boolean;
}

/** What is to become of one path. */
export interface StagedEntry {
  node: Node | undefined;
  /** Who made it whole. What is only edited has none, and is never a conflict. */
  maker?: Author;
  readonly insertions: Insertion[];
  /** The method of an edit that is no insertion, and so cannot be undone. */
  lasting?: string;
  /** What the user should check, or why revoking leaves some of it as it is. */
  note?: string;
}

/** The disk with changes laid over it. Paths are absolute and, apart from those given to `resolve`, lead through no link. */
export class Stage {
  readonly entries = new Map<string, StagedEntry>();
  /** Where the links lead that were followed. */
  readonly linked = new Set<string>();
  readonly root: string;
  private readonly prefix: string;
  private readonly children = new Map<string, Set<string>>();

  /** @param way How the user gets to `cwd`, if they stand elsewhere. */
  constructor(
    cwd: string,
    readonly disk = new DiskSnapshot(),
    private readonly way = "",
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

  /** Follows the links in a path, staged ones too. */
  resolve(file: string, links = 0): string {
    const own = this.resolveParent(file, links);
    const node = this.get(own);
    if (node?.kind !== "link") return own;
    if (links > MOST_LINKS) throw new CommandError(`the links at ${this.show(own)} go round in a circle`);
    const target = this.resolve(path.resolve(path.dirname(own), node.to), links + 1);
    this.linked.add(target);
    return target;
  }

  /** Like `resolve`, but a link at the end is what is meant. */
  resolveParent(file: string, links = 0): string {
    const parent = path.dirname(file);
    if (parent === file) return file;
    const real = this.resolve(parent, links);
    return real === parent ? file : path.join(real, path.basename(file));
  }

  holds(file: string): boolean {
    return file === this.root || file.startsWith(this.prefix);
  }

  /** A path as results give it. */
  nameOf(file: string): string {
    if (!this.holds(file)) return file;
    const name = file.slice(this.prefix.length);
    return (this.way ? path.join(this.way, name) : name).replaceAll(path.sep, "/") || ".";
  }

  /** A path as messages give it. */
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
    Object.assign(this.entry(file), { node: undefined, maker: undefined });
  }
}

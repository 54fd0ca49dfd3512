import type { Stats } from "node:fs";
import { CommandError } from "../../core/errors/index.js";
import { fs, orElse, path } from "../../support/system/node.js";
import { echoPath, messageOf } from "../../support/text/escape.js";
import { Text } from "./text.js";

export interface FileNode {
  readonly kind: "file";
  readonly bytes: Buffer;
  readonly mode?: number;
  /** Whether the mode was copied from a source file, rather than set by the generator. */
  readonly modeCopied?: boolean;
}

/** The current or planned content of a path. */
export type Node = FileNode | { readonly kind: "link"; readonly to: string } | { readonly kind: "folder" };

/** A node that was read from the disk. */
export type DiskNode = Node & { readonly stats: Stats };

export const FOLDER: Node = { kind: "folder" };

/**
 * Remembers what each path held when it was first read. Paths are absolute, and have no symbolic link among their
 * folders.
 */
export class DiskSnapshot {
  private readonly seen = new Map<string, DiskNode | undefined>();

  get(file: string): DiskNode | undefined {
    if (!this.seen.has(file)) {
      const parent = path.dirname(file);
      // Under Yarn's Plug'n'Play, a zip file has paths below it.
      const reachable = parent === file || ["folder", "file"].includes(this.get(parent)?.kind ?? "");
      this.seen.set(file, reachable ? reading(file, () => readNode(file)) : undefined);
    }
    return this.seen.get(file);
  }

  list(folder: string): string[] {
    const names = this.get(folder)?.kind === "folder" ? reading(folder, () => fs.readdirSync(folder)) : [];
    const garbled = names.find((name) => name.includes("\ufffd") && !this.get(path.join(folder, name)));
    if (garbled) throw new CommandError(`cannot read ${echoPath(path.join(folder, garbled))}: its name is not UTF-8`);
    return names;
  }
}

function readNode(file: string): DiskNode | undefined {
  const stats = lstatIfExists(file);
  if (!stats) return undefined;
  if (stats.isDirectory()) return { kind: "folder", stats };
  if (stats.isSymbolicLink()) return { kind: "link", to: fs.readlinkSync(file), stats };
  let bytes: Buffer | undefined;
  return {
    kind: "file",
    stats,
    mode: stats.mode & 0o777,
    get bytes() {
      bytes ??= reading(file, () => {
        if (!stats.isFile()) throw new Error("it is a pipe, a socket or a device");
        return fs.readFileSync(file);
      });
      return bytes;
    },
  };
}

function lstatIfExists(file: string): Stats | undefined {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false });
  } catch (error) {
    if (["ENOTDIR", "ENOENT"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}

function reading<Result>(file: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw new CommandError(`cannot read ${echoPath(file)}: ${systemMessageOf(error)}`, { cause: error });
  }
}

/** Returns a system error's message without its code, system call and path. */
export function systemMessageOf(error: unknown): string {
  return messageOf(error).replace(/^E[A-Z]+: ([^,]+),.*/s, "$1");
}

/** Returns a key that is the same for two names of one file. */
export function identityOf(node: DiskNode | undefined): string | undefined {
  return node && `${node.stats.dev}:${node.stats.ino}`;
}

export function copyOf(node: Node): Node {
  if (node.kind === "file") return { kind: "file", bytes: node.bytes, mode: node.mode, modeCopied: true };
  return node.kind === "link" ? { kind: "link", to: node.to } : FOLDER;
}

export function haveSameContent(a: Node, b: Node): boolean {
  if (a === b) return true;
  if (a.kind === "file") return b.kind === "file" && a.bytes.equals(b.bytes);
  return a.kind === "link" ? b.kind === "link" && a.to === b.to : b.kind === "folder";
}

/** Whether two nodes are equal apart from their line endings, which git and editors change without being asked. */
export function equalIgnoringLineEnds(a: Node, b: Node): boolean {
  if (haveSameContent(a, b)) return true;
  if (a.kind !== "file" || b.kind !== "file") return false;
  const [first, second] = [a.bytes, b.bytes].map((bytes) => orElse(undefined, () => new Text(bytes)));
  return Boolean(first && second && first.bomEncoding === second.bomEncoding && first.plain === second.plain);
}

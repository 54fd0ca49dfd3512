import type { Stats } from "node:fs";
import { CommandError } from "../../core/errors/index.js";
import { fs, orElse, path } from "../../support/system/node.js";
import { echoPath, messageOf } from "../../support/text/escape.js";
import { Text } from "./text.js";

export interface FileNode {
  readonly kind: "file";
  readonly bytes: Buffer;
  readonly mode?: number;
  /** Whether the mode only came along with a copy, and was not asked for. */
  readonly modeCopied?: boolean;
}

/** What a path holds, or is to hold. */
export type Node = FileNode | { readonly kind: "link"; readonly to: string } | { readonly kind: "folder" };

/** A node as it was found. */
export type DiskNode = Node & { readonly stats: Stats };

export const FOLDER: Node = { kind: "folder" };

/** The disk as it was when each path was first looked at. Paths are absolute, and lead through no link. */
export class DiskSnapshot {
  private readonly seen = new Map<string, DiskNode | undefined>();

  get(file: string): DiskNode | undefined {
    if (!this.seen.has(file)) {
      const parent = path.dirname(file);
      const reachable = parent === file || this.get(parent)?.kind === "folder";
      this.seen.set(file, reachable ? reading(file, () => look(file)) : undefined);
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

function look(file: string): DiskNode | undefined {
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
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

function reading<Result>(file: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw new CommandError(`cannot read ${echoPath(file)}: ${causeOf(error)}`, { cause: error });
  }
}

/** A system error's message, without the call and the path. */
export function causeOf(error: unknown): string {
  return messageOf(error).replace(/^E[A-Z]+: ([^,]+),.*/s, "$1");
}

export function copyOf(node: Node): Node {
  if (node.kind === "file") return { kind: "file", bytes: node.bytes, mode: node.mode, modeCopied: true };
  return node.kind === "link" ? { kind: "link", to: node.to } : FOLDER;
}

export function haveSameContent(one: Node, other: Node): boolean {
  if (one === other) return true;
  if (one.kind === "file") return other.kind === "file" && one.bytes.equals(other.bytes);
  return one.kind === "link" ? other.kind === "link" && one.to === other.to : other.kind === "folder";
}

/** Whether two nodes differ at most in their line ends, which git and editors change unasked. */
export function readAlike(one: Node, other: Node): boolean {
  if (haveSameContent(one, other)) return true;
  if (one.kind !== "file" || other.kind !== "file") return false;
  const [first, second] = [one.bytes, other.bytes].map((bytes) => orElse(undefined, () => new Text(bytes)));
  return Boolean(first && second && first.marked === second.marked && first.plain === second.plain);
}

import { path } from "../../support/system/node.js";
import { type DiskNode, haveSameContent, type Node, readAlike } from "./disk.js";
import { isResultOf } from "./insertions.js";
import type { Author, Stage, StagedEntry } from "./stage.js";
import type { FileResult } from "./types.js";

const EXECUTE = 0o111;

/** What is to happen at one path. */
export interface FileChange {
  readonly file: string;
  readonly name: string;
  readonly before: DiskNode | undefined;
  readonly after: Node | undefined;
  status: FileResult["status"] | "conflict";
  readonly maker: Author | undefined;
  readonly note: string | undefined;
  /** A folder is spoken for by what is in it. */
  readonly isShown: boolean;
}

/** Compares a stage with the disk. */
export function changesOf(stage: Stage, outermost: Author): FileChange[] {
  const parents = new Set([...stage.entries.keys()].map((file) => path.dirname(file)));
  return [...stage.entries].map(([file, entry]) => {
    const { maker } = entry;
    const before = stage.disk.get(file);
    const { node: staged, note } = isRepeat(entry, before) ? { node: before, note: undefined } : entry;
    const node = maker && !maker.force && !outermost.force ? withOwnLineEnds(before, staged) : staged;
    const isSame = before && node && haveSameContent(before, node);
    const after = isSame ? withOwnMode(before, node) : node;
    let status: FileChange["status"];
    if (!before) status = after ? "create" : "identical";
    else if (!after) status = "remove";
    else if (isSame) status = after === before ? "identical" : "update";
    else status = maker && before.kind !== "folder" && after.kind !== "folder" ? "conflict" : "update";
    if (note && status === "identical") status = "skip";
    const isShown = Boolean(before ?? after ?? note) && !parents.has(file) && file !== stage.root;
    return { file, name: stage.nameOf(file), before, after, status, maker, note, isShown };
  });
}

function isRepeat({ node, maker, lasting, insertions }: StagedEntry, before: DiskNode | undefined): boolean {
  if (maker || lasting || !insertions.length || before?.kind !== "file" || !node) return false;
  return !haveSameContent(before, node) && isResultOf(before.bytes, insertions);
}

function withOwnLineEnds(before: DiskNode | undefined, after: Node | undefined): Node | undefined {
  if (before?.kind !== "file" || after?.kind !== "file") return after;
  return readAlike(before, after) ? { ...after, bytes: before.bytes } : after;
}

/** A file with the right content keeps the mode that its user gave it, except that a copy of a program can be run. */
function withOwnMode(before: DiskNode, after: Node): Node {
  if (before.kind !== "file" || after.kind !== "file" || after.mode === undefined) return before;
  const own = before.stats.mode & 0o777;
  const mode = after.modeCopied ? own | (after.mode & EXECUTE & (own >> 2)) : after.mode;
  // Windows has no such modes, and would never show the one that was set.
  return mode === own || process.platform === "win32" ? before : { kind: "file", bytes: after.bytes, mode };
}

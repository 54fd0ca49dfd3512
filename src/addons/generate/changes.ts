import { path } from "../../support/system/node.js";
import { type DiskNode, equalIgnoringLineEnds, haveSameContent, identityOf, type Node } from "./disk.js";
import { isResultOf } from "./insertions.js";
import type { GeneratorOptions, Stage, StagedEntry } from "./stage.js";
import type { FileResult } from "./types.js";

const EXECUTE = 0o111;

/** The planned change to one path. */
export interface FileChange {
  readonly file: string;
  readonly name: string;
  readonly before: DiskNode | undefined;
  readonly after: Node | undefined;
  status: FileResult["status"] | "conflict";
  readonly creator: GeneratorOptions | undefined;
  note: string | undefined;
  /** Whether the change gets a status line. A folder gets none if a path inside it is staged. */
  readonly isShown: boolean;
}

/** Compares the staged files with the disk, and returns a change for each staged path. */
export function changesOf(stage: Stage, outermost: GeneratorOptions): FileChange[] {
  const parents = new Set([...stage.entries.keys()].map((file) => path.dirname(file)));
  const removed = new Set(
    [...stage.entries].flatMap(([file, { node }]) => (node ? [] : identityOf(stage.disk.get(file)))),
  );
  return [...stage.entries].map(([file, entry]) => {
    const { creator } = entry;
    const found = stage.disk.get(file);
    // Where the disk ignores case, "Button.ts" finds the "button.ts" that is being removed, and is free after that.
    const isFreed = creator && (found?.kind === "folder" || found?.stats.nlink === 1) && removed.has(identityOf(found));
    const before = isFreed ? undefined : found;
    const { node: staged, note } = isAlreadyInserted(entry, before) ? { node: before, note: undefined } : entry;
    const node = creator && !creator.force && !outermost.force ? keepingLineEnds(before, staged) : staged;
    const isSame = before && node && haveSameContent(before, node);
    const after = isSame ? keepingMode(before, node) : node;
    let status: FileChange["status"];
    if (!before) status = after ? "create" : "identical";
    else if (!after) status = "remove";
    else if (isSame) status = after === before ? "identical" : "update";
    else status = creator && before.kind !== "folder" && after.kind !== "folder" ? "conflict" : "update";
    if (note && status === "identical") status = "skip";
    const isShown = Boolean(before ?? after ?? note) && !parents.has(file) && file !== stage.root;
    return { file, name: stage.nameOf(file), before, after, status, creator, note, isShown };
  });
}

function isAlreadyInserted(
  { node, creator, irreversibleEdit, insertions }: StagedEntry,
  before: DiskNode | undefined,
): boolean {
  if (creator || irreversibleEdit || !insertions.length || before?.kind !== "file" || !node) return false;
  return !haveSameContent(before, node) && isResultOf(before.bytes, insertions);
}

function keepingLineEnds(before: DiskNode | undefined, after: Node | undefined): Node | undefined {
  if (before?.kind !== "file" || after?.kind !== "file") return after;
  return equalIgnoringLineEnds(before, after) ? { ...after, bytes: before.bytes } : after;
}

/**
 * Chooses the mode of a file whose content is already right. The user's mode stays, except that a copy of an executable
 * becomes executable.
 */
function keepingMode(before: DiskNode, after: Node): Node {
  if (before.kind !== "file" || after.kind !== "file" || after.mode === undefined) return before;
  const own = before.stats.mode & 0o777;
  const mode = after.modeCopied ? own | (after.mode & EXECUTE & (own >> 2)) : after.mode;
  // Windows has no Unix modes, so the file would seem to need this change on every run.
  return mode === own || process.platform === "win32" ? before : { kind: "file", bytes: after.bytes, mode };
}

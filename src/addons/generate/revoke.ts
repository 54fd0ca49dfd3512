import { path } from "../../support/system/node.js";
import { type DiskNode, equalIgnoringLineEnds, type Node } from "./disk.js";
import { revocable, undoInsertions } from "./insertions.js";
import { Stage, type StagedEntry } from "./stage.js";
import { EditError, Text } from "./text.js";

/** Returns a stage that undoes the changes of `forward`, except where that would lose a user's edits. */
export function reverseOf(forward: Stage): Stage {
  const stage = new Stage(forward.root, forward.disk);
  const emptied = new Set<string>();
  for (const [file, entry] of forward.entries) {
    if (entry.node?.kind === "folder" && !entry.note) {
      if (entry.creator) emptied.add(file);
      continue;
    }
    const reversed = stage.entry(file);
    const found = forward.disk.get(file);
    const reasonToStay = whyItStays(file, entry, forward);
    reversed.note =
      (entry.creator && !reasonToStay ? undoCreation(found, entry, reversed) : undoEdits(found, entry, reversed)) ??
      entry.note ??
      (found && reasonToStay) ??
      irreversibleNote(entry);
    if (found && !reversed.node) emptied.add(path.dirname(file));
  }
  for (let folder of emptied) {
    // Removing a folder that a link leads to would break the link.
    for (; folder !== stage.root && !forward.linkTargets.has(folder); folder = path.dirname(folder)) {
      if (forward.entries.get(folder)?.isKept) break;
      if (stage.get(folder)?.kind !== "folder" || stage.list(folder).length) break;
      stage.remove(folder);
    }
  }
  return stage;
}

/** Returns why a generated file or text has to stay, whatever is in the file now. */
function whyItStays(file: string, { creator, isKept }: StagedEntry, { readFiles }: Stage): string | undefined {
  if (creator && readFiles.has(file)) return "it was made from what it held before";
  if (!isKept) return undefined;
  return creator ? "other parts may need it" : "some text stays, since other parts may need it";
}

/** Stages the removal of a generated file in `reversed`. Returns the reason if the file has to stay. */
function undoCreation(
  found: DiskNode | undefined,
  { node, note }: StagedEntry,
  reversed: StagedEntry,
): string | undefined {
  if (note) return note;
  if (!found) return "it is not there";
  if (!equalIgnoringLineEnds(found, node as Node)) return "it is not as it was generated";
  reversed.node = undefined;
  return undefined;
}

function irreversibleNote({ creator, irreversibleEdit }: StagedEntry): string | undefined {
  return irreversibleEdit && !creator ? `${irreversibleEdit}() cannot be undone` : undefined;
}

/** Stages the file without its insertions in `reversed`. Returns the reason if some text could not be removed. */
function undoEdits(found: DiskNode | undefined, entry: StagedEntry, reversed: StagedEntry): string | undefined {
  const insertions = revocable(entry.insertions);
  if (!insertions.length) return undefined;
  if (found?.kind !== "file") return "it is not there";
  try {
    const text = new Text(found.bytes);
    const missing = undoInsertions(text, insertions);
    reversed.node = { kind: "file", bytes: text.toBytes(), mode: found.mode };
    return missing.length ? "the text to take out is not in its place" : undefined;
  } catch (error) {
    if (error instanceof EditError) return "it is not text";
    throw error;
  }
}

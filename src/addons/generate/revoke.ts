import { path } from "../../support/system/node.js";
import { type DiskNode, type Node, readAlike } from "./disk.js";
import { takeOut } from "./insertions.js";
import { Stage, type StagedEntry } from "./stage.js";
import { EditError, Text } from "./text.js";

/** A stage that takes back what another would do, as far as that loses nobody's work. */
export function reverseOf(done: Stage): Stage {
  const stage = new Stage(done.root, done.disk);
  const emptied = new Set<string>();
  for (const [file, entry] of done.entries) {
    if (entry.node?.kind === "folder" && !entry.note) {
      if (entry.maker) emptied.add(file);
      continue;
    }
    const own = stage.entry(file);
    const found = done.disk.get(file);
    own.note = (entry.maker ? unmake(found, entry, own) : unedit(found, entry, own)) ?? entry.note ?? lastingIn(entry);
    if (found && !own.node) emptied.add(path.dirname(file));
  }
  for (let folder of emptied) {
    // Removing a folder that a link leads to would break the link.
    for (; folder !== stage.root && !done.linked.has(folder); folder = path.dirname(folder)) {
      if (stage.get(folder)?.kind !== "folder" || stage.list(folder).length) break;
      stage.remove(folder);
    }
  }
  return stage;
}

/** These two change `own`, and say what they had to leave. */
function unmake(found: DiskNode | undefined, { node, note }: StagedEntry, own: StagedEntry): string | undefined {
  if (note) return note;
  if (!found) return "it is not there";
  if (!readAlike(found, node as Node)) return "it is not as it was generated";
  own.node = undefined;
  return undefined;
}

function lastingIn({ maker, lasting }: StagedEntry): string | undefined {
  return lasting && !maker ? `${lasting}() cannot be undone` : undefined;
}

function unedit(found: DiskNode | undefined, { insertions }: StagedEntry, own: StagedEntry): string | undefined {
  if (!insertions.length) return undefined;
  if (found?.kind !== "file") return "it is not there";
  try {
    const text = new Text(found.bytes);
    const missing = takeOut(text, insertions);
    own.node = { kind: "file", bytes: text.toBytes(), mode: found.mode };
    return missing.length ? "the text to take out is not in its place" : undefined;
  } catch (error) {
    if (error instanceof EditError) return "it is not text";
    throw error;
  }
}

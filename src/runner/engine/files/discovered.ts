// A record keeps the places where a new file would be an input of its task. Each is a path, a glob, or a whole list from
// the declaration of an invoked task, which then means what it means to that task.
import type { Task } from "../graph/graph.js";
import type { Patterns, Selection } from "./patterns.js";

/** Starts an entry that holds a list as JSON. No path contains it. */
const LIST = "\0";

interface StoredList {
  readonly paths: readonly string[];
  readonly stem?: string | undefined;
  /** Whether the list is an `@inputs`, in which empty folders count. */
  readonly isInputs?: boolean;
  readonly withGitignore?: readonly string[] | undefined;
}

/** Returns the entries for a task's sources, needed files and `@inputs`. */
export function entriesFor({ target, neededFiles, declared }: Task): string[] {
  const stem = target?.stem;
  const lists: StoredList[] = [
    { paths: target?.trait.sources ?? [], stem },
    { paths: neededFiles },
    { paths: declared?.inputs ?? [], stem, isInputs: true, withGitignore: declared?.inputsWithGitignore },
  ];
  return lists.filter(({ paths }) => paths.length).map((list) => LIST + JSON.stringify(list));
}

export function selectionOf(entry: string, patterns: Patterns): Selection & Pick<StoredList, "isInputs"> {
  const { paths, stem, isInputs, withGitignore } = listOf(entry);
  return { ...patterns.selectInputs(paths, withGitignore, stem), isInputs };
}

/** Loads the code that `selectionOf` needs for some entries. */
export async function loadFor(entries: readonly string[], patterns: Patterns): Promise<void> {
  for (const { paths, withGitignore } of entries.map(listOf)) {
    if (patterns.needsLoading(paths)) await patterns.load();
    if (withGitignore) await patterns.loadGitIgnore();
  }
}

function listOf(entry: string): StoredList {
  return entry[0] === LIST ? JSON.parse(entry.slice(1)) : { paths: [entry] };
}

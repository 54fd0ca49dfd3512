import { fs, orElse, path } from "./node.js";

const IGNORE_ALL = "*\n";

export function uniqueName(): string {
  return `${Date.now().toString(36)}-${process.pid}-${Math.random().toString(36).slice(2, 10)}`;
}

/** A reader sees the old file or the new one, never part of either. */
export function writeAtomically(file: string, text: string): void {
  const temporary = `${file}.${uniqueName()}.tmp`;
  fs.writeFileSync(temporary, text);
  fs.renameSync(temporary, file);
}

/** Where a project keeps one kind of thrud's own files. */
export function ownFolder(project: string, kind: "state" | "cache"): string {
  return path.join(project, ".thrud", kind);
}

/** Makes an `ownFolder`, in a `.thrud` that git ignores. A file that stands in the way can only be damage. */
export function makeOwnFolder(folder: string): void {
  for (const level of [path.dirname(folder), folder]) {
    if (fs.statSync(level, { throwIfNoEntry: false })?.isDirectory() === false) fs.rmSync(level, { force: true });
    fs.mkdirSync(level, { recursive: true });
  }
  const ignore = path.join(folder, "..", ".gitignore");
  if (orElse("", () => fs.readFileSync(ignore, "utf8")) !== IGNORE_ALL) {
    orElse(undefined, () => writeAtomically(ignore, IGNORE_ALL));
  }
}

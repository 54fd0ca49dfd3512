import type { Disk } from "../files/disk.js";
import { isWithin, join, parentOf } from "../files/paths.js";

export function isCompilerState(file: string): boolean {
  return file.endsWith(".tsbuildinfo");
}

/** Returns the folders that one of the files was in. */
export function foldersThatLost(folders: readonly string[], files: readonly string[]): string[] {
  return folders.filter((folder) => files.some((file) => file !== folder && isWithin(file, folder)));
}

/**
 * Returns the `*.tsbuildinfo` files beside output folders that lack files. They have to go too: tsc trusts them, so it
 * would write only the files that changed, and exit 0 with the rest missing.
 */
export function compilerStateBeside(folders: readonly string[], disk: Disk): string[] {
  const incomplete = folders.filter((folder) => folder !== ".");
  return [...new Set(incomplete.map(parentOf))]
    .flatMap((parent) => disk.namesIn(parent).map((name) => join(parent, name)))
    .filter((file) => isCompilerState(file) && disk.stat(file)?.kind === "file");
}

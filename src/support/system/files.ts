import type { Stats } from "node:fs";
import { fs, orElse } from "./node.js";

/** Returns a path's stats, following symbolic links, or `undefined` on any error. */
export function statsOf(file: string): Stats | undefined {
  return orElse(undefined, () => fs.statSync(file, { throwIfNoEntry: false }));
}

export function isFile(file: string): boolean {
  return statsOf(file)?.isFile() === true;
}

export function isFolder(file: string): boolean {
  return statsOf(file)?.isDirectory() === true;
}

export function uniqueName(): string {
  return `${Date.now().toString(36)}-${process.pid}-${Math.random().toString(36).slice(2, 10)}`;
}

/** Replaces a file so that a reader sees either the old contents or the new, never a partial write. */
export function writeAtomically(file: string, content: string | Uint8Array, mode?: number): void {
  const temporary = `${file}.${uniqueName()}.tmp`;
  try {
    fs.writeFileSync(temporary, content, { mode });
    fs.renameSync(temporary, file);
  } catch (error) {
    orElse(undefined, () => fs.unlinkSync(temporary));
    throw error;
  }
}

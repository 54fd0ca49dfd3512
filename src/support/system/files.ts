import type { Stats } from "node:fs";
import { fs, orElse } from "./node.js";

/** What a path leads to, through any link. Whatever keeps that from being known counts as nothing there. */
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

/** A reader sees the old file or the new one, never part of either. */
export function writeAtomically(file: string, text: string): void {
  const temporary = `${file}.${uniqueName()}.tmp`;
  try {
    fs.writeFileSync(temporary, text);
    fs.renameSync(temporary, file);
  } catch (error) {
    orElse(undefined, () => fs.unlinkSync(temporary));
    throw error;
  }
}

import { dashCase } from "../model/declared/names.js";
import type { Table } from "./file.js";

const keyIndexes = new WeakMap<Table, Map<string, string[]>>();

/** Returns the same text for `dry-run`, `dryRun`, `dry_run`, `DRY_RUN`, `Dry Run` and `--dry-run`. */
export function normaliseKey(key: string): string {
  return dashCase(key.trim().replace(/^--/, "")).replaceAll(" ", "-");
}

/** Returns the keys of a table that are a spelling of one of `names`, with exact matches first. */
export function spellingsIn(table: Table, names: readonly string[]): string[] {
  let index = keyIndexes.get(table);
  if (!index) {
    index = new Map();
    for (const key of Object.keys(table)) {
      const normalised = normaliseKey(key);
      if (!index.has(normalised)) index.set(normalised, []);
      index.get(normalised)?.push(key);
    }
    keyIndexes.set(table, index);
  }
  const loose = names.flatMap((name) => index.get(normaliseKey(name)) ?? []);
  return [...new Set([...names.filter((name) => Object.hasOwn(table, name)), ...loose])];
}

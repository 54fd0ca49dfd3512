import { dashCase } from "../model/declared/names.js";
import type { Table } from "./file.js";

const known = new WeakMap<Table, Map<string, string[]>>();

/** One form for `dry-run`, `dryRun`, `dry_run`, `DRY_RUN`, `Dry Run` and `--dry-run`. */
export function plainKey(key: string): string {
  return dashCase(key.trim().replace(/^--/, "")).replaceAll(" ", "-");
}

/** A table's keys that spell one of these names: those that do so exactly first. */
export function spellingsIn(table: Table, names: readonly string[]): string[] {
  let byPlainKey = known.get(table);
  if (!byPlainKey) {
    byPlainKey = new Map();
    for (const key of Object.keys(table)) {
      const plain = plainKey(key);
      (byPlainKey.get(plain) ?? byPlainKey.set(plain, []).get(plain))?.push(key);
    }
    known.set(table, byPlainKey);
  }
  const loose = names.flatMap((name) => byPlainKey.get(plainKey(name)) ?? []);
  return [...new Set([...names.filter((name) => Object.hasOwn(table, name)), ...loose])];
}

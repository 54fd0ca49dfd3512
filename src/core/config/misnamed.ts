import { quote } from "../../support/text/escape.js";
import { nearMisses } from "../../support/text/suggest.js";
import { isTable } from "./file.js";
import { commandAt, type Section } from "./sections.js";
import { plainKey } from "./spellings.js";

/**
 * How to mend a key that seems meant as a command's section, or as a key in that, and is neither.
 *
 * @param path The names that lead from the section's command down to that one.
 * @param options The plain keys of its options.
 */
export function remedyForPlace(key: string, section: Section, path: readonly string[], options: ReadonlySet<string>) {
  const [next] = path;
  const above = section.prefix.split(".").slice(0, -1);
  if (next === undefined || plainKey(key) === plainKey(next)) return undefined;
  const named = commandAt(section, key);
  if (named !== undefined) return named === next ? `Did you mean ${quote(next)}?` : undefined;

  const parts = key.split(/[ :./]+/);
  const startsPath = (names: readonly string[]) =>
    names.every((name, at) => plainKey(name) === plainKey(path[at] ?? ""));
  const last = parts.at(-1) as string;
  if (parts.length > 1 && options.has(plainKey(last)) && startsPath(parts.slice(0, -1)))
    return writeAs([...above, ...parts], "...");
  const value = section.table[key];
  // Other tools may keep their own objects in the file.
  const speaksToIt = (inner: string) => options.has(plainKey(inner)) || path.map(plainKey).includes(plainKey(inner));
  if (!isTable(value) || !Object.keys(value).some(speaksToIt)) return undefined;
  const depth = parts.length > 1 && startsPath(parts) ? parts.length : path.map(plainKey).indexOf(plainKey(key)) + 1;
  if (depth) return writeAs([...above, ...path.slice(0, depth)], "{ ... }");
  return nearMisses(plainKey(key), [next]).length ? `Did you mean ${quote(next)}?` : undefined;
}

function writeAs(keys: readonly string[], value: string): string {
  return `Write it as ${keys.reduceRight((inner, key) => `{ ${quote(key)}: ${inner} }`, value)}.`;
}

import { quote } from "../../support/text/escape.js";
import { nearMisses } from "../../support/text/suggest.js";
import { isTable } from "./file.js";
import { commandAt, type Section } from "./sections.js";
import { normaliseKey } from "./spellings.js";

/**
 * Returns the remedy for a key that looks like a misnamed or misplaced section, or like a key inside such a section.
 *
 * @param path The subcommand names from the section's command down to the command that is running.
 * @param options The normalised keys of the running command's options.
 */
export function remedyForMisplacedKey(
  key: string,
  section: Section,
  path: readonly string[],
  options: ReadonlySet<string>,
) {
  const [next] = path;
  const above = section.prefix.split(".").slice(0, -1);
  if (next === undefined || normaliseKey(key) === normaliseKey(next)) return undefined;
  const named = commandAt(section, key);
  if (named !== undefined) return named === next ? `Did you mean ${quote(next)}?` : undefined;

  const parts = key.split(/[ :./]+/);
  const startsPath = (names: readonly string[]) =>
    names.every((name, at) => normaliseKey(name) === normaliseKey(path[at] ?? ""));
  const last = parts.at(-1) as string;
  if (parts.length > 1 && options.has(normaliseKey(last)) && startsPath(parts.slice(0, -1)))
    return writeAs([...above, ...parts], "...");
  const value = section.table[key];
  // Other tools may keep their own objects in the file, so an object counts only if it has a key that we know.
  const isKnownKey = (inner: string) =>
    options.has(normaliseKey(inner)) || path.map(normaliseKey).includes(normaliseKey(inner));
  if (!isTable(value) || !Object.keys(value).some(isKnownKey)) return undefined;
  const depth =
    parts.length > 1 && startsPath(parts) ? parts.length : path.map(normaliseKey).indexOf(normaliseKey(key)) + 1;
  if (depth) return writeAs([...above, ...path.slice(0, depth)], "{ ... }");
  return nearMisses(normaliseKey(key), [next]).length ? `Did you mean ${quote(next)}?` : undefined;
}

function writeAs(keys: readonly string[], value: string): string {
  return `Write it as ${keys.reduceRight((inner, key) => `{ ${quote(key)}: ${inner} }`, value)}.`;
}

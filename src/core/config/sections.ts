import { camelCase } from "../model/declared/names.js";
import type { Route } from "../model/routes/route.js";
import { isTable, type Table } from "./file.js";
import { normaliseKey, spellingsIn } from "./spellings.js";

/** The part of a config file that applies to one command on a path. */
export interface Section {
  readonly table: Table;
  /** What messages put before the section's keys, such as `db.migrate.`. */
  readonly prefix: string;
  /** Maps the normalised name and aliases of each subcommand to its declared name. */
  readonly below: ReadonlyMap<string, string>;
}

/**
 * Returns the top level of a file, then the nested section for each name on the command's path, until one is missing.
 *
 * @param choose Picks one of several keys that mean the same.
 */
export async function sectionsFor(
  route: Route,
  top: Table,
  choose: (keys: readonly string[], prefix: string) => string | undefined,
): Promise<Section[]> {
  const sections: Section[] = [];
  let [table, prefix] = [top, ""];
  for (const [depth, { subcommands, finder }] of route.trail.entries()) {
    const name = route.path[depth + 1];
    const below = new Map([...subcommands].map(([word, command]) => [normaliseKey(word), command.name]));
    // Folders and packages are searched for commands only if a key could name one.
    const isUnknown = (key: string) => isTable(table[key]) && !below.has(normaliseKey(key));
    if (finder && Object.keys(table).some(isUnknown))
      for (const found of await finder.names()) below.set(normaliseKey(found), found);
    sections.push({ table, prefix, below });
    const isSectionKey = (key: string) => isTable(table[key]) && (key === name || !subcommands.has(key));
    const key = name && choose(spellingsIn(table, [name, camelCase(name)]).filter(isSectionKey), prefix);
    if (!key) break;
    [table, prefix] = [table[key] as Table, `${prefix}${key}.`];
  }
  return sections;
}

/** Returns the name of the subcommand that a key refers to, if the key holds an object. */
export function commandAt({ table, below }: Section, key: string): string | undefined {
  return isTable(table[key]) ? below.get(normaliseKey(key)) : undefined;
}

import { camelCase } from "../model/declared/names.js";
import type { Route } from "../model/routes/route.js";
import { isTable, type Table } from "./file.js";
import { plainKey, spellingsIn } from "./spellings.js";

/** The part of a file that speaks to one command on a path. */
export interface Section {
  readonly table: Table;
  /** How messages begin the names of its keys. */
  readonly prefix: string;
  /** Each subcommand's own name, by the plain form of that and of its aliases. */
  readonly below: ReadonlyMap<string, string>;
}

/**
 * The top of a file, then the object under each name of a command's path, for as far as there is one.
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
    const below = new Map([...subcommands].map(([word, command]) => [plainKey(word), command.name]));
    // Folders and packages are looked through only if the answer matters.
    const isUnknown = (key: string) => isTable(table[key]) && !below.has(plainKey(key));
    if (finder && Object.keys(table).some(isUnknown))
      for (const found of await finder.names()) below.set(plainKey(found), found);
    sections.push({ table, prefix, below });
    const isIts = (key: string) => isTable(table[key]) && (key === name || !subcommands.has(key));
    const key = name && choose(spellingsIn(table, [name, camelCase(name)]).filter(isIts), prefix);
    if (!key) break;
    [table, prefix] = [table[key] as Table, `${prefix}${key}.`];
  }
  return sections;
}

/** The subcommand that an object in a section is named after. */
export function commandAt({ table, below }: Section, key: string): string | undefined {
  return isTable(table[key]) ? below.get(plainKey(key)) : undefined;
}

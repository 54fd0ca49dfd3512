import { camelCase } from "../model/declared/names.js";
import { isLong, opposite } from "../model/declared/syntax.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slots.js";
import { routesUnder } from "../model/routes/tree.js";
import { isSwitch, type Parameter } from "../model/specs/spec.js";
import { givensFromData } from "../parse/data.js";
import type { Given } from "../parse/given.js";
import { echoPath, quote } from "../text/escape.js";
import { nearMisses } from "../text/suggest.js";
import { isTable, type Table } from "./file.js";

/** The part of a file that speaks to one command on the path. `prefix` is how messages name its keys. */
interface Section {
  readonly table: Table;
  readonly route: Route;
  readonly prefix: string;
}

/** The top of the file, then the object under each subcommand's name. */
export function sectionsOf(top: Table, route: Route): Section[] {
  const sections: Section[] = [{ table: top, route: route.root, prefix: "" }];
  for (const step of route.trail.slice(1)) {
    const { table, prefix } = sections.at(-1) as Section;
    const name = [step.listing.name, camelCase(step.listing.name)].find((key) => Object.hasOwn(table, key));
    const inner = name === undefined ? undefined : table[name];
    if (!isTable(inner)) break;
    sections.push({ table: inner, route: step, prefix: `${prefix}${name}.` });
  }
  return sections;
}

/** What the deepest section that names an option gives it. */
export function lookUp({ parameter }: Slot, sections: readonly Section[], file: string): Given[] | undefined {
  for (const section of sections.toReversed()) {
    for (const [key, negated] of keysOf(parameter)) {
      if (!Object.hasOwn(section.table, key) || isSubsection(section, key)) continue;
      const origin = { source: "config", where: section.prefix + key, at: -1, file, negated } as const;
      const givens = givensFromData(parameter, section.table[key], origin);
      if (givens) return givens;
    }
  }
  return undefined;
}

/** A warning for each key that is a near miss for one of the command's options, and no other command's key. */
export async function slipsIn(sections: readonly Section[], route: Route, file: string): Promise<string[]> {
  const keysAt = (at: Route) => at.slots.flatMap((slot) => [...keysOf(slot.parameter).keys()]);
  const known = new Set(keysAt(route));
  const warnings: string[] = [];
  let elsewhere: Set<string> | undefined;
  for (const section of sections) {
    for (const key of Object.keys(section.table)) {
      const meant = known.has(key) || isSubsection(section, key) ? [] : nearMisses(key, known);
      if (!meant.length) continue;
      elsewhere ??= new Set((await routesUnder(route.root, { lazy: false, onError: () => {} })).flatMap(keysAt));
      if (elsewhere.has(key)) continue;
      const suggestions = quote(meant[0] as string);
      warnings.push(
        `warning: unknown key ${quote(section.prefix + key)} in ${echoPath(file)}\n  Did you mean ${suggestions}?\n`,
      );
    }
  }
  return warnings;
}

function isSubsection({ table, route }: Section, key: string): boolean {
  return route.subcommands.has(key) && isTable(table[key]);
}

/** An option's keys, and whether each is the opposite spelling of a switch. */
function keysOf(parameter: Parameter): Map<string, boolean> {
  if (parameter.kind === "argument" || parameter.builtin) return new Map();
  const longs = parameter.flags.filter(isLong);
  const keys = (flags: readonly string[], negated: boolean) =>
    flags.flatMap((flag) => [flag.slice(2), camelCase(flag.slice(2))]).map((key) => [key, negated] as const);
  return new Map([
    ...keys(longs, false),
    ...keys(isSwitch(parameter) ? longs.map(opposite) : (parameter.negations ?? []), true),
  ]);
}

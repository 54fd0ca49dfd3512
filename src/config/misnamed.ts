import type { Route } from "../model/routes/route.js";
import { quote } from "../text/escape.js";
import { nearMisses } from "../text/suggest.js";
import { plainKey } from "./spellings.js";

/**
 * How to mend the name of an object that seems meant as a section for a command, and is none.
 *
 * @param depth Whose section holds it, by position on the command's path.
 */
export function remedyForSection(key: string, route: Route, depth: number): string | undefined {
  const { subcommands, finder } = route.trail[depth] as Route;
  const below = route.path.slice(depth + 1);
  const [next] = below;
  if (next === undefined || plainKey(key) === plainKey(next)) return undefined;
  const named = [...subcommands].find(([name]) => plainKey(name) === plainKey(key))?.[1];
  if (named) return named.name === next ? `Did you mean ${quote(next)}?` : undefined;

  const parts = key.split(/[ :./]+/);
  if (parts.length > 1 && parts.every((part, at) => plainKey(part) === plainKey(below[at] ?? ""))) {
    const nested = below.slice(0, parts.length).reduceRight((inner, name) => `{ ${quote(name)}: ${inner} }`, "{ ... }");
    return `Write it as ${nested}.`;
  }
  // Of the commands that are found in folders or packages, only the one that runs is known.
  return !finder && nearMisses(plainKey(key), [next]).length ? `Did you mean ${quote(next)}?` : undefined;
}

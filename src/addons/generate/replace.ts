import { describe } from "./insertions.js";
import { EditError, type Splice, type Text, withLineFeeds } from "./text.js";

export type Replacement = string | ((match: string, ...groups: string[]) => string);

const LOOKBEHIND = /^\(\?<[=!](?:\\.|[^()\\])*\)/;
const LOOKAHEAD = /(?<!\\)\(\?[=!](?:\\.|[^()\\])*\)$/;

/**
 * Replaces the matches, except any that lie within an earlier run's replacement: `1.0` does not become `1.0-beta-beta`.
 * Returns a note if nothing matches, since only the user can tell whether an earlier run is the reason.
 */
export function replace(file: Text, pattern: string | RegExp, replacement: Replacement): string | undefined {
  const { plain } = file;
  const splices: Splice[] = [];
  const matches = matchesOf(plain, pattern);
  for (const match of matches) {
    const replaced = typeof replacement === "string" ? replacement : replacement(match[0], ...match.slice(1));
    if (typeof replaced !== "string")
      throw new TypeError(`files.replace(): the function gave ${replaced}, and not text.`);
    const [start, end, text] = [match.index, match.index + match[0].length, withLineFeeds(replaced)];
    const around = plain.slice(Math.max(0, end - text.length), start + text.length);
    if (!text || !around.includes(text)) splices.push([start, end, text]);
  }
  if (!matches.length && typeof replacement === "string" && !resultOf(pattern, replacement).test(plain)) {
    throw new EditError(`neither ${describe(pattern)} nor its replacement is in it`);
  }
  file.splice(splices);
  return matches.length ? undefined : `${describe(pattern)} is not in it: check that it was replaced before`;
}

/** Returns a pattern for what an earlier run would have left: the replacement, between the pattern's lookarounds. */
function resultOf(pattern: string | RegExp, replacement: string): RegExp {
  const text = escapeForRegExp(replacement);
  // The lookarounds cannot be separated from a pattern that has alternatives or backreferences.
  if (typeof pattern === "string" || /\||\\[1-9k]/.test(pattern.source)) return new RegExp(text);
  const [behind, ahead] = [LOOKBEHIND, LOOKAHEAD].map((part) => part.exec(pattern.source)?.[0] ?? "");
  return new RegExp(`${behind}${text}${ahead}`, pattern.flags.replace(/[gy]/g, ""));
}

function escapeForRegExp(text: string): string {
  return withLineFeeds(text).replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

function matchesOf(plain: string, pattern: string | RegExp): RegExpExecArray[] {
  const copy = typeof pattern === "string" ? new RegExp(escapeForRegExp(pattern), "g") : new RegExp(pattern);
  return copy.global ? [...plain.matchAll(copy)] : [copy.exec(plain)].filter((match) => match !== null);
}

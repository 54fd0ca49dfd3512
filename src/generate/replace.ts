import { describe } from "./insertions.js";
import { EditError, type Splice, type Text, withLineFeeds } from "./text.js";

export type Replacement = string | ((match: string, ...groups: string[]) => string);

/** Replaces matches, except those within an earlier run's replacement: `1.0` does not become `1.0-beta-beta`. */
export function replace(file: Text, pattern: string | RegExp, replacement: Replacement): void {
  const { plain } = file;
  const splices: Splice[] = [];
  const matches = matchesOf(plain, pattern);
  for (const match of matches) {
    const made = typeof replacement === "string" ? replacement : replacement(match[0], ...match.slice(1));
    if (typeof made !== "string") throw new TypeError(`files.replace(): the function gave ${made}, and not text.`);
    const [start, end, text] = [match.index, match.index + match[0].length, withLineFeeds(made)];
    const around = plain.slice(Math.max(0, end - text.length), start + text.length);
    if (!text || !around.includes(text)) splices.push([start, end, text]);
  }
  if (!matches.length && typeof replacement === "string" && !plain.includes(withLineFeeds(replacement))) {
    throw new EditError(`neither ${describe(pattern)} nor its replacement is in it`);
  }
  file.splice(splices);
}

function matchesOf(plain: string, pattern: string | RegExp): RegExpExecArray[] {
  const copy =
    typeof pattern === "string"
      ? new RegExp(withLineFeeds(pattern).replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"), "g")
      : new RegExp(pattern);
  return copy.global ? [...plain.matchAll(copy)] : [copy.exec(plain)].filter((match) => match !== null);
}

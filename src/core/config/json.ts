import { orElse } from "../../support/system/node.js";
import { lineAt, Unreadable } from "./decode.js";

export const DEEPEST = 100;

export function tooDeep(line?: number): Unreadable {
  return new Unreadable(`it is nested more than ${DEEPEST} levels deep`, "Flatten it.", line);
}

/** Hears of a key that its object already has. */
type Repeated = (key: string, offset: number) => void;

/**
 * Reads JSON, with comments and trailing commas. Numbers come back as their text; a file with no value, as `null`.
 *
 * @param remedy What to say of a syntax error.
 */
export async function readJson(original: string, repeated: Repeated, remedy: string): Promise<unknown> {
  const text = prepare(original, repeated);
  try {
    return JSON.parse(text);
  } catch {
    const json5 = (await import("json5")).default;
    try {
      return json5.parse(text);
    } catch (error) {
      const { message, lineNumber } = error as Error & { lineNumber?: number };
      throw new Unreadable(message.replace(/^JSON5: | at \d+:\d+$/g, ""), remedy, lineNumber);
    }
  }
}

/**
 * Guards against what either parser would get silently wrong. A number is put in quotes, or `1.10` would lose its zero
 * and a long id its last digits. An unknown escape is refused, or `"C:\data"` would lose its backslash. A
 * repeated key is reported, since it would hide the first.
 */
function prepare(text: string, repeated: Repeated): string {
  const token = /\/\/.*|\/\*|["'[\]{}:]|[\w.+$-]+/g;
  const pieces: string[] = [];
  /** The keys of each object or list that is open. */
  const open: (Set<string> | undefined)[] = [];
  let [done, copied, empty] = ["", 0, true];
  let [wordStart, wordEnd] = [0, 0];
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const { 0: found, index } = match;
    if (found === "/*") {
      const end = text.indexOf("*/", index + 2);
      if (end < 0) return text;
      token.lastIndex = end + 2;
    }
    if (found[0] === "/") continue;
    empty = false;
    if (found === ":") {
      const key = keyFrom(text.slice(wordStart, wordEnd));
      // Keys such as "//" and "_comment" are how people write comments in JSON.
      if (open.at(-1)?.has(key) && /^[\p{L}\d-]/u.test(key)) repeated(key, wordStart);
      open.at(-1)?.add(key);
    } else if (found === '"' || found === "'") token.lastIndex = endOfString(text, index);
    else if (found === "]" || found === "}") open.pop();
    else if (found === "[" || found === "{") {
      if (open.push(found === "{" ? new Set() : undefined) > DEEPEST) throw tooDeep(lineAt(text, index));
    } else if (/^[+-]?\.?\d/.test(found) && !Number.isNaN(Number(found))) {
      pieces.push(text.slice(copied, index), `"${found}"`);
      copied = token.lastIndex;
      // Millions of small strings take far more room than their text.
      if (pieces.length >= 4096) done += pieces.splice(0).join("");
    }
    wordStart = index;
    wordEnd = token.lastIndex;
  }
  // With a value put after them, mere comments parse, and stray marks still do not.
  return empty ? `${text}\nnull` : done + pieces.join("") + text.slice(copied);
}

function keyFrom(word: string): string {
  if (!/^["']/.test(word)) return word;
  return word.includes("\\") ? orElse(word.slice(1, -1), () => JSON.parse(word)) : word.slice(1, -1);
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  for (; at < text.length && text[at] !== text[start] && text[at] !== "\n"; at++) {
    if (text[at] === "\\" && !"\"'\\/bfnrtu\n".includes(text[++at] ?? "")) {
      throw new Unreadable("a backslash starts no JSON escape", "Double each backslash in a path.", lineAt(text, at));
    }
  }
  return at + 1;
}

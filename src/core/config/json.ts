import { orElse } from "../../support/system/node.js";
import { lineAt, UnreadableFileError } from "./decode.js";

export const MAX_DEPTH = 100;

export function tooDeep(line?: number): UnreadableFileError {
  return new UnreadableFileError(`it is nested more than ${MAX_DEPTH} levels deep`, "Flatten it.", line);
}

/** Called for a key that appears a second time in one object. */
type DuplicateKeyListener = (key: string, offset: number) => void;

/**
 * Parses JSON that may have comments and trailing commas. Numbers are returned as text, and an empty file as `null`.
 *
 * @param remedy The remedy to report with a syntax error.
 */
export async function readJson(
  original: string,
  onDuplicateKey: DuplicateKeyListener,
  remedy: string,
): Promise<unknown> {
  const text = prepare(original, onDuplicateKey);
  try {
    return JSON.parse(text);
  } catch {
    const json5 = (await import("json5")).default;
    try {
      return json5.parse(text);
    } catch (error) {
      const { message, lineNumber } = error as Error & { lineNumber?: number };
      throw new UnreadableFileError(message.replace(/^JSON5: | at \d+:\d+$/g, ""), remedy, lineNumber);
    }
  }
}

/**
 * Prepares the text so that neither `JSON.parse` nor JSON5 silently misreads it. Numbers are quoted, or `1.10` would
 * lose its zero and a long id its last digits. An unknown escape is rejected, or `"C:\data"` would lose its backslash.
 * A duplicate key is reported, since it would hide the first.
 */
function prepare(text: string, onDuplicateKey: DuplicateKeyListener): string {
  const token = /\/\/.*|\/\*|["'[\]{}:]|[\w.+$-]+/g;
  const pieces: string[] = [];
  /** The keys seen so far in each open object. An open list has `undefined`. */
  const open: (Set<string> | undefined)[] = [];
  let copied = 0;
  let empty = true;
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
      if (open.at(-1)?.has(key) && /^[\p{L}\d-]/u.test(key)) onDuplicateKey(key, wordStart);
      open.at(-1)?.add(key);
    } else if (found === '"' || found === "'") token.lastIndex = endOfString(text, index);
    else if (found === "]" || found === "}") open.pop();
    else if (found === "[" || found === "{") {
      if (open.push(found === "{" ? new Set() : undefined) > MAX_DEPTH) throw tooDeep(lineAt(text, index));
    } else if (/^[+-]?\.?\d/.test(found) && !Number.isNaN(Number(found))) {
      pieces.push(text.slice(copied, index), `"${found}"`);
      copied = token.lastIndex;
    }
    wordStart = index;
    wordEnd = token.lastIndex;
  }
  // Appending a value lets a file with only comments parse, while stray punctuation is still an error.
  return empty ? `${text}\nnull` : pieces.join("") + text.slice(copied);
}

function keyFrom(word: string): string {
  if (!/^["']/.test(word)) return word;
  return word.includes("\\") ? orElse(word.slice(1, -1), () => JSON.parse(word)) : word.slice(1, -1);
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  for (; at < text.length && text[at] !== text[start] && text[at] !== "\n"; at++) {
    if (text[at] === "\\" && !"\"'\\/bfnrtu\n".includes(text[++at] ?? "")) {
      throw new UnreadableFileError(
        "a backslash starts no JSON escape",
        "Double each backslash in a path.",
        lineAt(text, at),
      );
    }
  }
  return at + 1;
}

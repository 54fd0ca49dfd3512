import { lineAt, Unreadable } from "./decode.js";

export const DEEPEST = 100;

export function tooDeep(line?: number): Unreadable {
  return new Unreadable(`it is nested more than ${DEEPEST} levels deep`, "Flatten it.", line);
}

/** Reads JSON, with comments and trailing commas. Numbers come back as their text; a file with no value, as `null`. */
export async function readJson(original: string): Promise<unknown> {
  const text = prepare(original);
  try {
    return JSON.parse(text);
  } catch {
    const json5 = (await import("json5")).default;
    try {
      return json5.parse(text);
    } catch (error) {
      const { message, lineNumber } = error as Error & { lineNumber?: number };
      throw new Unreadable(message.replace(/^JSON5: | at \d+:\d+$/g, ""), "Mend the JSON there.", lineNumber);
    }
  }
}

/**
 * Guards against what either parser would get silently wrong. A number is put in quotes, or `1.10` would lose its zero
 * and a long id its last digits. An unknown escape is refused, or `"C:\data"` would lose its backslash.
 */
function prepare(text: string): string {
  const token = /\/\/.*|\/\*|["'[\]{}]|[\w.+$-]+/g;
  const pieces: string[] = [];
  let [copied, depth, empty] = [0, 0, true];
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const { 0: found, index } = match;
    if (found === "/*") {
      const end = text.indexOf("*/", index + 2);
      if (end < 0) return text;
      token.lastIndex = end + 2;
    }
    if (found[0] === "/") continue;
    empty = false;
    if (found === '"' || found === "'") token.lastIndex = endOfString(text, index);
    else if (found === "]" || found === "}") depth--;
    else if ((found === "[" || found === "{") && ++depth > DEEPEST) throw tooDeep(lineAt(text, index));
    else if (/^[+-]?\.?\d/.test(found) && !Number.isNaN(Number(found))) {
      pieces.push(text.slice(copied, index), `"${found}"`);
      copied = token.lastIndex;
    }
  }
  // With a value put after them, mere comments parse, and stray marks still do not.
  return empty ? `${text}\nnull` : pieces.join("") + text.slice(copied);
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

const LONGEST_ECHO = 80;

/** Control characters, line separators, and the marks that reorder text on screen. */
const UNPRINTABLE = /[^ -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Spells out the characters that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const hex = character.charCodeAt(0).toString(16);
    return SHORT_ESCAPES[character] ?? (hex.length > 2 ? `\\u${hex}` : `\\x${hex.padStart(2, "0")}`);
  });
}

/** Like {@link printable}, for text whose line breaks and tabs are meant. */
export function printableLines(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(/[^\n\t]+/g, printable);
}

/** Someone's text as a message shows it: cut short and printable. */
export function echo(text: string, longest = LONGEST_ECHO): string {
  return printable(text.length > longest ? `${text.slice(0, longest).replace(/[\ud800-\udbff]$/, "")}...` : text);
}

/** A path keeps more of its length than a word, since its end is what tells it from others. */
export function echoPath(path: string): string {
  return echo(path, 400);
}

export function quote(text: string): string {
  return `"${echo(text)}"`;
}

/** `a, b or c`. */
export function series(items: readonly string[], conjunction = "or"): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}` : items.join("");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export const MASK = "********";

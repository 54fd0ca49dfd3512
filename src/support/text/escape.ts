const MAX_ECHO_LENGTH = 80;

/** Control characters, line separators, and the marks that reorder text on screen. */
const UNPRINTABLE = /[^ -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Escapes the characters that a terminal would interpret. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const hex = character.charCodeAt(0).toString(16);
    return SHORT_ESCAPES[character] ?? (hex.length > 2 ? `\\u${hex}` : `\\x${hex.padStart(2, "0")}`);
  });
}

/** Like {@link printable}, but keeps line breaks and tabs. */
export function printableLines(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(/[^\n\t]+/g, printable);
}

/** Truncates and escapes untrusted text for use in a message. */
export function echo(text: string, maxLength = MAX_ECHO_LENGTH): string {
  return printable(text.length > maxLength ? `${text.slice(0, maxLength).replace(/[\ud800-\udbff]$/, "")}...` : text);
}

/** Like {@link echo} with a higher limit, since paths often differ only at the end. */
export function echoPath(path: string): string {
  return echo(path, 400);
}

export function quote(text: string): string {
  return `"${echo(text)}"`;
}

/** Joins items as in `a, b or c`. */
export function series(items: readonly string[], conjunction = "or"): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}` : items.join("");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export const MASK = "********";

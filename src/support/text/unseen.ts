const INVISIBLE = /[\p{Cc}\p{Cf}]|[^\S ]/u;

/** Describes any hard-to-see character in a rejected word. The sentence never quotes the word, which may be secret. */
function describeHiddenCharacters(word: string): string | undefined {
  if (word && !word.replaceAll(" ", "")) return "It is only spaces.";
  if (word.startsWith(" ") || word.endsWith(" ")) return `It ${word.endsWith(" ") ? "ends" : "starts"} with a space.`;
  if (word.endsWith("\r")) return "It ends with a carriage return, as lines from Windows do.";
  const point = INVISIBLE.exec(word)?.[0].codePointAt(0);
  if (point !== undefined)
    return `It holds the invisible character U+${point.toString(16).toUpperCase().padStart(4, "0")}.`;
  if (/^[‘’“”„«]|[‘’“”»]$/.test(word)) return "It has curly quotes, which a shell does not remove.";
  if (/^(["']).*\1$/s.test(word)) return "Its quotes are part of it.";
  if (/[\u2010-\u2015\u2212]/.test(word)) return 'It has a typographic dash, not "-".';
  return /[\uff01-\uff5e]/.test(word) ? "It has full-width characters." : undefined;
}

/** Returns `remedy`, preceded by a note on any hard-to-see character in `word`. */
export function withUnseen(word: string | undefined, remedy?: string): string | undefined {
  return [word && describeHiddenCharacters(word), remedy].filter(Boolean).join(" ") || undefined;
}

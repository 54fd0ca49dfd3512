/** A half-typed line cut into words as a shell would, with the quote that is still open at its end. */
export interface Typed {
  /** The last is the one being typed, and may be empty. */
  readonly words: string[];
  readonly quote: string;
}

/** Undoes quoting. Nothing is expanded. */
export function unquote(line: string): Typed {
  const words: string[] = [];
  let word: string | undefined;
  let quote = "";
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    const escapes = character === "\\" && (quote === "" || (quote === '"' && /["$`\\]/.test(line.charAt(at + 1))));
    if (!quote && /[ \t\n]/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= "";
    if (escapes) word += line.charAt(++at);
    else if (character === quote) quote = "";
    else if (!quote && /["']/.test(character)) quote = character;
    else word += character;
  }
  return { words: [...words, word ?? ""], quote };
}

/** Text as bash must insert it after an open quote, or after none, for it to stay text. */
export function quoteForBash(text: string, quote: string): string {
  if (!quote) return text.replace(/[^\w@%+=:,./\u0080-\uffff-]/g, "\\$&").replace(/^\\~\//, "~/");
  const inside =
    quote === "'" ? text.replaceAll("'", "'\\''") : text.replace(/["$`\\]/g, "\\$&").replaceAll("!", '"\\!"');
  // bash closes the quote itself, unless the text seems to have done so.
  return inside.endsWith(quote) ? inside + quote : inside;
}

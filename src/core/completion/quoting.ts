/** A partly typed line, split into words as a shell would split it, with the quote that is still open at its end. */
interface PartialLine {
  /** The last word is the one being typed, and may be empty. */
  readonly words: string[];
  readonly quote: string;
  /**
   * Whether the last word is the target of a redirection. Earlier targets are not in `words`, since the program never
   * receives them.
   */
  readonly redirected: boolean;
}

/** `>`, `>>`, `&>`, `>&`, `>|`, `<`, `<<<` or `<>`, unless it starts a process substitution. */
const REDIRECTION = /^(?:&>>?|>[>&|]?|<(?:<<?|[>&])?)(?!\()/;

/** Splits a line into words and removes their quoting. Nothing is expanded. */
export function unquote(line: string): PartialLine {
  const words: string[] = [];
  let word: string | undefined;
  let quote = "";
  let redirected = false;
  const endWord = () => {
    if (word === undefined) return;
    if (!redirected) words.push(word);
    [word, redirected] = [undefined, false];
  };
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    const operator = quote ? undefined : REDIRECTION.exec(line.slice(at, at + 4))?.[0];
    if (operator) {
      // In `2>`, the number is a file descriptor, not a word.
      if (/^\d+$/.test(word ?? "")) word = undefined;
      endWord();
      redirected = true;
      at += operator.length - 1;
    } else if (!quote && /[ \t\n]/.test(character)) endWord();
    else {
      const escapes = character === "\\" && (quote === "" || (quote === '"' && /["$`\\]/.test(line.charAt(at + 1))));
      word ??= "";
      if (escapes) word += line.charAt(++at);
      else if (character === quote) quote = "";
      else if (!quote && /["']/.test(character)) quote = character;
      else word += character;
    }
  }
  return { words: [...words, word ?? ""], quote, redirected };
}

/** Escapes text so that bash takes it literally. `quote` is the quote that is open at that point, or empty. */
export function quoteForBash(text: string, quote: string): string {
  if (!quote) return text.replace(/[^\w@%+=:,./\u0080-\uffff-]/g, "\\$&").replace(/^\\~\//, "~/");
  const inside =
    quote === "'" ? text.replaceAll("'", "'\\''") : text.replace(/["$`\\]/g, "\\$&").replaceAll("!", '"\\!"');
  // bash adds the closing quote itself, unless the text already ends in that character.
  return inside.endsWith(quote) ? inside + quote : inside;
}

/** A half-typed line cut into words as a shell would, with the quote that is still open at its end. */
interface HalfTyped {
  /** The last is the one being typed, and may be empty. */
  readonly words: string[];
  readonly quote: string;
  /** Whether the last word is the file of a redirection. Earlier ones are left out, as the program never gets them. */
  readonly redirected: boolean;
}

/** `>`, `>>`, `&>`, `>&`, `>|`, `<`, `<<<` or `<>`, but not of a process substitution. */
const REDIRECTION = /^(?:&>>?|>[>&|]?|<(?:<<?|[>&])?)(?!\()/;

/** Undoes quoting. Nothing is expanded. */
export function unquote(line: string): HalfTyped {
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
      // In `2>`, the number is a descriptor.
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

/** Text as bash must insert it after an open quote, or after none, for it to stay text. */
export function quoteForBash(text: string, quote: string): string {
  if (!quote) return text.replace(/[^\w@%+=:,./\u0080-\uffff-]/g, "\\$&").replace(/^\\~\//, "~/");
  const inside =
    quote === "'" ? text.replaceAll("'", "'\\''") : text.replace(/["$`\\]/g, "\\$&").replaceAll("!", '"\\!"');
  // bash closes the quote itself, unless the text seems to have done so.
  return inside.endsWith(quote) ? inside + quote : inside;
}

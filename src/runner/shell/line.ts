import { shellWord } from "../../support/text/shell.js";
import { toArgv } from "./argv.js";
import { plainWords } from "./plain.js";
import { type Quote, quoteStateAfter } from "./quotes.js";
import type { Flags, ShValue } from "./types.js";

/** Matches a redirection to a file, a pipe, or a command or process substitution. */
const REDIRECTION = />(?!&)|(?<!\|)\|(?!\|)|[$<]\(|`/;

/** A `sh` template, as the script that the shell runs and as the text that the user is shown. */
export interface ShellLine {
  readonly script: string;
  readonly shown: string;
  /** The line's words, if it uses no shell syntax other than simple quotes. */
  readonly words: readonly string[] | undefined;
  /** Whether some of the line's output may go to a file, a variable or another program. */
  readonly redirects: boolean;
}

/**
 * Builds a shell line from a template. Values are not pasted into the script: each is assigned to a variable, and the
 * script refers to that variable. So if the quote tracking ever misreads a line, a value might be split into words, but
 * it cannot be executed.
 */
export function shellLine(
  template: TemplateStringsArray,
  values: readonly ShValue[],
  mask: (text: string) => string,
): ShellLine {
  const assignments: string[] = [];
  const valueWords: string[][] = [];
  // `outline` is the shell code with a NUL in place of each value.
  let [script, shown, outline] = ["", "", ""];
  for (const [index, raw] of template.raw.entries()) {
    // A template part has no cooked text if it contains an escape that JavaScript rejects, such as sed's \1.
    const code = template[index] ?? raw;
    if (code.includes("\0")) throw new TypeError("sh cannot run a line with a NUL character in it. Write \\\\0.");
    [script, shown, outline] = [script + code, shown + code, outline + code];
    if (index === values.length) break;

    const words = wordsOf(values[index]);
    const state = quoteStateAfter(outline);
    if ("forbidden" in state) {
      throw new TypeError(`sh cannot put a value ${state.forbidden}. Pass it as a word of its own, or in env.`);
    }
    if (state.afterDollar) {
      // A `$` before the variable reference would change its meaning, so move the `$` into the value.
      [script, shown, outline] = [script.slice(0, -1), shown.slice(0, -1), outline.slice(0, -1)];
      words[0] = `$${words[0] ?? ""}`;
    }
    const references = words.map(
      (word) => `\${_thrud${assignments.push(`_thrud${assignments.length + 1}=${shellWord(word)};`)}}`,
    );
    script += expansionOf(references, state.quote, template[index + 1]?.startsWith("'"));
    shown += words.map((word) => escapeFor(mask(word), state.quote)).join(" ");
    if (!words.length) continue;
    outline += "\0";
    valueWords.push(words);
  }
  const words = plainWords(outline, valueWords);
  return { script: assignments.join("") + script, shown, words, redirects: !words && REDIRECTION.test(outline) };
}

/**
 * Returns the code that expands variables inside the open quote, without word splitting.
 *
 * @param closes Whether the quote ends right after the value.
 */
function expansionOf(references: readonly string[], quote: Quote, closes: boolean | undefined): string {
  if (quote === '"') return references.join(" ");
  const quoted = references.map((reference) => `"${reference}"`);
  // dash reads $' as a dollar sign and a quote, so reopen that kind of quote only if more text follows.
  return quote ? `'${quoted.join("' '")}${closes ? "'" : quote}` : quoted.join(" ");
}

/** Escapes a word as a user would have to type it inside the open quote. */
function escapeFor(word: string, quote: Quote): string {
  if (!quote) return shellWord(word);
  return quote === "'" ? word.replaceAll("'", "'\\''") : word.replace(quote === '"' ? /["$`\\]/g : /['\\]/g, "\\$&");
}

function wordsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(wordsOf);
  const isFlags =
    typeof value === "object" && value !== null && [null, Object.prototype].includes(Object.getPrototypeOf(value));
  const isWord = value instanceof URL || ["string", "number", "bigint", "boolean"].includes(typeof value);
  if (!isFlags && !isWord) {
    const what = value instanceof Promise ? "a promise" : value ? `this ${typeof value}` : String(value);
    throw new TypeError(`sh cannot make a word of ${what}. Pass text, a number, an array or plain options.`);
  }
  const words = isFlags ? toArgv(value as Flags) : [String(value)];
  if (words.some((word) => word.includes("\0"))) {
    throw new TypeError("sh cannot pass a value with a NUL character in it.");
  }
  return words;
}

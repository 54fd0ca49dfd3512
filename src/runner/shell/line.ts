import { shellWord } from "../../support/text/shell.js";
import { toArgv } from "./argv.js";
import { plainWords } from "./plain.js";
import { placeAfter, type Quote } from "./quotes.js";
import type { Flags, ShValue } from "./types.js";

const DIVERSION = />(?!&)|(?<!\|)\|(?!\|)|[$<]\(|`/;

/** A template as the shell gets it, and as people are shown it. */
export interface ShellLine {
  readonly script: string;
  readonly shown: string;
  /** Its words, if it has no other syntax than plain quotes. */
  readonly words: readonly string[] | undefined;
  /** Whether some of its output may go to a file, a variable or another program. */
  readonly diverts: boolean;
}

/**
 * Values are not pasted into the line: each is assigned to a variable first, and the line refers to that. So should the
 * tracking of quotes here ever misjudge a line, a value might be split, but still could not run.
 */
export function shellLine(
  template: TemplateStringsArray,
  values: readonly ShValue[],
  hide: (text: string) => string,
): ShellLine {
  const assignments: string[] = [];
  const placed: string[][] = [];
  // The outline is the code, with a NUL in the place of each value.
  let [script, shown, outline] = ["", "", ""];
  for (const [index, raw] of template.raw.entries()) {
    // JavaScript has no cooked text for a piece with an escape that it does not know, such as sed's \1.
    const code = template[index] ?? raw;
    if (code.includes("\0")) throw new TypeError("sh cannot run a line with a NUL character in it. Write \\\\0.");
    [script, shown, outline] = [script + code, shown + code, outline + code];
    if (index === values.length) break;

    const words = wordsOf(values[index]);
    const place = placeAfter(outline);
    if ("misfit" in place) {
      throw new TypeError(`sh cannot put a value ${place.misfit}. Pass it as a word of its own, or in env.`);
    }
    if (place.afterDollar) {
      // The sign would join the reference, so it goes with the value.
      [script, shown, outline] = [script.slice(0, -1), shown.slice(0, -1), outline.slice(0, -1)];
      words[0] = `$${words[0] ?? ""}`;
    }
    const references = words.map(
      (word) => `\${_thrud${assignments.push(`_thrud${assignments.length + 1}=${shellWord(word)};`)}}`,
    );
    script += referTo(references, place.quote, template[index + 1]?.startsWith("'"));
    shown += words.map((word) => spell(hide(word), place.quote)).join(" ");
    if (!words.length) continue;
    outline += "\0";
    placed.push(words);
  }
  const words = plainWords(outline, placed);
  return { script: assignments.join("") + script, shown, words, diverts: !words && DIVERSION.test(outline) };
}

/** @param closes Whether the quote ends right after the value. */
function referTo(references: readonly string[], quote: Quote, closes: boolean | undefined): string {
  if (quote === '"') return references.join(" ");
  const quoted = references.map((reference) => `"${reference}"`);
  // To dash, $' is a dollar sign and a quote, so it is not opened again without need.
  return quote ? `'${quoted.join("' '")}${closes ? "'" : quote}` : quoted.join(" ");
}

/** A word as someone would have to type it there. */
function spell(word: string, quote: Quote): string {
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

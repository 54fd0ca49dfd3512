import { shellWord } from "../text/shell.js";
import { toArgv } from "./argv.js";
import { Quotes } from "./quotes.js";
import type { Flags, ShValue } from "./types.js";

/** A template as the shell gets it, and as people are shown it. */
export interface ShellLine {
  readonly script: string;
  readonly shown: string;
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
  const quotes = new Quotes();
  const assignments: string[] = [];
  let [script, shown] = ["", ""];
  for (const [index, raw] of template.raw.entries()) {
    // JavaScript has no cooked text for a piece with an escape that it does not know, such as sed's \1.
    const code = template[index] ?? raw;
    quotes.read(code);
    script += code;
    shown += code;
    if (index === values.length) break;

    const words = wordsOf(values[index]);
    const { open, misfit } = quotes;
    if (misfit) throw new TypeError(`sh cannot put a value ${misfit}. Pass it as a word of its own, or in env.`);
    const references = words.map(
      (word) => `\${_thrud${assignments.push(`_thrud${assignments.length + 1}=${shellWord(word)};`)}}`,
    );
    const quoted = references.map((reference) => `"${reference}"`);
    if (open === '"') script += references.join(" ");
    else script += open === "'" ? `'${quoted.join("' '")}'` : quoted.join(" ");
    shown += words.map((word) => (open === '"' || open === "'" ? hide(word) : shellWord(hide(word)))).join(" ");
  }
  return { script: assignments.join("") + script, shown };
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

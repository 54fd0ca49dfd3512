import type { Context } from "../../core/dispatch/context.js";
import { isPlain, widthOf } from "../../support/text/cells.js";
import { colourLevel } from "../../support/text/colour.js";
import { printable, printableLines, quote, series } from "../../support/text/escape.js";

const VERB_WIDTH = 12;
const GAP = "  ";
// These are raw ANSI codes because loading chalk is asynchronous, which would let a later `say` print first.
const COLOURS = { red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 };

/**
 * Prints a line on stdout that says what was done, with the verb bold and right-aligned so that the texts line up.
 *
 * @example await status(this.context, "create", "src/app.ts");
 */
export async function status(
  context: Context,
  verb: string,
  text: string,
  colour: keyof typeof COLOURS = "green",
): Promise<void> {
  if (!Object.hasOwn(COLOURS, colour)) {
    throw new TypeError(`status() has no colour ${quote(colour)}. Use ${series(Object.keys(COLOURS))}.`);
  }
  const word = printable(verb);
  const width = isPlain(word) ? word.length : await widthOf(word);
  const column = Math.max(width, VERB_WIDTH);
  const shown = colourLevel(context.stdout, context.env) ? `\x1b[1;${COLOURS[colour]}m${word}\x1b[22;39m` : word;
  const [first, ...more] = printableLines(text).replace(/\n$/, "").split("\n");
  const lines = [
    " ".repeat(column - width) + shown + GAP + first,
    ...more.map((line) => " ".repeat(column) + GAP + line),
  ];
  context.say(lines.map((line) => line.trimEnd()).join("\n"));
}

import type { Context } from "../../core/dispatch/context.js";
import { columnsOf, widthOf, wrap } from "../../support/text/cells.js";
import { paletteFor } from "../../support/text/colour.js";
import { printable } from "../../support/text/escape.js";

const GAP = "  ";
const MIN_COLUMN_WIDTH = 6;

/** The settings of `table`. */
export interface TableSettings {
  /** The first row, shown in bold where there is colour. */
  readonly head?: readonly string[];
}

/**
 * Prints rows on stdout in aligned columns, numbers to the right. On a terminal that is too narrow, the widest columns
 * wrap; in a pipe, a row stays one line.
 *
 * @example await table(this.context, [["web", 3]], { head: ["App", "Replicas"] });
 */
export async function table(
  context: Context,
  rows: readonly (readonly unknown[])[],
  { head }: TableSettings = {},
): Promise<void> {
  const { stdout, env } = context;
  const texts = (head ? [head, ...rows] : rows).map((row) => row.map((cell) => printable(String(cell ?? ""))));
  const widths: number[] = [];
  for (const row of texts) {
    for (const [column, text] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, await widthOf(text));
  }
  if (stdout.isTTY) shrinkToFit(widths, columnsOf(stdout, env) - GAP.length * (widths.length - 1));
  const numeric = widths.map(
    (_, column) => rows.length > 0 && rows.every((row) => /number|bigint/.test(typeof (row[column] ?? 0))),
  );
  const { heading } = await paletteFor(stdout, env);

  for (const [index, row] of texts.entries()) {
    const cells = await Promise.all(widths.map((width, column) => linesOf(row[column] ?? "", width, numeric[column])));
    for (let line = 0; cells.some((cell) => line < cell.length); line++) {
      const text = widths
        .map((width, column) => cells[column]?.[line] ?? " ".repeat(width))
        .join(GAP)
        .trimEnd();
      context.say(head && index === 0 ? heading(text) : text);
    }
  }
}

/** Shrinks the widest columns to a common width, until all the columns fit in `room`. */
function shrinkToFit(widths: number[], room: number): void {
  const sum = (cap: number) => widths.reduce((total, width) => total + Math.min(width, cap), 0);
  let cap = Math.max(room, MIN_COLUMN_WIDTH);
  while (cap > MIN_COLUMN_WIDTH && sum(cap) > room) cap--;
  for (const [column, width] of widths.entries()) widths[column] = Math.min(width, cap);
}

async function linesOf(text: string, width: number, alignRight: boolean | undefined): Promise<string[]> {
  const lines = (await widthOf(text)) > width ? await wrap(text, width) : [text];
  return Promise.all(
    lines.map(async (line) => {
      const padding = " ".repeat(Math.max(0, width - (await widthOf(line))));
      return alignRight ? padding + line : line + padding;
    }),
  );
}

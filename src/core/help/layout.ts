import { isPlain, widthOf, wrap } from "../../support/text/cells.js";
import type { Palette } from "../../support/text/colour.js";
import { printable } from "../../support/text/escape.js";
import { type HelpEntry, withNotes } from "./entries.js";

/** Below this width, every description goes under its term. */
const NARROW = 56;
const GAP = 2;
const WIDEST_CHARACTER = 2;

/** Lays text out in a number of columns. */
export class Layout {
  readonly columns: number;

  constructor(
    columns: number,
    readonly palette: Palette,
  ) {
    this.columns = Math.max(columns, WIDEST_CHARACTER);
  }

  /** Wraps each line of an author's text, and keeps that line's indent. */
  async paragraphs(text: string, indent = 0): Promise<string[]> {
    const lines: string[] = [];
    for (const line of text.replaceAll("\r\n", "\n").split("\n")) {
      const clean = this.clean(line).trimEnd();
      const words = clean.trimStart();
      const margin = Math.min(indent + clean.length - words.length, this.columns >> 1);
      const room = Math.max(this.columns - margin, WIDEST_CHARACTER);
      const fits = (await widthOf(words)) <= room;
      for (const part of fits ? [words] : await wrap(words, room)) lines.push(part && " ".repeat(margin) + part);
    }
    return lines;
  }

  /** The column that descriptions start in, if there is room for one. Longer terms get a line to themselves. */
  async descriptionColumn(entries: readonly HelpEntry[]): Promise<number | undefined> {
    if (this.columns < NARROW) return undefined;
    const widths = await Promise.all(entries.map((entry) => widthOf(this.clean(entry.term))));
    return widths.reduce((widest, width) => (width <= this.columns * 0.42 ? Math.max(widest, width) : widest), 4) + GAP;
  }

  async list(entries: readonly HelpEntry[], column: number | undefined): Promise<string[]> {
    const blocks: string[][] = [];
    for (const entry of entries) {
      const term = column ? entry.term : entry.term.trimStart();
      const terms = (await this.paragraphs(term)).map(this.palette.term);
      const text = withNotes(entry, this.palette.note);
      const below = text ? await this.paragraphs(text, column ?? 4) : [];
      const width = await widthOf(this.clean(term));
      const beside = column && below[0] && width + GAP <= column ? below.shift()?.slice(width) : "";
      blocks.push([...terms.slice(0, -1), `${terms.at(-1)}${beside}`, ...below]);
    }
    return blocks.flat();
  }

  /** Escapes control characters, except for the author's colour codes, which are kept if the output is coloured. */
  private clean(line: string): string {
    if (isPlain(line)) return line;
    const text = printable(line.replaceAll("\t", "  "));
    return text.replace(/\\x1b(\[[\d;]*m)/g, this.palette.coloured ? "\x1b$1" : "");
  }
}

import type { Env } from "../system/env.js";
import { mayReadEnv } from "../system/permissions.js";

// Plain ASCII is measured and wrapped without loading string-width and wrap-ansi. A small program's `--help` then takes
// 182 ms of CPU time instead of 251 ms. A property test checks that both ways give the same result.
const PLAIN = /^[ -~]*$/;
const PLAIN_WORDS = /^[!-~]+(?: [!-~]+)*$/;

const MAX_PIECE_LENGTH = 1000;
const ESCAPE = "\x1b";
const UNFINISHED_ESCAPE = new RegExp(`${ESCAPE}(\\[[\\d;]*)?$`);
const ENDS_IN_SPACE = new RegExp(` (${ESCAPE}\\[[\\d;]*m)*$`);

/** Whether a line is all printable ASCII. */
export function isPlain(line: string): boolean {
  return PLAIN.test(line);
}

/** How many terminal cells a line takes. */
export async function widthOf(line: string): Promise<number> {
  if (isPlain(line)) return line.length;
  const { default: stringWidth } = await import("string-width");
  return piecesOf(line).reduce((width, piece) => width + stringWidth(piece), 0);
}

/** Breaks one line into lines of at most `width` cells. */
export async function wrap(line: string, width: number): Promise<string[]> {
  const words = line.split(" ");
  if (line && (!PLAIN_WORDS.test(line) || words.some((word) => word.length > width))) return wrapAny(line, width);
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

async function wrapAny(line: string, width: number): Promise<string[]> {
  const { default: wrapAnsi } = await import("wrap-ansi");
  const lines: string[] = [];
  let gap = "";
  for (const piece of piecesOf(line)) {
    const unfinished = lines.pop() ?? "";
    lines.push(...wrapAnsi(unfinished + gap + piece, width, { hard: true }).split("\n"));
    gap = ENDS_IN_SPACE.test(piece) ? " " : "";
  }
  return lines;
}

/**
 * Splits a long line between characters, since both libraries take quadratic time on a line with few spaces. Unsplit, a
 * word of 20,000 characters takes wrap-ansi 900 ms of CPU time.
 */
function piecesOf(line: string): string[] {
  const pieces: string[] = [];
  let at = 0;
  while (line.length - at > MAX_PIECE_LENGTH) {
    const window = line.slice(at, at + MAX_PIECE_LENGTH);
    const lastCharacter = new Intl.Segmenter().segment(window).containing(MAX_PIECE_LENGTH - 2)?.index;
    const piece = window.slice(0, lastCharacter).replace(UNFINISHED_ESCAPE, "") || window;
    pieces.push(piece);
    at += piece.length;
  }
  return [...pieces, line.slice(at)];
}

/** The width to lay text out in: `COLUMNS`, else the terminal's width, else 80. */
export function columnsOf(stream: { readonly columns?: number }, env: Env): number {
  const requested = mayReadEnv("COLUMNS") ? Number(env.COLUMNS) : 0;
  return (Number.isInteger(requested) && requested > 0 && requested) || stream.columns || 80;
}

import type { Env } from "../system/env.js";
import { mayReadEnv } from "../system/permissions.js";

// string-width and wrap-ansi each take longer to load than Node does to start. Plain ASCII needs neither, and a
// property test holds these shortcuts equal to them.
const PLAIN = /^[ -~]*$/;
const PLAIN_WORDS = /^[!-~]+(?: [!-~]+)*$/;

const LONGEST_PIECE = 1000;
const ESCAPE = "\x1b";
const HALF_A_COLOUR = new RegExp(`${ESCAPE}(\\[[\\d;]*)?$`);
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

/** Cuts a long line between characters, since both libraries take quadratic time over one with few spaces. */
function piecesOf(line: string): string[] {
  const pieces: string[] = [];
  let at = 0;
  while (line.length - at > LONGEST_PIECE) {
    const window = line.slice(at, at + LONGEST_PIECE);
    const lastCharacter = new Intl.Segmenter().segment(window).containing(LONGEST_PIECE - 2)?.index;
    const piece = window.slice(0, lastCharacter).replace(HALF_A_COLOUR, "") || window;
    pieces.push(piece);
    at += piece.length;
  }
  return [...pieces, line.slice(at)];
}

/** The width to lay text out in. */
export function columnsOf(stream: { readonly columns?: number }, env: Env): number {
  const asked = mayReadEnv("COLUMNS") ? Number(env.COLUMNS) : 0;
  return (Number.isInteger(asked) && asked > 0 && asked) || stream.columns || 80;
}

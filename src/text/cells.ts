import type { Env } from "../model/declared/settings.js";

// string-width and wrap-ansi each take longer to load than Node does to start. Plain ASCII needs neither, and a
// property test holds these shortcuts equal to them.
const PLAIN = /^[ -~]*$/;
const PLAIN_WORDS = /^[!-~]+(?: [!-~]+)*$/;

/** Whether a line is all printable ASCII. */
export function isPlain(line: string): boolean {
  return PLAIN.test(line);
}

/** How many terminal cells a line takes. */
export async function widthOf(line: string): Promise<number> {
  return isPlain(line) ? line.length : (await import("string-width")).default(line);
}

/** Breaks one line into lines of at most `width` cells. */
export async function wrap(line: string, width: number): Promise<string[]> {
  const words = line.split(" ");
  if (line && (!PLAIN_WORDS.test(line) || words.some((word) => word.length > width))) {
    return (await import("wrap-ansi")).default(line, width, { hard: true }).split("\n");
  }
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** The width to lay text out in. */
export function columnsOf(stream: { readonly columns?: number }, env: Env): number {
  const asked = Number(env.COLUMNS);
  return (Number.isInteger(asked) && asked > 0 && asked) || stream.columns || 80;
}

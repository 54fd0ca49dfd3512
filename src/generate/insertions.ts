import { orElse } from "../system/node.js";
import { quote } from "../text/escape.js";
import { EditError, Text, withLineFeeds } from "./text.js";

const WORD = /[\p{L}\p{N}_$]/u;

/** Text to add to a file, with `\n` for its line ends. */
export interface Insertion {
  readonly text: string;
  readonly side: "start" | "end" | "before" | "after";
  readonly marker?: string | RegExp;
}

/**
 * Adds the text unless it is there.
 *
 * @param earlier What this run has asked of the file so far. Text that is meant for two places has to be there twice.
 */
export function insert(file: Text, insertion: Insertion, earlier: readonly Insertion[]): void {
  const { text, marker = "" } = insertion;
  const { view, place, end } = survey(file, insertion);
  if (place === undefined) throw new EditError(`the marker ${describe(marker)} is not in it`);
  const wanted = distinct([...earlier.filter((one) => one.text === text), insertion]).length;
  if (occurrences(view, text).length >= wanted) return;
  // A file that does not end in a line break stays so, which is what lets `takeOut` restore it.
  file.splice([place > end ? [end, end, `\n${text.slice(0, -1)}`] : [place, place, text]]);
}

/** Undoes insertions, and gives those whose text is not there. */
export function takeOut(file: Text, insertions: readonly Insertion[]): Insertion[] {
  return distinct(insertions)
    .reverse()
    .filter((insertion) => !takeOutOne(file, insertion));
}

/** Whether a file is what these insertions lead to. Texts that ran together are not found one by one. */
export function isResultOf(bytes: Buffer, insertions: readonly Insertion[]): boolean {
  const file = new Text(bytes);
  if (takeOut(file, insertions).length) return false;
  return orElse(false, () => {
    for (const [index, insertion] of insertions.entries()) insert(file, insertion, insertions.slice(0, index));
    return file.toBytes().equals(bytes);
  });
}

function takeOutOne(file: Text, insertion: Insertion): boolean {
  const { text, side } = insertion;
  const { view, place = Number.NaN, end } = survey(file, insertion);
  const own = side === "start" || side === "after" ? place : place - text.length;
  const isInPlace = !isLines(text) && own >= 0 && view.startsWith(text, own);
  const nearest = (one: number, other: number) => Math.abs(one - own) - Math.abs(other - own);
  const start = isInPlace ? own : occurrences(view, text).sort(nearest)[0];
  if (start === undefined) return false;
  file.splice([start + text.length > end ? [Math.max(start - 1, 0), end, ""] : [start, start + text.length, ""]]);
  return true;
}

export function describe(pattern: string | RegExp): string {
  return typeof pattern === "string" ? quote(pattern) : String(pattern);
}

function distinct(insertions: readonly Insertion[]): Insertion[] {
  return [...new Map(insertions.map((one) => [`${one.side} ${one.marker} ${one.text}`, one])).values()];
}

function isLines(text: string): boolean {
  return text.endsWith("\n") && !text.startsWith("\n");
}

function survey({ plain }: Text, insertion: Insertion) {
  // For whole lines, the file counts as ending in a line break.
  const view = isLines(insertion.text) && plain && !plain.endsWith("\n") ? `${plain}\n` : plain;
  const place = placeOf(view, insertion);
  return { view, place, end: plain.length };
}

/** Whole lines go above or below the marker's line, and other text right beside the marker. */
function placeOf(view: string, { text, side, marker = "" }: Insertion): number | undefined {
  if (side === "start") return 0;
  if (side === "end") return view.length;
  const found = find(view, marker);
  if (!found) return undefined;
  const at = found[side === "before" ? 0 : 1];
  if (!isLines(text) || startsLine(view, at)) return at;
  return side === "after" ? view.indexOf("\n", at) + 1 : view.lastIndexOf("\n", at - 1) + 1;
}

function find(view: string, marker: string | RegExp): [start: number, end: number] | undefined {
  if (typeof marker === "string") {
    const at = view.indexOf(withLineFeeds(marker));
    return at < 0 ? undefined : [at, at + withLineFeeds(marker).length];
  }
  // A copy has no `lastIndex` from an earlier use.
  const match = new RegExp(marker).exec(view);
  return match ? [match.index, match.index + match[0].length] : undefined;
}

function startsLine(view: string, at: number): boolean {
  return at === 0 || view[at - 1] === "\n";
}

/** Where the text stands. The end of a longer line, or a part of a longer word, is not the text. */
function occurrences(view: string, text: string): number[] {
  const splitsWord = (at: number) => WORD.test(view[at - 1] ?? "") && WORD.test(view[at] ?? "");
  const starts: number[] = [];
  for (let at = view.indexOf(text); at >= 0; at = view.indexOf(text, at + 1)) {
    if (isLines(text) ? startsLine(view, at) : !splitsWord(at) && !splitsWord(at + text.length)) starts.push(at);
  }
  return starts;
}

import { orElse } from "../../support/system/node.js";
import { quote } from "../../support/text/escape.js";
import { blockAtEdge, blockBeside, type Span } from "./blocks.js";
import { isWholeLines, lineEnd, lineStart } from "./lines.js";
import { intoOneLiner } from "./one-liners.js";
import { EditError, Text, withLineFeeds } from "./text.js";

const WORD = /[\p{L}\p{N}_$]/u;
/**
 * Matches a shebang or an XML or PHP opening, which must be first in a file. `#![` is a Rust attribute, not a shebang.
 */
const OPENING = /^(?:#!(?!\[).*\n)?(?:<\?xml\s.*?\?>\n?|<\?php[ \t]*\n)?/;
/** Matches directives such as `"use strict"`, which must come before all code. */
const DIRECTIVES = /^(?:(["'])use [\w ]+\1;?[ \t]*\n)*/;
const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;

/** Text to add to a file, with `\n` for its line ends. */
export interface Insertion {
  readonly text: string;
  readonly side: "start" | "end" | "before" | "after";
  readonly marker?: string | RegExp;
  /** Whether `--revoke` leaves the text. */
  readonly keep?: boolean;
}

/**
 * Inserts the text unless its block already has it. Returns a note if the text also occurs elsewhere in the file.
 *
 * @param earlier This run's earlier insertions into the file. Text that is inserted at two places needs a copy at each.
 */
export function insert(file: Text, insertion: Insertion, earlier: readonly Insertion[]): string | undefined {
  const { text, side, marker = "" } = insertion;
  const { view, place, end } = locate(file, insertion);
  if (place === undefined) throw new EditError(`the marker ${describe(marker)} is not in it`);
  const claimed = new Set<number | undefined>();
  for (const item of distinct([...earlier.filter((item) => item.text === text), insertion])) {
    const copy = copiesOf(view, item).find((start) => !claimed.has(start));
    if (item === insertion && copy !== undefined) return undefined;
    claimed.add(copy);
  }
  const found = marker && isWholeLines(text) && find(view, marker);
  const opened = found && intoOneLiner(view, found, text, side === "after");
  // A file without a final line break does not gain one, so that `undoInsertions` can restore the file exactly.
  file.splice([opened || (place > end ? [end, end, `\n${text.slice(0, -1)}`] : [place, place, text])]);
  return occurrences(view, text).some((start) => !claimed.has(start)) ? "the text is elsewhere in it too" : undefined;
}

/** Undoes insertions, and returns the insertions whose text was not found. */
export function undoInsertions(file: Text, insertions: readonly Insertion[]): Insertion[] {
  return distinct(insertions)
    .reverse()
    .filter((insertion) => !undoInsertion(file, insertion));
}

/**
 * Whether a file already is the result of these insertions. This recognises adjacent texts that `insert` cannot find
 * one at a time.
 */
export function isResultOf(bytes: Buffer, insertions: readonly Insertion[]): boolean {
  const file = new Text(bytes);
  if (undoInsertions(file, insertions).length) return false;
  return orElse(false, () => {
    for (const [index, insertion] of insertions.entries()) insert(file, insertion, insertions.slice(0, index));
    return file.toBytes().equals(bytes);
  });
}

function undoInsertion(file: Text, insertion: Insertion): boolean {
  const { text } = insertion;
  const { view, place = Number.NaN, end } = locate(file, insertion);
  const own = expectedStart(place, insertion);
  const isInPlace = !isWholeLines(text) && own >= 0 && view.startsWith(text, own);
  const start = isInPlace ? own : copiesOf(view, insertion)[0];
  if (start === undefined) return false;
  file.splice([start + text.length > end ? [Math.max(start - 1, 0), end, ""] : [start, start + text.length, ""]]);
  return true;
}

export function describe(pattern: string | RegExp): string {
  return typeof pattern === "string" ? quote(pattern) : String(pattern);
}

/** Returns the insertions that `--revoke` undoes. Text that any call keeps stays. */
export function revocable(insertions: readonly Insertion[]): Insertion[] {
  const kept = new Set(insertions.filter(({ keep }) => keep).map(keyOf));
  return insertions.filter((insertion) => !kept.has(keyOf(insertion)));
}

function distinct(insertions: readonly Insertion[]): Insertion[] {
  return [...new Map(insertions.map((item) => [keyOf(item), item])).values()];
}

function keyOf({ side, marker, text }: Insertion): string {
  return `${side} ${marker} ${text}`;
}

/** Returns the offset at which the text would start if it were the latest insertion at `place`. */
function expectedStart(place: number, { text, side }: Insertion): number {
  return side === "start" || side === "after" ? place : place - text.length;
}

/** Returns the offsets of the text's copies within its block, nearest to the insertion point first. */
function copiesOf(view: string, insertion: Insertion): number[] {
  const { text, side, marker } = insertion;
  const place = insertionPoint(view, insertion);
  if (place === undefined) return [];
  const own = expectedStart(place, insertion);
  const [start, end] = marker
    ? blockBeside(view, place, text, side === "after", find(text, marker) !== undefined)
    : blockAtEdge(view, place, text);
  // The insertion point at the top of a file may be in the middle of a line, as after `<?xml ...?>`.
  if (side === "start" && !startsLine(view, own) && view.startsWith(text, own)) return [own];
  return occurrences(view, text)
    .filter((at) => at === own || (at < end && at + text.length > start))
    .sort((a, b) => Math.abs(a - own) - Math.abs(b - own));
}

function locate({ plain }: Text, insertion: Insertion) {
  // When whole lines are inserted, the file is treated as if it ended in a line break.
  const view = isWholeLines(insertion.text) && plain && !plain.endsWith("\n") ? `${plain}\n` : plain;
  const place = insertionPoint(view, insertion);
  return { view, place, end: plain.length };
}

/**
 * Returns the insertion point. Whole lines go above or below the marker's line, and other text goes next to the marker.
 */
function insertionPoint(view: string, { text, side, marker = "" }: Insertion): number | undefined {
  if (side === "start") return topOf(view, text);
  if (side === "end") return view.length;
  const found = find(view, marker);
  if (!found) return undefined;
  const at = found[side === "before" ? 0 : 1];
  if (!isWholeLines(text) || startsLine(view, at)) return at;
  return side === "after" ? lineEnd(view, at) : lineStart(view, at);
}

/** Returns the first offset at which the text does not disable a shebang or a directive of the file. */
function topOf(view: string, text: string): number {
  if (OPENING.exec(text)?.[0]) return 0;
  const opening = OPENING.exec(view)?.[0].length ?? 0;
  // A comment does not disable a directive below it, and some comments must themselves come before all code.
  if (!text.replace(COMMENT, "").trim()) return opening;
  return opening + (DIRECTIVES.exec(view.slice(opening))?.[0].length ?? 0);
}

function find(view: string, marker: string | RegExp): Span | undefined {
  if (typeof marker === "string") {
    const at = view.indexOf(withLineFeeds(marker));
    return at < 0 ? undefined : [at, at + withLineFeeds(marker).length];
  }
  // The pattern is copied, because the original may have a `lastIndex` from an earlier use.
  const match = new RegExp(marker).exec(view);
  return match ? [match.index, match.index + match[0].length] : undefined;
}

function startsLine(view: string, at: number): boolean {
  return at === 0 || view[at - 1] === "\n";
}

/**
 * Returns the offsets at which the text occurs. The end of a longer line, or a part of a longer word, does not count.
 */
function occurrences(view: string, text: string): number[] {
  const splitsWord = (at: number) => WORD.test(view[at - 1] ?? "") && WORD.test(view[at] ?? "");
  const starts: number[] = [];
  for (let at = view.indexOf(text); at >= 0; at = view.indexOf(text, at + 1)) {
    if (isWholeLines(text) ? startsLine(view, at) : !splitsWord(at) && !splitsWord(at + text.length)) starts.push(at);
  }
  return starts;
}

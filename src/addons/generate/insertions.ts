import { orElse } from "../../support/system/node.js";
import { quote } from "../../support/text/escape.js";
import { blockAtEdge, blockBeside, type Span } from "./blocks.js";
import { isLines, lineEnd, lineStart } from "./lines.js";
import { intoOneLiner } from "./one-liners.js";
import { EditError, Text, withLineFeeds } from "./text.js";

const WORD = /[\p{L}\p{N}_$]/u;
/** What works only as the very first thing in a file. `#![` is an attribute in Rust. */
const OPENING = /^(?:#!(?!\[).*\n)?(?:<\?xml\s.*?\?>\n?|<\?php[ \t]*\n)?/;
/** What works only above all code. */
const DIRECTIVES = /^(?:(["'])use [\w ]+\1;?[ \t]*\n)*/;
const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;

/** Text to add to a file, with `\n` for its line ends. */
export interface Insertion {
  readonly text: string;
  readonly side: "start" | "end" | "before" | "after";
  readonly marker?: string | RegExp;
}

/**
 * Adds the text unless its block has it. Gives a note if that may have doubled it.
 *
 * @param earlier What this run has asked of the file so far. Text that is meant for two places has to be there twice.
 */
export function insert(file: Text, insertion: Insertion, earlier: readonly Insertion[]): string | undefined {
  const { text, side, marker = "" } = insertion;
  const { view, place, end } = survey(file, insertion);
  if (place === undefined) throw new EditError(`the marker ${describe(marker)} is not in it`);
  const claimed = new Set<number | undefined>();
  for (const one of distinct([...earlier.filter((one) => one.text === text), insertion])) {
    const copy = copiesOf(view, one).find((start) => !claimed.has(start));
    if (one === insertion && copy !== undefined) return undefined;
    claimed.add(copy);
  }
  const found = marker && isLines(text) && find(view, marker);
  const opened = found && intoOneLiner(view, found, text, side === "after");
  // A file that does not end in a line break stays so, which is what lets `takeOut` restore it.
  file.splice([opened || (place > end ? [end, end, `\n${text.slice(0, -1)}`] : [place, place, text])]);
  return occurrences(view, text).some((start) => !claimed.has(start)) ? "the text is elsewhere in it too" : undefined;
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
  const { text } = insertion;
  const { view, place = Number.NaN, end } = survey(file, insertion);
  const own = ownStart(place, insertion);
  const isInPlace = !isLines(text) && own >= 0 && view.startsWith(text, own);
  const start = isInPlace ? own : copiesOf(view, insertion)[0];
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

/** Where the text would start if it was the last to be added. */
function ownStart(place: number, { text, side }: Insertion): number {
  return side === "start" || side === "after" ? place : place - text.length;
}

/** Where the text stands in the block that it is meant for, the nearest first. */
function copiesOf(view: string, insertion: Insertion): number[] {
  const { text, side, marker } = insertion;
  const place = placeOf(view, insertion);
  if (place === undefined) return [];
  const own = ownStart(place, insertion);
  const [start, end] = marker
    ? blockBeside(view, place, text, side === "after", find(text, marker) !== undefined)
    : blockAtEdge(view, place, text);
  // The top of a file may lie within a line, as after `<?xml ...?>`.
  if (side === "start" && !startsLine(view, own) && view.startsWith(text, own)) return [own];
  return occurrences(view, text)
    .filter((at) => at === own || (at < end && at + text.length > start))
    .sort((one, other) => Math.abs(one - own) - Math.abs(other - own));
}

function survey({ plain }: Text, insertion: Insertion) {
  // For whole lines, the file counts as ending in a line break.
  const view = isLines(insertion.text) && plain && !plain.endsWith("\n") ? `${plain}\n` : plain;
  const place = placeOf(view, insertion);
  return { view, place, end: plain.length };
}

/** Whole lines go above or below the marker's line, and other text right beside the marker. */
function placeOf(view: string, { text, side, marker = "" }: Insertion): number | undefined {
  if (side === "start") return topOf(view, text);
  if (side === "end") return view.length;
  const found = find(view, marker);
  if (!found) return undefined;
  const at = found[side === "before" ? 0 : 1];
  if (!isLines(text) || startsLine(view, at)) return at;
  return side === "after" ? lineEnd(view, at) : lineStart(view, at);
}

/** The first place where the text does not put the file's own first lines out of work. */
function topOf(view: string, text: string): number {
  if (OPENING.exec(text)?.[0]) return 0;
  const opening = OPENING.exec(view)?.[0].length ?? 0;
  // A comment leaves a directive at work, and may itself have to stand above all code.
  if (!text.replace(COMMENT, "").trim()) return opening;
  return opening + (DIRECTIVES.exec(view.slice(opening))?.[0].length ?? 0);
}

function find(view: string, marker: string | RegExp): Span | undefined {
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

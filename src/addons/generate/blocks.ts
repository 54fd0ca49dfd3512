import { unpaired } from "./brackets.js";
import { depthOf, isLines, leastDepthOf, lineAt, lineEnd, lineStart } from "./lines.js";

export type Span = readonly [start: number, end: number];

type LineTest = (line: string) => boolean;

/**
 * The part of a file in which a text does the same as it would at `place`. No language is parsed: indents, brackets and
 * the look of the marker's line have to tell.
 *
 * @param holdsMarker Whether the marker matches in the text, so that its first match moves as such texts are added.
 */
export function blockBeside(view: string, place: number, text: string, isAfter: boolean, holdsMarker: boolean): Span {
  const anchor = lineAt(view, isAfter ? place - 1 : place);
  const lines = text.split("\n").slice(isLines(text) ? 0 : 1);
  const floor = Math.min(leastDepthOf(lines), anchor.trim() ? depthOf(anchor) + 1 : Infinity);
  const isLikeAnchor: LineTest = (line) => depthOf(line) === depthOf(anchor) && kindOf(line) === kindOf(anchor);
  // Among its like, as one import among others, the marker heads nothing, and sorting may put the text on either side.
  const isPeer = holdsMarker || lines.some((line) => line.trim() && isLikeAnchor(line));
  const belongs: LineTest = (line) => !line.trim() || (depthOf(line) >= floor && (isPeer || !isLikeAnchor(line)));
  const [start, end] = (isLines(text) ? linesAround : bracketsAround)(view, place, belongs);
  if (isPeer) return [start, end];
  return isAfter ? [place, end] : [start, place];
}

/** The same for the start or end of a file. Only indented lines belong to less than all of it. */
export function blockAtEdge(view: string, place: number, text: string): Span {
  const floor = isLines(text) ? leastDepthOf(text.split("\n")) : 0;
  return floor ? linesAround(view, place, (line) => depthOf(line) >= floor) : [0, view.length];
}

function linesAround(view: string, place: number, belongs: LineTest): Span {
  return [reachUp(view, place, belongs), reachDown(view, place, belongs)];
}

function bracketsAround(view: string, place: number, belongs: LineTest): Span {
  const [start, end] = [lineStart(view, place), lineEnd(view, place)];
  const opener = unpaired(view.slice(start, place)).openers.at(-1);
  const [closer] = unpaired(view.slice(place, end)).closers;
  return [
    opener === undefined ? reachUp(view, start, belongs) : start + opener + 1,
    closer === undefined ? reachDown(view, end, belongs) : place + closer,
  ];
}

function reachUp(view: string, from: number, belongs: LineTest): number {
  let at = from;
  while (at > 0 && belongs(lineAt(view, at - 1))) at = lineStart(view, at - 1);
  return at;
}

function reachDown(view: string, from: number, belongs: LineTest): number {
  let at = from;
  while (at < view.length && belongs(lineAt(view, at))) at = lineEnd(view, at);
  return at;
}

/** What a line has in common with its like: the end of a key or an item, or else a start such as `FROM`, `[` or `##`. */
function kindOf(line: string): string | undefined {
  const text = line.trim();
  return (/[:,]$/.exec(text) ?? /^(?:\w+|#+|.)/.exec(text))?.[0];
}

import { unpaired } from "./brackets.js";
import { depthOf, isWholeLines, leastDepthOf, lineAt, lineEnd, lineStart } from "./lines.js";

export type Span = readonly [start: number, end: number];

type LineTest = (line: string) => boolean;

/**
 * Returns the block around `place`: the part of the file in which `text` would have the same effect as at `place`. No
 * language is parsed. The block is inferred from indentation, brackets and the form of the marker's line.
 *
 * @param holdsMarker Whether the marker also matches within `text`, so that inserting the text can move its first
 * match.
 */
export function blockBeside(view: string, place: number, text: string, isAfter: boolean, holdsMarker: boolean): Span {
  const anchor = lineAt(view, isAfter ? place - 1 : place);
  const lines = text.split("\n").slice(isWholeLines(text) ? 0 : 1);
  const minDepth = Math.min(leastDepthOf(lines), anchor.trim() ? depthOf(anchor) + 1 : Infinity);
  const isLikeAnchor: LineTest = (line) => depthOf(line) === depthOf(anchor) && kindOf(line) === kindOf(anchor);
  // When the marker's line is a peer of the text, as one import among others is, it is not the heading of a block. A
  // formatter may then have sorted the text to either side of the marker.
  const isPeer = holdsMarker || lines.some((line) => line.trim() && isLikeAnchor(line));
  const belongs: LineTest = (line) => !line.trim() || (depthOf(line) >= minDepth && (isPeer || !isLikeAnchor(line)));
  const [start, end] = (isWholeLines(text) ? linesAround : bracketsAround)(view, place, belongs);
  if (isPeer) return [start, end];
  return isAfter ? [place, end] : [start, place];
}

/**
 * Returns the block for text at the start or end of a file. Unless the text is indented lines, that is the whole file.
 */
export function blockAtEdge(view: string, place: number, text: string): Span {
  const minDepth = isWholeLines(text) ? leastDepthOf(text.split("\n")) : 0;
  return minDepth ? linesAround(view, place, (line) => depthOf(line) >= minDepth) : [0, view.length];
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

/** Returns what similar lines have in common: a final `:` or `,`, or else a start such as `FROM`, `[` or `##`. */
function kindOf(line: string): string | undefined {
  const text = line.trim();
  return (/[:,]$/.exec(text) ?? /^(?:\w+|#+|.)/.exec(text))?.[0];
}

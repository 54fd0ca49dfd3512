import { quote } from "../../support/text/escape.js";
import type { Span } from "./blocks.js";
import { unpaired } from "./brackets.js";
import { depthOf, leastDepthOf, lineAt, lineStart } from "./lines.js";
import { EditError, type Splice } from "./text.js";

const EMPTY_AT_END = /(?:\[[ \t]*\]|\{[ \t]*\})(?=[\s;,)]*$)/;
const EMPTY = /^(?:\[[ \t]*\]|\{[ \t]*\})/;

/**
 * Handles indented lines whose marker is on a one-line construct, such as `const routes = [];`. The lines belong inside
 * the construct, but would be inserted outside it. Returns a splice that opens an empty list or object for them, and
 * throws for any other such construct.
 */
export function intoOneLiner(view: string, [start, end]: Span, text: string, isAfter: boolean): Splice | undefined {
  const at = isAfter ? end - 1 : start;
  const [line, offset] = [lineAt(view, at), lineStart(view, at)];
  if (leastDepthOf(text.split("\n")) <= depthOf(line) || !isClosed(line)) return undefined;

  const from = Math.max(start - offset, 0);
  const marker = line.slice(from, end - offset);
  const { openers, closers } = unpaired(marker);
  const bracket = isAfter ? openers.at(-1) : closers[0];
  if (bracket !== undefined) {
    const opener = isAfter ? from + bracket : (unpaired(line.slice(0, from + bracket)).openers.at(-1) ?? 0);
    const empty = EMPTY.exec(line.slice(opener))?.[0];
    const indent = line.slice(0, depthOf(line));
    if (empty) return [offset + opener + 1, offset + opener + empty.length - 1, `\n${text}${indent}`];
  } else if (!isWholeElement(marker, line) && !(isAfter && EMPTY_AT_END.test(line))) return undefined;

  throw new EditError(
    `the text would land outside ${quote(line.trim())}\n  Put the start and the end of that on separate lines.`,
  );
}

/** Whether a line is complete in itself. In Python and YAML a colon opens a block. */
function isClosed(line: string): boolean {
  const { openers, closers } = unpaired(line);
  return !openers.length && !closers.length && !line.trimEnd().endsWith(":");
}

function isWholeElement(marker: string, line: string): boolean {
  const name = /<\/?(\w+)/.exec(marker)?.[1];
  return name !== undefined && new RegExp(`<${name}\\b(?:.*</${name}>|[^>]*/>)`).test(line);
}

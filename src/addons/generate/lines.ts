/** Whether a text is whole lines, rather than a part of one. */
export function isWholeLines(text: string): boolean {
  return text.endsWith("\n") && !text.startsWith("\n");
}

export function lineStart(text: string, at: number): number {
  return at > 0 ? text.lastIndexOf("\n", at - 1) + 1 : 0;
}

/** Returns the offset at which the next line starts. */
export function lineEnd(text: string, at: number): number {
  return text.indexOf("\n", at) + 1 || text.length;
}

export function lineAt(text: string, at: number): string {
  return text.slice(lineStart(text, at), lineEnd(text, at));
}

/** Returns the width of a line's indentation. A blank line counts as infinitely deep, so that it never ends a block. */
export function depthOf(line: string): number {
  return line.trim() ? line.search(/\S/) : Infinity;
}

/** Returns the smallest indentation among the lines. */
export function leastDepthOf(lines: readonly string[]): number {
  return lines.reduce((least, line) => Math.min(least, depthOf(line)), Infinity);
}

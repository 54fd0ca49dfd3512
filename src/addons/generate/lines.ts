/** Whether a text is whole lines, rather than a part of one. */
export function isLines(text: string): boolean {
  return text.endsWith("\n") && !text.startsWith("\n");
}

export function lineStart(text: string, at: number): number {
  return at > 0 ? text.lastIndexOf("\n", at - 1) + 1 : 0;
}

/** Where the next line starts. */
export function lineEnd(text: string, at: number): number {
  return text.indexOf("\n", at) + 1 || text.length;
}

export function lineAt(text: string, at: number): string {
  return text.slice(lineStart(text, at), lineEnd(text, at));
}

/** A blank line is deeper than any, and so ends no block. */
export function depthOf(line: string): number {
  return line.trim() ? line.search(/\S/) : Infinity;
}

/** That of the outermost line. */
export function leastDepthOf(lines: readonly string[]): number {
  return lines.reduce((least, line) => Math.min(least, depthOf(line)), Infinity);
}

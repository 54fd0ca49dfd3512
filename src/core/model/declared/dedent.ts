/** Removes the indent that all lines of a text share, and the blank lines at its start and end. */
export function dedent<Text extends string | undefined>(text: Text): Text | string {
  if (typeof text !== "string") return text;
  const lines = text.trimEnd().split(/\r?\n/);
  const indents = lines.map((line) => line.search(/\S/));
  const common = indents.reduce((smallest, indent) => (indent < 0 ? smallest : Math.min(smallest, indent)), Infinity);
  return lines
    .slice(indents.findIndex((indent) => indent >= 0))
    .map((line) => line.slice(common))
    .join("\n");
}

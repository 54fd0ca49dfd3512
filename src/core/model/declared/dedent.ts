/** An author's text without the indent that all its lines share, and without blank lines at its ends. */
export function dedent<Text extends string | undefined>(text: Text): Text | string {
  if (typeof text !== "string") return text;
  const lines = text.trimEnd().split(/\r?\n/);
  const indents = lines.map((line) => line.search(/\S/));
  const common = indents.reduce((least, indent) => (indent < 0 ? least : Math.min(least, indent)), Infinity);
  return lines
    .slice(indents.findIndex((indent) => indent >= 0))
    .map((line) => line.slice(common))
    .join("\n");
}

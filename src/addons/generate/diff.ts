import { structuredPatch } from "diff";
import type { Context } from "../../core/dispatch/context.js";
import { orElse } from "../../support/system/node.js";
import { writePaged } from "../../support/system/pager.js";
import { printableLines } from "../../support/text/escape.js";
import { style } from "../terminal/style.js";
import type { FileChange } from "./changes.js";
import type { Node } from "./disk.js";
import { Text } from "./text.js";

/** Two long files with little in common take quadratic time to compare. */
const TIMEOUT_MS = 3000;

/** Shows on stderr what replacing a file would change. */
export async function showDiff(change: FileChange, context: Context): Promise<void> {
  const { red, green, cyan } = await style(context, "stderr");
  const colours: Record<string, (text: string) => string> = { "-": red, "+": green, "@": cyan };
  const lines = linesOf(change).map(printableLines);
  const text = lines.map((line) => `${colours[line.charAt(0)]?.(line) ?? line}\n`).join("");
  await writePaged(text, context.stderr, context.env);
}

function linesOf({ name, before, after }: FileChange): string[] {
  const [yours, ours] = [before, after].map((node) =>
    node?.kind === "file" ? orElse(undefined, () => new Text(node.bytes).plain) : undefined,
  );
  const patch =
    yours !== undefined &&
    ours !== undefined &&
    structuredPatch("", "", yours, ours, "", "", { context: 3, timeout: TIMEOUT_MS });
  const head = [`--- ${name} (yours)`, `+++ ${name} (generated)`];
  if (!patch) return [...head, `-${summaryOf(before)}`, `+${summaryOf(after)}`];
  if (!patch.hunks.length) return [...head, "Only the line ends or the encoding differ."];
  const hunks = patch.hunks.map(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`,
    ...lines,
  ]);
  return [...head, ...hunks.flat()];
}

function summaryOf(node: Node | undefined): string {
  return node?.kind === "file"
    ? `a file of ${node.bytes.length} bytes`
    : `a link to ${node?.kind === "link" && node.to}`;
}

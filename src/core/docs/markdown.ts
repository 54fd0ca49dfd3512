import { printable, printableLines } from "../../support/text/escape.js";
import { withNotes } from "../help/entries.js";
import type { ProgramDescription } from "../model/descriptions/description.js";
import { outline } from "./outline.js";

/** Renders a program's manual as one Markdown page. Help text is escaped, so it is never read as Markdown or HTML. */
export function toMarkdown(program: ProgramDescription): string {
  const blocks = outline(program).flatMap(({ command, title, paragraphs, lists }, index) => {
    const heading = index === 0 ? "#" : "##";
    return [
      `${heading} ${text(title)}`,
      ...paragraphs.map(text),
      fenced(command.usage),
      ...lists.flatMap(([name, entries]) => [
        `### ${text(name)}`,
        entries.map((entry) => `- ${[code(entry.term), text(withNotes(entry))].filter(Boolean).join(": ")}`).join("\n"),
      ]),
      ...(command.examples.length ? ["### Examples", fenced(command.examples)] : []),
    ];
  });
  return `${blocks.join("\n\n")}\n`;
}

function text(raw: string): string {
  return printable(raw.trim().replace(/\s+/g, " "))
    .replace(/[\\`*[\]|~#$]|(?<![a-z\d])_|_(?![a-z\d])|^[-+=]/gi, "\\$&")
    .replace(/^(\d+)([.)])/, "$1\\$2")
    .replace(/[&<>]/g, (character) => ({ "&": "&amp;", "<": "&lt;" })[character] ?? "&gt;");
}

/** A run of backticks that is longer than any in the text. */
function backticks(inside: string, minLength: number): string {
  return "`".repeat((inside.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), minLength));
}

function code(raw: string): string {
  const ticks = backticks(raw, 1);
  return [ticks, printable(raw), ticks].join(ticks.length > 1 ? " " : "");
}

function fenced(lines: readonly string[]): string {
  const body = printableLines(lines.join("\n"));
  const ticks = backticks(body, 3);
  return `${ticks}text\n${body}\n${ticks}`;
}

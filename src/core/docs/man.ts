import { printable } from "../../support/text/escape.js";
import { withNotes } from "../help/entries.js";
import type { ProgramDescription } from "../model/descriptions/description.js";
import { type Chapter, outline } from "./outline.js";

/** A longer word gets break points, or roff would warn about it on a narrow page. */
const MAX_UNBROKEN_LENGTH = 20;

/** The ASCII characters that roff would act on, or print as something that cannot be pasted back. */
const GLYPHS: Record<string, string> = {
  "\\": "\\e",
  "-": "\\-",
  '"': "\\(dq",
  "'": "\\(aq",
  "`": "\\(ga",
  "^": "\\(ha",
  "~": "\\(ti",
};

/** Renders a program's manual as one man page, for section 1. Help text is escaped, so roff never interprets it. */
export function toMan(program: ProgramDescription): string {
  const [top, ...below] = outline(program) as [Chapter, ...Chapter[]];
  const name = top.command.path.join("-");
  const source = `${program.name} ${program.version ?? ""}`;
  return `${[
    `.TH "${text(name.toUpperCase())}" 1 "" "${text(source)}"`,
    ".nh",
    ".ad l",
    ".SH NAME",
    `${text(name)} \\- ${text(top.command.summary || top.title)}`,
    ".SH SYNOPSIS",
    ...lines(top.command.usage),
    ...(top.paragraphs.length ? [".SH DESCRIPTION"] : []),
    ...body(top, (title) => [`.SH "${text(title.toUpperCase())}"`]),
    ...below.flatMap((chapter) => [
      `.SH "${text(chapter.title)}"`,
      ...lines(chapter.command.usage),
      ...body(chapter, (title) => [`.SS "${text(title)}"`]),
    ]),
  ].join("\n")}\n`;
}

function body({ paragraphs, lists, command }: Chapter, heading: (title: string) => string[]): string[] {
  return [
    ...paragraphs.flatMap((paragraph) => [".PP", text(paragraph)]),
    ...lists.flatMap(([title, entries]) => [
      ...heading(title),
      ...entries.flatMap((entry) => [".TP", `\\fB${text(entry.term)}\\fR`, text(withNotes(entry)) || "\\&"]),
    ]),
    ...(command.examples.length ? [...heading("Examples"), ...lines(command.examples)] : []),
  ];
}

function lines(texts: readonly string[]): string[] {
  return texts.flatMap((block) => block.split("\n")).flatMap((line) => [text(line) || "\\&", ".br"]);
}

function text(raw: string): string {
  const words = raw
    .trim()
    .split(/\s+/)
    .map((word) => [...printable(word)]);
  const escaped = words.map((word) => word.map(glyph).join(word.length > MAX_UNBROKEN_LENGTH ? "\\:" : ""));
  return escaped.join(" ").replace(/^\./, "\\&.");
}

function glyph(character: string): string {
  const point = character.codePointAt(0) ?? 0;
  return point > 127 ? `\\[u${point.toString(16).toUpperCase().padStart(4, "0")}]` : (GLYPHS[character] ?? character);
}

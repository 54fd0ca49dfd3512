import { deprecationNote, envFileNote, groupWords, type HelpEntry, parameterLists } from "../help/entries.js";
import { argumentWords } from "../model/descriptions/describe.js";
import type { CommandDescription, ProgramDescription } from "../model/descriptions/description.js";
import { checkDescription } from "./stored.js";

/** The content of a manual for one command, independent of the output format. */
export interface Chapter {
  readonly command: CommandDescription;
  readonly title: string;
  readonly paragraphs: readonly string[];
  readonly lists: readonly (readonly [title: string, entries: readonly HelpEntry[]])[];
}

/** A chapter for each command that is not hidden. */
export function outline(program: ProgramDescription): Chapter[] {
  const shown = checkDescription(program).commands.filter((command, index) => index === 0 || !command.hidden);
  const children = new Map<string, CommandDescription[]>(shown.map(({ path }) => [path.join(" "), []]));
  for (const command of shown) children.get(command.path.slice(0, -1).join(" "))?.push(command);

  return shown.map((command) => {
    const title = command.path.join(" ");
    const { summary = "", description = "", aliases, deprecated } = command;
    const paragraphs = [
      summary,
      ...description.split(/\r?\n\s*\n/),
      ...deprecationNote(deprecated).map((note) => `(${note})`),
    ];
    if (command.path.length === 1) paragraphs.push(envFileNote(program.envFile));
    if (aliases.length) paragraphs.push(`Aliases: ${aliases.join(", ")}`);
    const commands = (children.get(title) ?? []).map((child): HelpEntry => {
      const name = child.path.at(-1) ?? "";
      const term = [name, ...(child.runs ? argumentWords(child.arguments) : groupWords(child.default))].join(" ");
      return { term, text: child.summary ?? "", notes: name === command.default ? ["default"] : [] };
    });
    const lists: Chapter["lists"] = [["Commands", commands], ...parameterLists(command)];
    return {
      command,
      title,
      paragraphs: paragraphs.filter((text) => text.trim()),
      lists: lists.filter(([, entries]) => entries.length),
    };
  });
}

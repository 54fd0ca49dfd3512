import type { Env } from "../../support/system/env.js";
import type { Output } from "../../support/system/streams.js";
import { columnsOf } from "../../support/text/cells.js";
import { paletteFor } from "../../support/text/colour.js";
import { callMethod } from "../model/declared/declarations.js";
import { dedent } from "../model/declared/dedent.js";
import { argumentWords, describeCommand } from "../model/descriptions/describe.js";
import type { CommandDescription } from "../model/descriptions/description.js";
import { builtinCommands } from "../model/routes/builtins.js";
import type { Route } from "../model/routes/route.js";
import type { Subcommand } from "../model/specs/spec.js";
import { deprecationNote, envFileNote, groupWords, type HelpEntry, parameterLists, withNotes } from "./entries.js";
import { Layout } from "./layout.js";

const INDENT = "  ";
const USAGE = "Usage: ";

/** The command to show help for. */
export interface HelpTopic {
  readonly route: Route;
  /** An instance of each class on the path, with no values assigned, from which defaults are read. */
  readonly instances: readonly object[];
  /** The names of the external programs that act as the command's subcommands. */
  readonly externals?: readonly string[];
}

/** Writes a command's help, through the pager if it is taller than the terminal. */
export async function showHelp(topic: HelpTopic, stream: Output, env: Env): Promise<void> {
  const text = await helpText(topic, stream, env);
  if (stream.isTTY) await (await import("../../support/system/pager.js")).writePaged(text, stream, env);
  else stream.write(text);
}

export async function helpText(topic: HelpTopic, stream: Output, env: Env): Promise<string> {
  const { route, instances } = topic;
  const palette = await paletteFor(stream, env);
  const columns = columnsOf(stream, env);
  const layoutOf = (title: string) => new Layout(columns - marginOf(title), palette);
  const command = describeCommand(route, instances);
  const sections = await sectionsOf(command, listsOf(command, topic), layoutOf);
  const environment = envFileNote(route.parent ? undefined : route.program.envFile);
  if (environment) sections.set("Environment", await layoutOf("Environment").paragraphs(environment));

  for (const { title, member } of route.spec.blueprint.sections) {
    const text = await callMethod(instances.at(-1) as object, member, [sections.get(title)?.join("\n") ?? ""]);
    sections.set(title, text ? await layoutOf(title).paragraphs(String(text).replace(/\n+$/, "")) : []);
  }

  const blocks: string[] = [];
  for (const [title, lines] of sections) {
    const body = lines.map((line) => line && " ".repeat(marginOf(title)) + line).join("\n");
    if (!body) continue;
    if (title === "Description") blocks.push(body);
    else if (title === "Usage") blocks.push(`${palette.heading("Usage:")} ${body.slice(USAGE.length)}`);
    else blocks.push(`${palette.heading((await layoutOf("Description").paragraphs(`${title}:`)).join("\n"))}\n${body}`);
  }
  return `${blocks.join("\n\n")}\n`;
}

function marginOf(title: string): number {
  if (title === "Description") return 0;
  return title === "Usage" ? USAGE.length : INDENT.length;
}

async function sectionsOf(
  command: CommandDescription,
  lists: Map<string, HelpEntry[]>,
  layoutOf: (title: string) => Layout,
) {
  const summary = withNotes({ text: command.summary ?? "", notes: deprecationNote(command.deprecated) });
  const sections = new Map<string, string[]>();
  const addText = async (title: string, text: string) => sections.set(title, await layoutOf(title).paragraphs(text));

  await addText("Description", [summary, command.description].filter(Boolean).join("\n\n"));
  await addText("Usage", command.usage.join("\n"));
  await addText("Aliases", command.aliases.join(", "));
  const layout = layoutOf("Options");
  const column = await layout.descriptionColumn([...lists.values()].flat());
  for (const [title, entries] of lists) sections.set(title, await layout.list(entries, column));
  await addText("Examples", command.examples.join("\n"));
  return sections;
}

function listsOf(command: CommandDescription, { route, externals = [] }: HelpTopic): Map<string, HelpEntry[]> {
  const parameters = parameterLists(command);
  const lists = new Map<string, HelpEntry[]>([
    ["Arguments", []],
    ["Commands", []],
  ]);
  const add = (title: string, entry: HelpEntry) => {
    if (!lists.has(title)) lists.set(title, []);
    lists.get(title)?.push(entry);
  };

  for (const subcommand of route.listed) {
    const { aliases = [], group = "Commands", hidden, deprecated } = subcommand.settings;
    const notes = [...deprecationNote(deprecated), ...(subcommand === route.fallback ? ["default"] : [])];
    if (hidden) continue;
    const term = [[subcommand.name, ...aliases].join(", "), ...argumentsOf(subcommand)].join(" ");
    add(group, { term, text: dedent(subcommand.summary ?? ""), notes });
  }
  for (const [term, text] of builtinCommands(route)) add("Commands", { term, text, notes: [] });
  for (const term of externals) add("External commands", { term, text: "", notes: [] });
  for (const [title, entries] of parameters) {
    // Long flags line up, whether or not a short flag comes before them.
    for (const entry of entries) add(title, isLongFlag(entry.term) ? { ...entry, term: `    ${entry.term}` } : entry);
  }
  return lists;
}

/** The arguments to show beside a subcommand's name. A lazy command shows none, since that would load it. */
function argumentsOf(subcommand: Subcommand): string[] {
  if ("load" in subcommand) return [];
  const { body, parameters, settings: own } = subcommand.spec();
  if (body === undefined) return groupWords(own.default);
  const args = parameters.filter((parameter) => parameter.kind === "argument");
  return argumentWords(args.map(({ tail, placeholder, settings }) => ({ tail, placeholder, hidden: settings.hidden })));
}

function isLongFlag(term: string): boolean {
  return term.startsWith("--") && term[2] !== " ";
}

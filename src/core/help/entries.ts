import { printable } from "../../support/text/escape.js";
import { withoutEllipsis } from "../model/declared/syntax.js";
import type { CommandDescription, Json, ParameterDescription } from "../model/descriptions/description.js";
import { rangeText } from "../model/specs/range.js";

export const COMPUTED_DEFAULT = "default: from the other values";

/** One row of a list in help or in generated docs. */
export interface HelpEntry {
  readonly term: string;
  readonly text: string;
  /** The remarks that are shown in brackets after the text. */
  readonly notes: readonly string[];
}

/** A command's arguments and options under their headings, in the order that they are shown. */
export function parameterLists(command: CommandDescription): Map<string, HelpEntry[]> {
  const groups = command.options.flatMap((option) => option.group ?? []);
  const lists = new Map(
    ["Arguments", "Options", ...groups, "Shared options"].map((title) => [title, [] as HelpEntry[]]),
  );
  for (const parameter of [...command.arguments, ...command.options]) {
    const title = parameter.flags.length
      ? (parameter.group ?? (parameter.shared ? "Shared options" : "Options"))
      : "Arguments";
    if (!parameter.hidden)
      lists
        .get(title)
        ?.push({ term: termOf(parameter), text: parameter.desc ?? "", notes: notesOf(parameter, command) });
  }
  return lists;
}

export function deprecationNote(deprecated: string | boolean | undefined): string[] {
  if (!deprecated) return [];
  return [deprecated === true ? "deprecated" : `deprecated: ${deprecated}`];
}

/** What a list of commands shows after the name of a group. One that has a default needs no further word. */
export function groupWords(defaultCommand: string | undefined): string[] {
  return defaultCommand === undefined ? ["<command>"] : [];
}

export function envFileNote(envFile: string | undefined): string {
  return envFile ? `Variables that are not set are read from ${envFile}.` : "";
}

export function withNotes({ text, notes }: Omit<HelpEntry, "term">, paint = (note: string) => note): string {
  return [text, ...notes.map((note) => paint(`(${note})`))].filter(Boolean).join(" ");
}

/** Formats a value as a user would type it. */
function showValue(value: Json): string {
  if (Array.isArray(value)) return value.map(showValue).join(", ");
  if (typeof value === "object" && value !== null) {
    return Object.entries(value)
      .map(([key, item]) => `${printable(key)}=${showValue(item)}`)
      .join(", ");
  }
  const text = printable(String(value));
  return text.trim() === text && text ? text : `"${text}"`;
}

/** Whether an option collects values, but takes only one each time that it is typed. */
function isRepeatable({ flags, list, type, greedy }: ParameterDescription): boolean {
  return flags.length > 0 && (list || type === "pairs") && !greedy;
}

function placeholderOf(parameter: ParameterDescription): string {
  return isRepeatable(parameter) ? withoutEllipsis(parameter.placeholder) : parameter.placeholder;
}

function termOf(parameter: ParameterDescription): string {
  return `${parameter.tail ? "--" : spellingsOf(parameter).join(", ")}${parameter.attached ? "" : " "}${placeholderOf(parameter)}`.trim();
}

function spellingsOf({ flags, negations, negatable, default: fallback }: ParameterDescription): readonly string[] {
  if (negatable === "bracketed") {
    return flags.map((flag) => (negations.includes(`--no-${flag.slice(2)}`) ? `--[no-]${flag.slice(2)}` : flag));
  }
  // A switch that is on by default is only ever typed to turn it off, so its negations are shown too.
  return negatable || fallback === true ? [...flags, ...negations] : flags;
}

/** Formats an implied value as a user would type it. A hidden option is left out. */
function impliedText(label: string, value: Json, { options }: CommandDescription): string[] {
  const option = options.find((candidate) => candidate.label === label);
  if (option?.hidden) return [];
  if (value === true || value === null) return [label];
  const negation = value === false ? option?.negations.at(-1) : undefined;
  return [negation ?? `${label}=${showValue(value) || '""'}`];
}

function forwardingNotes(argument: ParameterDescription, command: CommandDescription): string[] {
  const positionals = command.arguments.filter((other) => !other.tail);
  const notes: string[] = [];
  if (argument === positionals[(command.passthroughFrom ?? 0) - 1]) notes.push("from here on, no word is an option");
  if (command.keepUnknown && argument === (positionals.find((other) => other.list) ?? positionals.at(-1))) {
    notes.push("unknown options stay among the arguments");
  }
  return notes;
}

function notesOf(parameter: ParameterDescription, command: CommandDescription): string[] {
  const notes = deprecationNote(parameter.deprecated);
  if (parameter.required && parameter.flags.length) notes.push("required");
  for (const labels of command.atLeastOne.filter((rule) => rule.includes(parameter.label))) {
    const others = labels.filter((label) => label !== parameter.label);
    notes.push(others.length ? `required without ${others.join(" or ")}` : "required");
  }
  if (!parameter.flags.length && !parameter.tail) notes.push(...forwardingNotes(parameter, command));
  if (isRepeatable(parameter)) notes.push("repeatable");
  if (parameter.choices) notes.push(`choices: ${showValue(parameter.choices)}`);
  if (parameter.exists) notes.push(`an existing ${parameter.exists}`);
  const range = rangeText(parameter);
  if (range) notes.push(range);
  if (parameter.implied !== undefined) notes.push(`without a value: ${showValue(parameter.implied)}`);
  if (parameter.default !== undefined) notes.push(`default: ${showValue(parameter.default)}`);
  if (parameter.computedDefault) notes.push(COMPUTED_DEFAULT);
  for (const rule of ["implies", "forces"] as const) {
    const effects = Object.entries(parameter[rule] ?? {}).flatMap(([label, value]) =>
      impliedText(label, value, command),
    );
    if (effects.length) notes.push(`${rule}: ${effects.join(", ")}`);
  }
  if (parameter.env) notes.push(`env: ${[parameter.env, ...(parameter.otherEnv ?? [])].join(", ")}`);
  return notes;
}

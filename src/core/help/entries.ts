import { printable } from "../../support/text/escape.js";
import type { CommandDescription, Json, ParameterDescription } from "../model/descriptions/description.js";
import { rangeText } from "../model/specs/range.js";

/** One row of a list in help or in generated docs. */
export interface HelpEntry {
  readonly term: string;
  readonly text: string;
  /** What stands in brackets after the text. */
  readonly notes: readonly string[];
}

/** A command's arguments and options under their headings, in the order that they are shown. */
export function parameterLists(command: CommandDescription): Map<string, HelpEntry[]> {
  const groups = command.options.flatMap((option) => option.group ?? []);
  const lists = new Map(
    ["Arguments", "Options", ...groups, "Shared options"].map((title) => [title, [] as HelpEntry[]]),
  );
  for (const one of [...command.arguments, ...command.options]) {
    const title = one.flags.length ? (one.group ?? (one.shared ? "Shared options" : "Options")) : "Arguments";
    if (!one.hidden) lists.get(title)?.push({ term: termOf(one), text: one.desc ?? "", notes: notesOf(one, command) });
  }
  return lists;
}

export function deprecationNote(deprecated: string | boolean | undefined): string[] {
  if (!deprecated) return [];
  return [deprecated === true ? "deprecated" : `deprecated: ${deprecated}`];
}

export function envFileNote(envFile: string | undefined): string {
  return envFile ? `Variables that are not set are read from ${envFile}.` : "";
}

export function withNotes({ text, notes }: Omit<HelpEntry, "term">, paint = (note: string) => note): string {
  return [text, ...notes.map((note) => paint(`(${note})`))].filter(Boolean).join(" ");
}

/** A value as someone would type it. */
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

function termOf(one: ParameterDescription): string {
  return `${one.tail ? "--" : spellingsOf(one).join(", ")}${one.attached ? "" : " "}${one.placeholder}`.trim();
}

function spellingsOf({ flags, negations, negatable, default: fallback }: ParameterDescription): readonly string[] {
  if (negatable === "bracketed") {
    return flags.map((flag) => (negations.includes(`--no-${flag.slice(2)}`) ? `--[no-]${flag.slice(2)}` : flag));
  }
  // A switch that is on by default is only ever typed to turn it off.
  return negatable || fallback === true ? [...flags, ...negations] : flags;
}

/** An implied value as someone would type it. A hidden option stays hidden. */
function impliedText(label: string, value: Json, { options }: CommandDescription): string[] {
  const option = options.find((one) => one.label === label);
  if (option?.hidden) return [];
  if (value === true || value === null) return [label];
  const negation = value === false ? option?.negations.at(-1) : undefined;
  return [negation ?? `${label}=${showValue(value) || '""'}`];
}

function forwardingNotes(argument: ParameterDescription, command: CommandDescription): string[] {
  const positionals = command.arguments.filter((one) => !one.tail);
  const notes: string[] = [];
  if (argument === positionals[(command.passthroughFrom ?? 0) - 1]) notes.push("from here on, no word is an option");
  if (command.keepUnknown && argument === (positionals.find((one) => one.list) ?? positionals.at(-1))) {
    notes.push("unknown options stay among the arguments");
  }
  return notes;
}

function notesOf(one: ParameterDescription, command: CommandDescription): string[] {
  const notes = deprecationNote(one.deprecated);
  if (one.required && one.flags.length) notes.push("required");
  for (const labels of command.atLeastOne.filter((rule) => rule.includes(one.label))) {
    const others = labels.filter((label) => label !== one.label);
    notes.push(others.length ? `required without ${others.join(" or ")}` : "required");
  }
  if (!one.flags.length && !one.tail) notes.push(...forwardingNotes(one, command));
  if (one.choices) notes.push(`choices: ${showValue(one.choices)}`);
  const range = rangeText(one);
  if (range) notes.push(range);
  if (one.default !== undefined) notes.push(`default: ${showValue(one.default)}`);
  for (const rule of ["implies", "forces"] as const) {
    const given = Object.entries(one[rule] ?? {}).flatMap(([label, value]) => impliedText(label, value, command));
    if (given.length) notes.push(`${rule}: ${given.join(", ")}`);
  }
  if (one.env) notes.push(`env: ${[one.env, ...(one.otherEnv ?? [])].join(", ")}`);
  return notes;
}

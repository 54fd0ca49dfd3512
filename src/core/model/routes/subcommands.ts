import type { DefinitionError } from "../../errors/index.js";
import { declarationsOf, findAnnotation, type Member } from "../declared/declarations.js";
import type { Class, CommandSettings, CommandSource, LazyCommand } from "../declared/settings.js";
import { headingOf } from "../specs/class-info.js";
import { listingSettings, namelessBasesOf } from "../specs/command-settings.js";
import { specOf } from "../specs/merge.js";
import { methodSpec } from "../specs/method.js";
import { type MistakeReporter, mistake, placeOf } from "../specs/mistakes.js";
import type { CommandSpec, Layer, Subcommand } from "../specs/spec.js";
import { nestCommands } from "./groups.js";

const NEEDS_COMMAND = ["option", "argument", "reopen", "without"];

/** An item of `subcommands`, and the class whose `@command` lists it. */
interface SubcommandEntry {
  readonly entry: NonNullable<CommandSettings["subcommands"]>[number];
  readonly owner: Class;
}

type Parents = readonly { readonly spec: CommandSpec }[];

/** Returns the entries of a command's own `subcommands`, and those of its nameless bases that no parent already has. */
export function listedBy(spec: CommandSpec, parents: Parents): SubcommandEntry[] {
  const own = spec.isMethod ? [] : itemsOf({ owner: spec.blueprint.type, settings: spec.settings });
  const inherited = spec.namelessBases?.flatMap(itemsOf);
  return inherited?.length ? [...notInParents(inherited, own, parents), ...own] : own;
}

function notInParents(
  inherited: readonly SubcommandEntry[],
  own: readonly SubcommandEntry[],
  parents: Parents,
): SubcommandEntry[] {
  const taken = parents.flatMap(({ spec: { blueprint, name, namelessBases = [], settings } }) => [
    ...namelessBases.flatMap(itemsOf),
    ...(name === undefined ? itemsOf({ owner: blueprint.type, settings }) : []),
  ]);
  // Names are compared, since a plugin may extend a second installed copy of the base.
  const names = new Set(taken.map(nameOf));
  const isFree = (item: SubcommandEntry) => !names.has(nameOf(item)) && !own.some(({ entry }) => entry === item.entry);
  return inherited.filter(isFree);
}

function itemsOf({ owner, settings }: { owner: Class; settings: CommandSettings }): SubcommandEntry[] {
  return settings.subcommands?.map((entry) => ({ entry, owner })) ?? [];
}

function nameOf({ entry, owner }: SubcommandEntry): string | undefined {
  if (typeof entry !== "function") return (entry as LazyCommand)?.name ?? `found by ${owner.name}`;
  return findAnnotation(declarationsOf(entry).get(undefined)?.statements ?? [], "command")?.usage;
}

/**
 * Returns a command's subcommands by name and by alias: its method commands, then the entries of `subcommands`.
 *
 * @param adopted The commands that a parent has placed below this one through multi-word names.
 */
export function subcommandsOf(
  spec: CommandSpec,
  listed: readonly SubcommandEntry[],
  report: MistakeReporter,
  adopted?: Subcommand["below"],
) {
  const table = new Map<string, Subcommand>();
  let isNested = false;
  const { type, methods } = spec.blueprint;
  const owners = new Map<Subcommand, Class>();

  const claim = (name: string, subcommand: Subcommand, owner: Class, member?: Member) => {
    const taken = table.get(name);
    const existingOwner = taken && (owners.get(taken) ?? type);
    if (!isName(name) || existingOwner === owner) report(nameError(name, placeOf(owner, member)));
    // If two subcommands have the same name, the subclass's replaces the base's.
    else if (!existingOwner || owner.prototype instanceof existingOwner) table.set(name, subcommand);
  };
  const add = (subcommand: Subcommand, owner: Class, member?: Member) => {
    const { name, settings } = subcommand;
    // In a multi-word name, an alias replaces only the last word.
    const groups = isName(name) ? name.slice(0, name.lastIndexOf(" ") + 1) : "";
    const entry = groups ? { ...subcommand, name: name.slice(groups.length) } : subcommand;
    if (groups) isNested = true;
    if (owner !== type) owners.set(entry, owner);
    claim(name, entry, owner, member);
    for (const alias of settings.aliases ?? []) {
      if (isName(alias) && !alias.includes(" ")) claim(groups + alias, entry, owner, member);
      else report(mistake(placeOf(owner, member), `"${alias}" cannot name a subcommand. Make an alias one word.`));
    }
  };

  for (const [member, layers] of spec.isMethod ? [] : methods) {
    const owner = layers.findLast((layer) => findAnnotation(layer.statements, "command"))?.owner;
    if (owner) add(fromMethod(spec, member, layers), owner, member);
    else checkPlainMethod(member, layers, report);
  }
  for (const { entry, owner } of listed) {
    if (typeof entry === "function") {
      const subcommand = fromClass(entry, report);
      if (subcommand) add(subcommand, owner);
    } else if (typeof (entry as LazyCommand)?.load === "function") add(entry as LazyCommand, owner);
    else if (!(entry as CommandSource)?.mount) report(invalidEntryError(entry, owner));
  }
  for (const [name, entry] of adopted ?? []) claim(name, entry, type);
  return isNested || adopted?.size ? nestCommands(table, spec) : table;
}

export async function loadLazy({ name, load }: LazyCommand, parent: CommandSpec): Promise<CommandSpec> {
  const type = (await load())?.default;
  if (typeof type === "function") return specOf(type);
  throw mistake(
    placeOf(parent.blueprint.type),
    `lazy("${name}") found no command. Make the class its module's default export.`,
  );
}

/** Whether a name is one or more words, of which only the first may look like a flag or an argument. */
function isName(name: unknown): boolean {
  return typeof name === "string" && /^[^ \t\n]+( [^ \t\n<[-][^ \t\n]*)*$/.test(name);
}

function nameError(name: string, place: string): DefinitionError {
  if (isName(name)) return mistake(place, `two subcommands are named "${name}". Rename one, or drop its alias.`);
  const remedy = "Give it plain words, and declare a class's arguments with @argument.";
  return mistake(place, `"${name}" cannot name a subcommand. ${remedy}`);
}

function invalidEntryError(entry: unknown, parent: Class): DefinitionError {
  const remedy = "List classes and lazy(...) entries, and check for a circular import.";
  return mistake(placeOf(parent), `its subcommands hold ${String(entry)}. ${remedy}`);
}

function fromMethod(parent: CommandSpec, member: Member, layers: readonly Layer[]): Subcommand {
  const { command, name = "", desc } = headingOf(layers);
  return { name, summary: desc?.summary, settings: command?.settings ?? {}, spec: () => methodSpec(parent, member) };
}

function fromClass(type: Class, report: MistakeReporter): Subcommand | undefined {
  const annotations = declarationsOf(type).get(undefined)?.statements ?? [];
  const { usage: name, settings: own } = findAnnotation(annotations, "command") ?? {};
  if (name !== undefined) {
    const settings = listingSettings(namelessBasesOf(type), own);
    return { name, summary: findAnnotation(annotations, "desc")?.summary, settings, spec: () => specOf(type) };
  }
  const nameless = 'a subcommand needs a name of its own. Add @command("name") to the class.';
  report(mistake(placeOf(type), findAnnotation(annotations, "mistake")?.problem ?? nameless));
  return undefined;
}

function checkPlainMethod(member: Member, layers: readonly Layer[], report: MistakeReporter): void {
  // A step, such as that of a file task, makes a method runnable without a name.
  if (member !== "run" && layers.some((layer) => findAnnotation(layer.statements, "step"))) return;
  for (const { owner, statements: annotations } of layers) {
    const kind = annotations.find((annotation) => NEEDS_COMMAND.includes(annotation.kind))?.kind;
    const remedy = 'Add @command("name"), or declare it on the class or a field.';
    if (kind) report(mistake(placeOf(owner, member), `@${kind} is on a method that is no subcommand. ${remedy}`));
  }
}

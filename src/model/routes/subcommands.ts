import type { DefinitionError } from "../../errors/index.js";
import { declarationsOf, type Member, stated } from "../declared/declarations.js";
import type { Class, LazyCommand } from "../declared/settings.js";
import { headingOf } from "../specs/blueprint.js";
import { mistake, placeOf } from "../specs/draft.js";
import { specOf } from "../specs/merge.js";
import { methodSpec } from "../specs/method.js";
import type { CommandSpec, Layer, Subcommand } from "../specs/spec.js";

type Report = (mistake: DefinitionError) => void;

const NEEDS_COMMAND = ["option", "argument", "reopen", "without"];

/** A command's subcommands by name and by alias: its method commands, then those in its settings. */
export function subcommandsOf(spec: CommandSpec, report: Report): Map<string, Subcommand> {
  const table = new Map<string, Subcommand>();
  if (spec.isMethod) return table;
  const { type, methods } = spec.blueprint;
  const owners = new Map<Subcommand, Class>();

  const claim = (name: string, subcommand: Subcommand, owner: Class, member?: Member) => {
    const taken = table.get(name);
    const rival = taken && (owners.get(taken) ?? type);
    if (!isWord(name) || rival === owner) report(misnamed(name, placeOf(owner, member)));
    // Of two that want one name, a subclass's takes it from its base's.
    else if (!rival || owner.prototype instanceof rival) table.set(name, subcommand);
  };
  const add = (subcommand: Subcommand, owner: Class, member?: Member) => {
    const { aliases } = subcommand.settings;
    claim(subcommand.name, subcommand, owner, member);
    if (aliases) for (const alias of aliases) claim(alias, subcommand, owner, member);
  };

  for (const [member, layers] of methods) {
    const owner = layers.findLast((layer) => stated(layer.statements, "command"))?.owner;
    if (!owner) checkPlainMethod(member, layers, report);
    else {
      const subcommand = fromMethod(spec, member, layers);
      owners.set(subcommand, owner);
      add(subcommand, owner, member);
    }
  }
  for (const entry of spec.settings.subcommands ?? []) {
    if (typeof entry === "function") {
      const subcommand = fromClass(entry, report);
      if (subcommand) add(subcommand, type);
    } else if (typeof entry?.load === "function") add(entry, type);
    else report(noSubcommand(entry, type));
  }
  return table;
}

export async function loadLazy({ name, load }: LazyCommand, parent: CommandSpec): Promise<CommandSpec> {
  const type = (await load())?.default;
  if (typeof type === "function") return specOf(type);
  throw mistake(
    placeOf(parent.blueprint.type),
    `lazy("${name}") found no command. Make the class its module's default export.`,
  );
}

/** Every run asks this, and would spend longer on compiling a regular expression. */
function isWord(name: unknown): boolean {
  return typeof name === "string" && name !== "" && !name.includes(" ") && !name.includes("\t") && !name.includes("\n");
}

function misnamed(name: string, place: string): DefinitionError {
  if (isWord(name)) return mistake(place, `two subcommands are named "${name}". Rename one, or drop its alias.`);
  const remedy = "Give it one word, and declare a class's arguments with @argument.";
  return mistake(place, `"${name}" cannot name a subcommand. ${remedy}`);
}

function noSubcommand(entry: unknown, parent: Class): DefinitionError {
  const remedy = "List classes and lazy(...) entries, and check for a circular import.";
  return mistake(placeOf(parent), `its subcommands hold ${String(entry)}. ${remedy}`);
}

function fromMethod(parent: CommandSpec, member: Member, layers: readonly Layer[]): Subcommand {
  const { command, name = "", desc } = headingOf(layers);
  return { name, summary: desc?.summary, settings: command?.settings ?? {}, spec: () => methodSpec(parent, member) };
}

function fromClass(type: Class, report: Report): Subcommand | undefined {
  const statements = declarationsOf(type).get(undefined)?.statements ?? [];
  const { usage: name, settings = {} } = stated(statements, "command") ?? {};
  if (name !== undefined) {
    return { name, summary: stated(statements, "desc")?.summary, settings, spec: () => specOf(type) };
  }
  const nameless = 'a subcommand needs a name of its own. Add @command("name") to the class.';
  report(mistake(placeOf(type), stated(statements, "mistake")?.problem ?? nameless));
  return undefined;
}

function checkPlainMethod(member: Member, layers: readonly Layer[], report: Report): void {
  // A step, as on a file task, makes a method runnable without a name.
  if (member !== "run" && layers.some((layer) => stated(layer.statements, "step"))) return;
  for (const { owner, statements } of layers) {
    const kind = statements.find((statement) => NEEDS_COMMAND.includes(statement.kind))?.kind;
    const remedy = 'Add @command("name"), or declare it on the class or a field.';
    if (kind) report(mistake(placeOf(owner, member), `@${kind} is on a method that is no subcommand. ${remedy}`));
  }
}

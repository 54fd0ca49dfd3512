import type { DefinitionError } from "../errors/index.js";
import { declarationsOf, type Member, stated } from "./declarations.js";
import { mistake, placeOf } from "./draft.js";
import { specOf } from "./merge.js";
import { headingOf, methodSpec } from "./method.js";
import type { Class, LazyCommand } from "./settings.js";
import type { CommandSpec, Layer, Subcommand } from "./spec.js";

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
    if (typeof name !== "string" || !/^\S+$/.test(name)) {
      const remedy = "Give it one word, and declare a class's arguments with @argument.";
      report(mistake(placeOf(owner, member), `${JSON.stringify(name)} cannot name a subcommand. ${remedy}`));
    } else if (rival === owner) {
      report(mistake(placeOf(owner, member), `two subcommands are named "${name}". Rename one, or drop its alias.`));
    } else if (!rival || owner.prototype instanceof rival) table.set(name, subcommand);
  };
  const add = (subcommand: Subcommand | undefined, owner: Class, member?: Member) => {
    if (!subcommand) return;
    if (owner !== type) owners.set(subcommand, owner);
    claim(subcommand.name, subcommand, owner, member);
    for (const alias of subcommand.settings.aliases ?? []) claim(alias, subcommand, owner, member);
  };

  for (const [member, layers] of methods) {
    const owner = layers.findLast((layer) => stated(layer.statements, "command"))?.owner;
    if (owner) add(fromMethod(spec, member, layers), owner, member);
    else checkPlainMethod(member, layers, report);
  }
  for (const entry of spec.settings.subcommands ?? []) {
    if (typeof entry === "function") add(fromClass(entry, report), type);
    else if (typeof entry?.load === "function") add(fromLazy(entry, type), type);
    else {
      const remedy = "List classes and lazy(...) entries, and check for a circular import.";
      report(mistake(placeOf(type), `its subcommands hold ${String(entry)}. ${remedy}`));
    }
  }
  return table;
}

function fromMethod(parent: CommandSpec, member: Member, layers: readonly Layer[]): Subcommand {
  const { command, name = "", desc } = headingOf(layers);
  const load = () => methodSpec(parent, member);
  return { name, summary: desc?.summary, settings: command?.settings ?? {}, lazy: false, load };
}

function fromClass(type: Class, report: Report): Subcommand | undefined {
  const statements = declarationsOf(type).get(undefined)?.statements ?? [];
  const { usage: name, settings = {} } = stated(statements, "command") ?? {};
  if (name !== undefined) {
    return { name, summary: stated(statements, "desc")?.summary, settings, lazy: false, load: () => specOf(type) };
  }
  report(mistake(placeOf(type), 'a subcommand needs a name of its own. Add @command("name") to the class.'));
  return undefined;
}

function fromLazy(entry: LazyCommand, parent: Class): Subcommand {
  const { name, summary, settings } = entry;
  const load = async () => {
    const type = (await entry.load())?.default;
    if (typeof type === "function") return specOf(type);
    throw mistake(placeOf(parent), `lazy("${name}") found no command. Make the class its module's default export.`);
  };
  return { name, summary, settings, lazy: true, load };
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

import { type Annotation, findAnnotation, type Member } from "../declared/declarations.js";
import { camelCase } from "../declared/names.js";
import type { OptionSettings } from "../declared/settings.js";
import { splitUsage } from "../declared/syntax.js";
import { annotationsOf, headingOf } from "./class-info.js";
import { Draft } from "./draft.js";
import { createInstance } from "./merge.js";
import type { CommandSpec, Layer, Parameter } from "./spec.js";

/** The spec of the first method of each class that declares no parameters or settings. Its like share its lists. */
const bareSpecs = new WeakMap<CommandSpec, CommandSpec>();

/** A method as a command: the options of its class, with what each override of the method says applied in turn. */
export function methodSpec(parent: CommandSpec, member: Member): CommandSpec {
  const { blueprint } = parent;
  const layers = blueprint.methods.get(member) ?? [];
  const { command, name, desc } = headingOf(layers);
  const said = annotationsOf(layers);
  const isBare = said.every(isHeadingOrStep);
  const like = isBare ? bareSpecs.get(parent) : undefined;
  const { parameters, removed, mistakes } = like ?? draftOf(parent, member, layers).finish();
  const { passthrough, keepUnknown } = parent.settings;
  const spec = Object.freeze({
    blueprint,
    body: member,
    isMethod: true,
    name,
    summary: desc?.summary,
    description: desc?.long,
    site: command?.site,
    settings: like?.settings ?? { passthrough, keepUnknown, ...command?.settings },
    parameters,
    removed,
    steps: said.filter((statement) => statement.kind === "step").map(({ step }) => step),
    mistakes,
  });
  if (isBare && !like) bareSpecs.set(parent, spec);
  return spec;
}

function draftOf(parent: CommandSpec, member: Member, layers: readonly Layer[]): Draft {
  const { blueprint } = parent;
  const options = parent.parameters.filter((parameter) => parameter.kind === "option");
  const draft = new Draft(blueprint.type, { parameters: options, removed: parent.removed }, createInstance);
  draft.member = member;
  draft.isMethod = true;

  for (const { owner, statements } of layers) {
    draft.owner = owner;
    const usage = findAnnotation(statements, "command")?.usage;
    if (usage !== undefined) declareArguments(draft, splitUsage(usage).slice(1));
    for (const statement of statements) {
      if (statement.kind === "option") draft.declare(statement);
      if (statement.kind === "argument") refine(draft, statement.syntax, statement.settings, statement.weak);
    }
    for (const statement of statements) {
      // A subclass may have removed the class's option that an inherited method reopens.
      const moot = statement.kind === "reopen" && parent.removed.some(({ key }) => key === statement.key);
      if (!moot || owner === blueprint.type) draft.apply(statement);
    }
  }
  return draft;
}

function isHeadingOrStep(statement: Annotation): boolean {
  if (statement.kind !== "command") return statement.kind === "step" || statement.kind === "desc";
  return !/[<[\s]/.test(statement.usage ?? "") && !Object.keys(statement.settings).length;
}

/** Replaces the method's arguments. One that keeps its name keeps its settings. */
function declareArguments(draft: Draft, texts: readonly string[]): void {
  const old = new Map<string, OptionSettings>();
  for (const [id, parameter] of draft.parameters) {
    if (isArgument(parameter) && draft.parameters.delete(id)) old.set(parameter.name, parameter.settings);
  }
  const names = texts.map((text) => draft.read("argument", text)?.name);
  for (const [index, name] of names.entries()) {
    if (name === undefined) continue;
    if (names.indexOf(name) < index) draft.complain(`two arguments are named "${name}". Rename one.`);
    draft.declare({ kind: "argument", syntax: texts[index] as string, settings: old.get(name) ?? {} });
  }
}

function refine(draft: Draft, text: string, settings: OptionSettings, weak?: boolean): void {
  const key = camelCase(String(text).replace(/^(-- +)?[<[]?|(\.\.\.)?[>\]]?$/g, ""));
  const old = draft.find(key);
  if (old && isArgument(old)) {
    draft.put({ ...old, settings: weak ? { ...settings, ...old.settings } : { ...old.settings, ...settings } });
  } else draft.complain(`@argument("${text}") refines no argument of this command. Add it to the text of @command.`);
}

function isArgument(parameter: Parameter): boolean {
  return parameter.kind === "argument";
}

import {
  type Annotation,
  type Declaration,
  declarationsOf,
  findAnnotation,
  type Member,
} from "../declared/declarations.js";
import type { Class } from "../declared/settings.js";
import { inheritClassInfo, mergeMethod, removeMethod } from "./class-info.js";
import { mergeSettings, namelessBasesOf } from "./command-settings.js";
import { SpecDraft } from "./draft.js";
import { mergeField } from "./field.js";
import { mistake, placeOf } from "./mistakes.js";
import type { CommandSpec } from "./spec.js";

const ALLOWED: Partial<Record<Declaration["on"], readonly Annotation["kind"][]>> = {
  class: ["command", "desc", "reopen", "without", "step"],
  field: ["desc", "option", "argument", "required", "defaultTo", "include"],
  method: [
    "command",
    "desc",
    "option",
    "argument",
    "reopen",
    "without",
    "step",
    "onError",
    "before",
    "after",
    "helpSection",
  ],
};

const specs = new WeakMap<Class, CommandSpec>();

/** Merges the declarations of a class and its bases. Mistakes are listed in the spec rather than thrown. */
export function specOf(type: Class): CommandSpec {
  let spec = specs.get(type);
  if (!spec) {
    const base = Object.getPrototypeOf(type);
    spec = merge(type, base.prototype ? specOf(base) : undefined);
    specs.set(type, spec);
  }
  return spec;
}

export function createInstance(type: Class): object {
  try {
    return specOf(type).blueprint.create();
  } catch (error) {
    const problem = "to tell a declared default from an initialiser, thrud constructs it without arguments";
    throw mistake(placeOf(type), `${problem}, which fails (${error}). Keep only one of the two.`);
  }
}

function merge(type: Class, base: CommandSpec | undefined): CommandSpec {
  const draft = new SpecDraft(type, base, createInstance);
  const classInfo = inheritClassInfo(type, base);
  const declarations = declarationsOf(type);
  const own = declarations.get(undefined)?.statements ?? [];
  const command = findAnnotation(own, "command");
  const namelessBases = namelessBasesOf(type);
  const settings = mergeSettings(base?.settings ?? {}, namelessBases, command?.settings);

  for (const declaration of declarations.values()) {
    draft.member = declaration.member;
    if (!isValidPlacement(declaration)) reportPlacement(draft, declaration);
    else if (declaration.on === "field") mergeField({ draft, blueprint: classInfo, settings, specOf }, declaration);
    else if (declaration.on === "method") mergeMethod(classInfo, declaration.member as Member, declaration.statements);
  }
  draft.member = undefined;
  for (const annotation of own) draft.apply(annotation, (key) => removeMethod(classInfo, key));

  // A method named `run` that is declared as a subcommand is not the class's body.
  const runIsCommand = classInfo.methods.get("run")?.some((layer) => findAnnotation(layer.statements, "command"));
  if (!runIsCommand) for (const annotation of declarations.get("run")?.statements ?? []) draft.apply(annotation);

  const desc = findAnnotation(own, "desc");
  return Object.freeze({
    blueprint: classInfo,
    body: typeof type.prototype.run === "function" && !runIsCommand ? "run" : undefined,
    isMethod: false,
    name: command?.usage,
    summary: desc?.summary,
    description: desc?.long,
    site: command?.site,
    settings,
    namelessBases,
    ...draft.finish(),
  });
}

function isValidPlacement({ on, statements: annotations }: Declaration): boolean {
  return annotations.every(({ kind }) => ALLOWED[on]?.includes(kind));
}

function reportPlacement(draft: SpecDraft, { on, statements: annotations }: Declaration): void {
  for (const annotation of annotations) if (annotation.kind === "mistake") draft.reportMistake(annotation.problem);
  // A misused decorator may have recorded the wrong kind of member, so its placement is not checked.
  if (findAnnotation(annotations, "mistake")) return;
  for (const { kind } of annotations.filter((annotation) => !ALLOWED[on]?.includes(annotation.kind))) {
    const places = Object.entries(ALLOWED).filter(([, kinds]) => kinds.includes(kind));
    const name = kind === "step" ? "This decorator" : `@${kind}`;
    draft.reportMistake(`${name} cannot go on a ${on}. Put it on a ${places.map(([place]) => place).join(" or a ")}.`);
  }
}

import type { DefinitionError } from "../../core/errors/index.js";
import {
  type Annotation,
  type Declaration,
  declarationsOf,
  findAnnotation,
} from "../../core/model/declared/declarations.js";
import type { Class } from "../../core/model/declared/settings.js";
import type { Route } from "../../core/model/routes/route.js";
import { expectedInstead, mistakeIn } from "../../core/model/specs/check.js";
import { mistake, placeOf } from "../../core/model/specs/mistakes.js";
import { type ClassInfo, labelOf } from "../../core/model/specs/spec.js";
import { unknownSettings } from "./settings.js";

/**
 * Yields the definition errors that a run ignores. Programs that have them still work, so only `verify` reports them.
 */
export function* oversightsAt(route: Route): Generator<DefinitionError> {
  const { spec } = route;
  const { blueprint } = spec;
  for (const parameter of spec.parameters) {
    const { implied } = parameter.settings;
    // For a list option, `implied` is a single item.
    const wanted = implied !== undefined && implied !== null && expectedInstead({ ...parameter, list: false }, implied);
    if (wanted)
      yield mistakeIn(parameter, `"implied" of ${labelOf(parameter)} must be ${wanted}. Change it, or the type.`);
  }
  if (spec.isMethod) return;

  if (!route.parent && /[<[]/.test(spec.name ?? "")) {
    const remedy = "Keep only the name, and declare a class's arguments with @argument.";
    yield mistake(placeOf(blueprint.type), `"${spec.name}" cannot name a program. ${remedy}`);
  }
  if (route.listing.found && !route.listing.settings.aliases?.length && spec.settings.aliases?.length) {
    yield mistake(placeOf(blueprint.type), "a found command cannot have these aliases. List it with lazy() instead.");
  }
  for (const [member, layers] of blueprint.methods) {
    const has = (kind: Annotation["kind"]) => layers.findLast((layer) => findAnnotation(layer.statements, kind));
    const described = has("desc");
    if (!described || has("command") || (member !== "run" && has("step"))) continue;
    const remedy = member === "run" ? "Put it on the class." : 'Add @command("name"), or remove it.';
    yield mistake(placeOf(described.owner, member), `@desc is on a method that is no subcommand. ${remedy}`);
  }
  for (const owner of classesOf(blueprint)) {
    for (const declaration of declarationsOf(owner).values()) {
      for (const problem of problemsOf(declaration)) yield mistake(placeOf(owner, declaration.member), problem);
    }
  }
}

/** Returns a class, its base classes, and the option sets that it includes. */
function classesOf({ type, includes }: ClassInfo): Class[] {
  const classes = includes.flatMap(({ set }) => classesOf(set));
  for (let owner = type; owner.prototype; owner = Object.getPrototypeOf(owner)) classes.push(owner);
  return classes;
}

function* problemsOf({ on, statements }: Declaration): Generator<string> {
  for (const kind of ["desc", "command", "defaultTo"]) {
    if (statements.filter((annotation) => annotation.kind === kind).length > 1) {
      yield `@${kind} is there twice, and only one counts. ${kind === "command" ? 'For another name, use "aliases".' : "Remove one."}`;
    }
  }
  for (const annotation of statements) {
    const { kind } = annotation;
    if (kind === "option" || kind === "argument" || kind === "reopen" || kind === "include")
      yield* unknownSettings(`@${kind}`, annotation.settings);
    if (kind !== "command") continue;
    const { settings } = annotation;
    yield* unknownSettings(on === "method" ? "@command on a method" : "@command", settings);
    yield* unknownSettings("builtins", settings.builtins);
    if (typeof settings.config === "object") yield* unknownSettings("config", settings.config);
    if (typeof settings.tool === "object") yield* unknownSettings("tool", settings.tool);
    for (const entry of settings.subcommands ?? []) {
      if (typeof entry === "object") yield* unknownSettings("lazy()", Object(entry).settings);
    }
  }
}

import { type Declaration, declarationsOf, type Field, type Member, type Statement, stated } from "./declarations.js";
import { Draft } from "./draft.js";
import type { Class, CommandClass, CommandSettings, OptionSettings } from "./settings.js";
import type { Blueprint, CommandSpec, Layer } from "./spec.js";

const INHERITED_SETTINGS: readonly (keyof CommandSettings)[] = [
  "atLeastOne",
  "passthrough",
  "version",
  "envPrefix",
  "config",
  "abbreviations",
  "autoShort",
  "doubleDash",
  "external",
];

const ALLOWED: Partial<Record<Declaration["on"], string>> = {
  class: "command desc reopen without step",
  field: "desc option argument required defaultTo include",
  method: "command desc option argument reopen without step onError before after helpSection",
};

const specs = new WeakMap<Class, CommandSpec>();

/** What a class and its bases declare, merged. Mistakes are listed in the spec rather than thrown. */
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
  return specOf(type).blueprint.create();
}

function merge(type: Class, base: CommandSpec | undefined): CommandSpec {
  const draft = new Draft(type, base, createInstance);
  const blueprint = inherit(type, base?.blueprint);
  const declarations = declarationsOf(type);
  const own = declarations.get(undefined)?.statements ?? [];
  const command = stated(own, "command");
  const settings: CommandSettings = { ...inheritedSettings(base?.settings ?? {}), ...command?.settings };

  for (const declaration of declarations.values()) {
    draft.member = declaration.member;
    if (!fitsItsPlace(draft, declaration)) continue;
    if (declaration.on === "field") mergeField(draft, blueprint, declaration, settings);
    if (declaration.on === "method") mergeMethod(blueprint, declaration.member as Member, declaration.statements);
  }
  draft.member = undefined;
  for (const statement of own) draft.apply(statement, (key) => removeMethod(blueprint.methods, key));

  // A method named `run` that is declared a subcommand is not the class's body.
  const runIsCommand = blueprint.methods.get("run")?.some((layer) => stated(layer.statements, "command"));
  if (!runIsCommand) for (const statement of declarations.get("run")?.statements ?? []) draft.apply(statement);

  const desc = stated(own, "desc");
  return Object.freeze({
    blueprint,
    body: typeof type.prototype.run === "function" && !runIsCommand ? "run" : undefined,
    isMethod: false,
    name: command?.usage,
    summary: desc?.summary,
    description: desc?.long,
    site: command?.site,
    settings,
    ...draft.finish(),
  });
}

function inherit(type: Class, base: Blueprint | undefined) {
  const blueprint = {
    type,
    includes: base?.includes ?? [],
    methods: new Map(base?.methods),
    hooks: base?.hooks ?? [],
    handlers: base?.handlers ?? [],
    sections: base?.sections ?? [],
    create(): object {
      const instance = new (type as CommandClass)();
      for (const { field, set } of blueprint.includes) field.set(instance, set.create());
      return instance;
    },
  };
  return blueprint;
}

type BlueprintDraft = ReturnType<typeof inherit>;

function inheritedSettings(settings: CommandSettings): CommandSettings {
  return Object.fromEntries(INHERITED_SETTINGS.filter((key) => key in settings).map((key) => [key, settings[key]]));
}

function fitsItsPlace(draft: Draft, { on, statements }: Declaration): boolean {
  const before = draft.mistakes.length;
  for (const statement of statements) {
    if (statement.kind === "mistake") draft.complain(statement.problem);
    else if (!ALLOWED[on]?.includes(statement.kind)) {
      const places = Object.entries(ALLOWED).filter(([, kinds]) => kinds.includes(statement.kind));
      const name = statement.kind === "step" ? "This decorator" : `@${statement.kind}`;
      draft.complain(`${name} cannot go on a ${on}. Put it on a ${places.map(([place]) => place).join(" or a ")}.`);
    }
  }
  return draft.mistakes.length === before;
}

function mergeField(draft: Draft, blueprint: BlueprintDraft, declaration: Declaration, settings: CommandSettings) {
  const member = declaration.member as Member;
  const key = String(member);
  const field: Field = declaration.access ?? {
    get: (instance) => (instance as Record<Member, unknown>)[member],
    set: (instance, value) => {
      (instance as Record<Member, unknown>)[member] = value;
    },
  };
  let changes: OptionSettings = {};
  const declared: Statement[] = [];
  for (const statement of declaration.statements) {
    if (statement.kind === "desc")
      changes = { ...changes, desc: statement.summary + (statement.long ? `\n${statement.long}` : "") };
    else if (statement.kind === "required" || statement.kind === "defaultTo") {
      changes = { ...changes, ...statement.settings };
    } else declared.push(statement);
  }

  const [first] = declared;
  if (key === "run" || (key === "context" && key in draft.owner.prototype)) {
    draft.complain(`thrud reserves the name "${key}". Rename the field; its flag can stay.`);
  } else if (declared.length > 1)
    draft.complain("a field takes one @option, @argument or @include. Remove the others.");
  else if (first?.kind === "include") include(draft, blueprint, field, first.set, settings);
  else if (first && "syntax" in first)
    draft.declare(first.kind, first.syntax, { ...first.settings, ...changes }, field);
  else if (draft.find(key)) draft.reopen(key, changes);
  else draft.complain("this field is no option or argument, and inherits none. Add @option or @argument.");
}

function include(draft: Draft, blueprint: BlueprintDraft, outer: Field, type: Class, into: CommandSettings): void {
  if (typeof type !== "function" || type === draft.owner) {
    draft.complain("@include needs another class. Check the import, and that the class is defined before this one.");
    return;
  }
  const set = specOf(type);
  const key = String(draft.member);
  const prefixed = (keys: readonly string[] = []) => keys.map((inner) => `${key}.${inner}`);
  for (const table of [draft.parameters, draft.removed]) {
    for (const old of table.keys()) if (old.startsWith(`${key}.`)) table.delete(old);
  }
  draft.mistakes.push(...set.mistakes);
  blueprint.includes = [
    ...blueprint.includes.filter((old) => old.key !== key),
    { key, field: outer, set: set.blueprint },
  ];

  for (const parameter of [...set.parameters, ...set.removed]) {
    const { field: inner, settings } = parameter;
    draft.put({
      ...parameter,
      key: `${key}.${parameter.key}`,
      origin: {},
      owner: draft.owner,
      settings: { ...settings, conflicts: prefixed(settings.conflicts), requires: prefixed(settings.requires) },
      field: {
        get: (instance) => inner?.get(outer.get(instance) as object),
        set: (instance, value) => inner?.set(outer.get(instance) as object, value),
      },
    });
  }
  for (const parameter of set.removed) draft.remove(`${key}.${parameter.key}`);
  const rules = set.settings.atLeastOne?.map(prefixed);
  if (rules) Object.assign(into, { atLeastOne: [...(into.atLeastOne ?? []), ...rules] });
}

function mergeMethod(blueprint: BlueprintDraft, member: Member, statements: readonly Statement[]): void {
  const owner = blueprint.type;
  const others = (entry: { member: Member }) => entry.member !== member;
  blueprint.methods.set(member, [...(blueprint.methods.get(member) ?? []), { owner, statements }]);
  for (const statement of statements) {
    const { kind } = statement;
    if (kind === "onError") {
      const kept = blueprint.handlers.filter((handler) => others(handler) || handler.owner === owner);
      blueprint.handlers = [...kept, { member, owner, errors: statement.errors }];
    } else if (kind === "helpSection") {
      blueprint.sections = [...blueprint.sections.filter(others), { member, title: statement.title }];
    } else if (
      (kind === "before" || kind === "after") &&
      blueprint.hooks.every((old) => others(old) || old.kind !== kind)
    ) {
      blueprint.hooks = [...blueprint.hooks, { kind, member, origin: {} }];
    }
  }
}

/** Removes the method command with this method name or command name. */
function removeMethod(methods: Map<Member, readonly Layer[]>, key: string): boolean {
  for (const [member, layers] of methods) {
    const command = layers.map((layer) => stated(layer.statements, "command")).findLast(Boolean);
    const isCommand = command || layers.some((layer) => stated(layer.statements, "step"));
    if (isCommand && (member === key || command?.usage?.split(" ")[0] === key)) return methods.delete(member);
  }
  return false;
}

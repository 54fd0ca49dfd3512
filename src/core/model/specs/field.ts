import type { Annotation, Declaration, Field, Member } from "../declared/declarations.js";
import { dedent } from "../declared/dedent.js";
import { dashCase } from "../declared/names.js";
import type { Class, CommandSettings, OptionSettings } from "../declared/settings.js";
import type { ClassInfoDraft } from "./class-info.js";
import type { SpecDraft } from "./draft.js";
import { renamedForIncluder } from "./prefix.js";
import type { CommandSpec } from "./spec.js";

/** The class being merged. */
interface MergeState {
  readonly draft: SpecDraft;
  readonly blueprint: ClassInfoDraft;
  readonly settings: CommandSettings;
  readonly specOf: (type: Class) => CommandSpec;
}

/** Applies a field's decorators: they declare an option, an argument or a set, or reopen an inherited one. */
export function mergeField(state: MergeState, declaration: Declaration): void {
  const { draft } = state;
  const member = declaration.member as Member;
  const key = String(member);
  const field: Field = declaration.access ?? {
    get: (instance) => (instance as Record<Member, unknown>)[member],
    set: (instance, value) => {
      (instance as Record<Member, unknown>)[member] = value;
    },
  };
  let changes: OptionSettings = {};
  const declared: Annotation[] = [];
  for (const annotation of declaration.statements) {
    if (annotation.kind === "desc") {
      changes = { ...changes, desc: annotation.summary + (annotation.long ? `\n${dedent(annotation.long)}` : "") };
    } else if (annotation.kind === "required" || annotation.kind === "defaultTo") {
      changes = { ...changes, ...annotation.settings };
    } else declared.push(annotation);
  }

  const [first] = declared;
  if (key === "run" || (key === "context" && key in draft.owner.prototype)) {
    draft.reportMistake(`thrud reserves the name "${key}". Rename the field; its flag can stay.`);
  } else if (declared.length > 1) {
    draft.reportMistake("a field takes one @option, @argument or @include. Remove the others.");
  } else if (first?.kind === "include") include(state, field, first);
  else if (first && "syntax" in first) {
    draft.declare(first, { ...first.settings, ...changes }, field);
  } else if (draft.find(key)) draft.reopen(key, changes);
  else draft.reportMistake("this field is no option or argument, and inherits none. Add @option or @argument.");
}

function include(state: MergeState, outer: Field, { set: type, settings }: Annotation & { kind: "include" }): void {
  const { draft, blueprint: classInfo, settings: into, specOf } = state;
  if (typeof type !== "function" || type === draft.owner) {
    draft.reportMistake(
      "@include needs another class. Check the import, and that the class is defined before this one.",
    );
    return;
  }
  const set = specOf(type);
  const prefix = prefixOf(settings?.prefix, draft);
  const key = String(draft.member);
  const prefixed = (keys: readonly string[]) => keys.map((inner) => `${key}.${inner}`);
  for (const table of [draft.parameters, draft.removed]) {
    for (const old of table.keys()) if (old.startsWith(`${key}.`)) table.delete(old);
  }
  draft.mistakes.push(...set.mistakes);
  classInfo.includes = [
    ...classInfo.includes.filter((old) => old.key !== key),
    { key, field: outer, set: set.blueprint },
  ];

  for (const parameter of [...set.parameters, ...set.removed]) {
    const inner = parameter.field;
    draft.put({
      ...renamedForIncluder(parameter, key, prefix),
      origin: {},
      included: { set: set.blueprint, field: outer, parameter },
      owner: draft.owner,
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

function prefixOf(written: unknown, draft: SpecDraft): string | undefined {
  if (written === undefined) return undefined;
  const prefix = typeof written === "string" ? dashCase(written) : "";
  if (/^(?!no(-|$))[a-z\d]+(-[a-z\d]+)*$/.test(prefix)) return prefix;
  return draft.reportMistake(`${JSON.stringify(written)} cannot start a flag. Write the prefix like "from".`);
}

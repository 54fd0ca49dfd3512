import type { DefinitionError } from "../../errors/index.js";
import type { Annotation, Declaring, Field, Member, Step } from "../declared/declarations.js";
import { camelCase } from "../declared/names.js";
import type { Class, OptionSettings } from "../declared/settings.js";
import { readFlags, readPositional, type Syntax } from "../declared/syntax.js";
import { continues } from "../options/identity.js";
import { applyChange, differences } from "../options/settings.js";
import { mistake, placeOf } from "./mistakes.js";
import { type CommandSpec, isRequired, type OptionChange, type Parameter } from "./spec.js";

/** A method's own parameters are kept apart from the fields, whose keys they may share. */
function idOf({ key, field }: Pick<Parameter, "key" | "field">): string {
  return field ? key : `(${key})`;
}

/** An argument's brackets say whether it is required, so they follow that setting. */
function withBrackets(parameter: Parameter): Parameter {
  const { kind, placeholder, settings } = parameter;
  if (kind === "option" || settings.default !== undefined) return parameter;
  const inside = placeholder.slice(1, -1);
  return settings.required
    ? { ...parameter, value: "required", placeholder: `<${inside}>` }
    : { ...parameter, value: "optional", placeholder: `[${inside}]` };
}

/** The parameters and steps of a command while one class's statements are applied to them. */
export class Draft {
  readonly parameters = new Map<string, Parameter>();
  readonly removed = new Map<string, Parameter>();
  readonly steps: Step[];
  readonly mistakes: DefinitionError[];
  /** The class and member whose statements are being applied. */
  owner: Class;
  member: Member | undefined;
  /** Whether the command is a method. */
  isMethod = false;

  constructor(
    owner: Class,
    inherited: Partial<CommandSpec> | undefined,
    private readonly create: (owner: Class) => object,
  ) {
    this.owner = owner;
    for (const parameter of inherited?.parameters ?? []) this.parameters.set(idOf(parameter), parameter);
    for (const parameter of inherited?.removed ?? []) this.removed.set(idOf(parameter), parameter);
    this.steps = [...(inherited?.steps ?? [])];
    this.mistakes = [...(inherited?.mistakes ?? [])];
  }

  complain(problem: string): undefined {
    this.mistakes.push(mistake(placeOf(this.owner, this.member), problem));
  }

  /** A method's own parameter hides a field's of the same key. */
  find(key: string): Parameter | undefined {
    return this.parameters.get(idOf({ key })) ?? this.parameters.get(key);
  }

  read(kind: Parameter["kind"], text: string): Syntax | undefined {
    const syntax = typeof text === "string" && (kind === "option" ? readFlags(text) : readPositional(text));
    if (syntax) return syntax;
    const forms = kind === "option" ? '"-f, --force" or "--name <text>"' : '"<a>", "[a]", "[a...]" or "-- [a...]"';
    return this.complain(`${JSON.stringify(text)} does not describe an ${kind}. Write it like ${forms}.`);
  }

  /** Declares a parameter of the field being merged, or without one, of the method. */
  declare(decorator: Declaring, settings = decorator.settings, field?: Field): void {
    const { kind } = decorator;
    const syntax = this.read(kind, decorator.syntax);
    if (!syntax) return;
    const { owner } = this;
    const key = field ? String(this.member) : camelCase(syntax.name);
    const id = idOf({ key, field });
    const own = { ...syntax, key, settings, owner, decorator: decorator.value ?? decorator };
    const old = this.parameters.get(id) ?? this.removed.get(id);
    const lineage =
      old && continues(own, old)
        ? { declared: old.declared, changes: this.changed(old, differences(old.settings, settings), syntax) }
        : { declared: own, changes: undefined };
    const history = [placeOf(owner, this.member)];
    const parameter = { ...syntax, kind, key, settings, origin: {}, ...lineage, field, owner, history };
    this.put(this.anchored(parameter, settings.default !== undefined || isRequired(parameter)));
  }

  /** Adds a parameter, in the place of the one that it replaces. */
  put(parameter: Parameter): void {
    this.parameters.set(
      idOf(parameter),
      Object.freeze(parameter.settings.required === undefined ? parameter : withBrackets(parameter)),
    );
    this.removed.delete(idOf(parameter));
  }

  reopen(key: string, { flags, ...changes }: OptionSettings & { flags?: string }): void {
    const old = this.find(key);
    if (!old) {
      this.unknown("@reopen", key);
      return;
    }
    const settings = applyChange(old.settings, changes);
    const syntax = flags === undefined ? undefined : this.read(old.kind, flags);
    const history = [...old.history, placeOf(this.owner, this.member)];
    const parameter = { ...old, ...syntax, settings, history, changes: this.changed(old, changes, syntax) };
    this.put(this.anchored(parameter, changes.default !== undefined || changes.required === true));
  }

  /** Removes the inherited parameter of this key, or all those of a set. Returns whether the key names any. */
  remove(key: string): boolean {
    const isNamed = ({ key: other }: Parameter) => other === key || other.startsWith(`${key}.`);
    // An option of a set is the set's own, even where this class includes it.
    const isOwn = ({ owner, field }: Parameter) =>
      owner === this.owner && !key.includes(".") && !(this.isMethod && field);
    for (const parameter of [...this.parameters.values()].filter((one) => isNamed(one) && !isOwn(one))) {
      this.parameters.delete(idOf(parameter));
      this.removed.set(idOf(parameter), parameter);
    }
    return [...this.removed.values(), ...this.parameters.values()].some(isNamed);
  }

  unknown(decorator: string, key: string): undefined {
    const keys = [...this.parameters.values()].map((parameter) => parameter.key).join(", ");
    const remedy = keys ? `Name one of: ${keys}.` : "There is none to name, so remove it.";
    return this.complain(`${decorator} names "${key}", which is no option or argument here. ${remedy}`);
  }

  /** Applies the statements that mean the same on a class and on a method. */
  apply(statement: Annotation, removeOther?: (key: string) => boolean): void {
    if (statement.kind === "reopen") this.reopen(statement.key, statement.settings);
    else if (statement.kind === "step") this.steps.push(statement.step);
    else if (statement.kind === "without") {
      for (const key of statement.keys) if (!this.remove(key) && !removeOther?.(key)) this.unknown("@without", key);
    }
  }

  /** The draft's part of a spec. */
  finish(): Pick<CommandSpec, "parameters" | "removed" | "steps" | "mistakes"> {
    const { parameters, removed, steps, mistakes } = this;
    return { parameters: [...parameters.values()], removed: [...removed.values()], steps, mistakes };
  }

  /** A parameter's changes, with one more by the class or the method being merged. */
  private changed(old: Parameter, settings: OptionSettings, syntax: Syntax | undefined): OptionChange[] {
    const { owner, member, isMethod } = this;
    const flags = syntax && String(syntax.flags) !== String(old.flags) ? syntax.flags : undefined;
    return [...(old.changes ?? []), { owner, place: placeOf(owner, member), isOnMethod: isMethod, settings, flags }];
  }

  private anchored(parameter: Parameter, here: boolean): Parameter {
    const { owner, create } = this;
    return here ? { ...parameter, anchor: { owner, initial: () => parameter.field?.get(create(owner)) } } : parameter;
  }
}

import type { DefinitionError } from "../../errors/index.js";
import type { Annotation, Field, Member, ParameterAnnotation, Step } from "../declared/declarations.js";
import { camelCase } from "../declared/names.js";
import type { Class, OptionSettings } from "../declared/settings.js";
import { readFlags, readPositional, type Syntax } from "../declared/syntax.js";
import { isRedeclarationOf } from "../options/identity.js";
import { applyChange, differences } from "../options/settings.js";
import { mistake, placeOf } from "./mistakes.js";
import { type CommandSpec, isRequired, type OptionChange, type Parameter } from "./spec.js";

/**
 * A parameter's key in the draft's maps. A method's own parameters get brackets, since a field may have the same key.
 */
function idOf({ key, field }: Pick<Parameter, "key" | "field">): string {
  return field ? key : `(${key})`;
}

/** Makes an argument's brackets match its `required` setting. */
function withBrackets(parameter: Parameter): Parameter {
  const { kind, placeholder, settings } = parameter;
  if (kind === "option" || settings.default !== undefined) return parameter;
  const inside = placeholder.slice(1, -1);
  return settings.required
    ? { ...parameter, value: "required", placeholder: `<${inside}>` }
    : { ...parameter, value: "optional", placeholder: `[${inside}]` };
}

/** The parameters and steps of a command while one class's annotations are applied to them. */
export class SpecDraft {
  readonly parameters = new Map<string, Parameter>();
  readonly removed = new Map<string, Parameter>();
  readonly steps: Step[];
  readonly mistakes: DefinitionError[];
  /** The class and member whose annotations are being applied. */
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

  reportMistake(problem: string): undefined {
    this.mistakes.push(mistake(placeOf(this.owner, this.member), problem));
  }

  /** Finds a parameter by key. A method's own parameter shadows a field with the same key. */
  find(key: string): Parameter | undefined {
    return this.parameters.get(idOf({ key })) ?? this.parameters.get(key);
  }

  readSyntax(kind: Parameter["kind"], text: string): Syntax | undefined {
    const syntax = typeof text === "string" && (kind === "option" ? readFlags(text) : readPositional(text));
    if (syntax) return syntax;
    const forms = kind === "option" ? '"-f, --force" or "--name <text>"' : '"<a>", "[a]", "[a...]" or "-- [a...]"';
    return this.reportMistake(`${JSON.stringify(text)} does not describe an ${kind}. Write it like ${forms}.`);
  }

  /** Declares a parameter of the field that is being merged or, without `field`, of the method. */
  declare(decorator: ParameterAnnotation, written = decorator.settings, field?: Field): void {
    const settings = this.withComputedDefault(written);
    const { kind } = decorator;
    const syntax = this.readSyntax(kind, decorator.syntax);
    if (!syntax) return;
    const { owner } = this;
    const key = field ? String(this.member) : camelCase(syntax.name);
    const id = idOf({ key, field });
    const own = { ...syntax, key, settings, owner, decorator: decorator.value ?? decorator };
    const old = this.parameters.get(id) ?? this.removed.get(id);
    const lineage =
      old && isRedeclarationOf(own, old)
        ? { declared: old.declared, changes: this.withChange(old, differences(old.settings, settings), syntax) }
        : { declared: own, changes: undefined };
    const history = [placeOf(owner, this.member)];
    const parameter = { ...syntax, kind, key, settings, origin: {}, ...lineage, field, owner, history };
    this.put(this.withAnchor(parameter, settings.default !== undefined || isRequired(parameter)));
  }

  /** Adds a parameter. If it replaces another, it keeps that parameter's position. */
  put(parameter: Parameter): void {
    this.parameters.set(
      idOf(parameter),
      Object.freeze(parameter.settings.required === undefined ? parameter : withBrackets(parameter)),
    );
    this.removed.delete(idOf(parameter));
  }

  reopen(key: string, { flags, ...written }: OptionSettings & { flags?: string }): void {
    const changes = this.withComputedDefault(written);
    const old = this.find(key);
    if (!old) {
      this.reportUnknownKey("@reopen", key);
      return;
    }
    const settings = applyChange(old.settings, changes);
    const syntax = flags === undefined ? undefined : this.readSyntax(old.kind, flags);
    const history = [...old.history, placeOf(this.owner, this.member)];
    const parameter = { ...old, ...syntax, settings, history, changes: this.withChange(old, changes, syntax) };
    this.put(this.withAnchor(parameter, changes.default !== undefined || changes.required === true));
  }

  /**
   * Removes the inherited parameter with this key, or every parameter of an included set. Returns whether the key
   * matched.
   */
  remove(key: string): boolean {
    const isNamed = ({ key: other }: Parameter) => other === key || other.startsWith(`${key}.`);
    // An option of an included set counts as inherited, even if this class includes the set.
    const isOwn = ({ owner, field }: Parameter) =>
      owner === this.owner && !key.includes(".") && !(this.isMethod && field);
    for (const parameter of [...this.parameters.values()].filter(
      (candidate) => isNamed(candidate) && !isOwn(candidate),
    )) {
      this.parameters.delete(idOf(parameter));
      this.removed.set(idOf(parameter), parameter);
    }
    return [...this.removed.values(), ...this.parameters.values()].some(isNamed);
  }

  reportUnknownKey(decoratorName: string, key: string): undefined {
    const keys = [...this.parameters.values()].map((parameter) => parameter.key).join(", ");
    const remedy = keys ? `Name one of: ${keys}.` : "There is none to name, so remove it.";
    return this.reportMistake(`${decoratorName} names "${key}", which is no option or argument here. ${remedy}`);
  }

  /** Applies an annotation that means the same on a class and on a method. */
  apply(annotation: Annotation, removeOther?: (key: string) => boolean): void {
    if (annotation.kind === "reopen") this.reopen(annotation.key, annotation.settings);
    else if (annotation.kind === "step") this.steps.push(annotation.step);
    else if (annotation.kind === "without") {
      for (const key of annotation.keys)
        if (!this.remove(key) && !removeOther?.(key)) this.reportUnknownKey("@without", key);
    }
  }

  /**
   * Makes a `defaultFrom` function the `default` too, so that it is inherited and replaced as any default is. A default
   * is computed from the command for as long as the two settings are the same function.
   */
  withComputedDefault(settings: OptionSettings): OptionSettings {
    const { defaultFrom, default: fixed = defaultFrom } = settings;
    if (defaultFrom === undefined) return settings;
    if (typeof defaultFrom !== "function")
      this.reportMistake('"defaultFrom" takes a function. For a value, write "default".');
    else if (fixed !== defaultFrom) this.reportMistake('it has both a default and "defaultFrom". Remove one.');
    return { ...settings, default: defaultFrom };
  }

  /** Returns the properties of a spec that the draft has built. */
  finish(): Pick<CommandSpec, "parameters" | "removed" | "steps" | "mistakes"> {
    const { parameters, removed, steps, mistakes } = this;
    return { parameters: [...parameters.values()], removed: [...removed.values()], steps, mistakes };
  }

  /** Returns a parameter's changes, with a new one appended for the class or method that is being merged. */
  private withChange(old: Parameter, settings: OptionSettings, syntax: Syntax | undefined): OptionChange[] {
    const { owner, member, isMethod } = this;
    const flags = syntax && String(syntax.flags) !== String(old.flags) ? syntax.flags : undefined;
    return [...(old.changes ?? []), { owner, place: placeOf(owner, member), isOnMethod: isMethod, settings, flags }];
  }

  private withAnchor(parameter: Parameter, setsDefault: boolean): Parameter {
    const { owner, create } = this;
    return setsDefault
      ? { ...parameter, anchor: { owner, initial: () => parameter.field?.get(create(owner)) } }
      : parameter;
  }
}

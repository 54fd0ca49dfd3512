import type { DefinitionError } from "../../errors/index.js";
import type { Annotation, Field, Member, Step } from "../declared/declarations.js";
import type { Class, CommandSettings, LazyCommand, ListingSettings, OptionSettings } from "../declared/settings.js";
import { readFlags, type Syntax, withoutEllipsis } from "../declared/syntax.js";
import type { NamelessBase } from "./command-settings.js";

/** An option or an argument as it was first declared. */
export interface OriginalDeclaration extends Syntax {
  readonly key: string;
  readonly settings: OptionSettings;
  readonly owner: Class;
  /** Identifies the decorator value. It is the same object wherever that value is applied. */
  readonly decorator: object;
}

/** The settings of a `@reopen`, or those in which a redeclaration differs from the declaration that it replaces. */
export interface OptionChange {
  readonly owner: Class;
  /** `Class` or `Class.member`. */
  readonly place: string;
  readonly isOnMethod?: boolean;
  readonly settings: OptionSettings;
  /** The new flags, if they were changed. */
  readonly flags?: readonly string[];
}

/** An option or an argument, with the changes of every subclass applied. */
export interface Parameter extends Syntax {
  readonly kind: "option" | "argument";
  readonly key: string;
  readonly settings: OptionSettings;
  /**
   * The parameter's identity, used as a map key. Inheriting or reopening the parameter keeps this object, while
   * redeclaring or including it creates a new one.
   */
  readonly origin: object;
  /** The parameter's first declaration, which a redeclaration keeps. Built-in options have none. */
  readonly declared?: OriginalDeclaration;
  /** What subclasses have changed since the first declaration, in order from base to subclass. */
  readonly changes?: readonly OptionChange[];
  /** For an option of an included set: the set, the field that holds it, and the option as the set declares it. */
  readonly included?: { readonly set: ClassInfo; readonly field: Field; readonly parameter: Parameter };
  /** The field that receives the value. A method's own parameters have none, since they are passed to the method. */
  readonly field?: Field;
  /** The class that declared or included the parameter. Built-in options have none. */
  readonly owner?: Class;
  /** The place that declared the parameter, then every place that reopened it, as `Class` or `Class.method`. */
  readonly history: readonly string[];
  /**
   * The nearest class that declared a default or made the parameter required. `initial` returns the field's value in a
   * new instance of that class, to tell whether a subclass has changed the initialiser.
   */
  readonly anchor?: { readonly owner: Class; initial(): unknown };
  readonly builtin?: "help" | "version" | "config" | "explain" | "json";
}

/** A parameter together with the command on a path that has it. */
export interface Holder {
  readonly parameter: Parameter;
  readonly spec: CommandSpec;
  /** The position on the path of the instance that the command runs on. */
  readonly depth: number;
}

/** A `@before` or `@after` method. Its `origin` is the same object wherever the method is inherited or overridden. */
export interface Hook {
  readonly kind: "before" | "after";
  readonly member: Member;
  readonly origin: object;
}

export interface Handler {
  readonly member: Member;
  readonly owner: Class;
  /** The error classes that the method handles. An empty list means every error. */
  readonly errors: readonly Class<unknown>[];
}

/** The annotations that one class puts on a method. Each override with decorators adds a layer. */
export interface Layer {
  readonly owner: Class;
  /** The annotations, in the order that the decorators are written. */
  readonly statements: readonly Annotation[];
}

/** The merged members of a class and its bases. The class and its method commands share one `ClassInfo`. */
export interface ClassInfo {
  readonly type: Class;
  readonly base: CommandSpec | undefined;
  /** Creates an instance, along with its included option sets. */
  create(args?: readonly unknown[]): object;
  readonly includes: readonly { readonly field: Field; readonly key: string; readonly set: ClassInfo }[];
  /** The layers of each decorated method, in order from base to subclass. */
  readonly methods: ReadonlyMap<Member, readonly Layer[]>;
  readonly hooks: readonly Hook[];
  /** The `@onError` methods, in order from base to subclass. */
  readonly handlers: readonly Handler[];
  readonly sections: readonly { readonly title: string; readonly member: Member }[];
}

/** The frozen definition of one command, which parsing, help, completion and generated docs all read. */
export interface CommandSpec {
  /** The class that the command runs on. */
  readonly blueprint: ClassInfo;
  /** The method to call, unless this is a group. */
  readonly body?: Member;
  /**
   * Whether the command has no instance of its own: it is a method, or an implicit group such as `db` of `db migrate`.
   */
  readonly isMethod: boolean;
  readonly name: string | undefined;
  readonly summary?: string;
  readonly description?: string;
  readonly settings: CommandSettings;
  /** The bases whose `subcommands` and `default` the command may inherit, depending on its place in the program. */
  readonly namelessBases?: readonly NamelessBase[];
  readonly parameters: readonly Parameter[];
  /** The parameters that `@without` removed. Their fields still get their defaults. */
  readonly removed: readonly Parameter[];
  readonly steps: readonly Step[];
  readonly mistakes: readonly DefinitionError[];
  /** The stack trace at the `@command`, if a tool has set `SITES`. */
  readonly site?: string;
}

/** A command as its parent lists it. The command's spec is merged only when a command line reaches it. */
export type Subcommand = (LazyCommand | LoadedCommand) & {
  /** The commands whose multi-word names start with this command's name, keyed by the rest of the name. */
  readonly below?: ReadonlyMap<string, Subcommand>;
  /**
   * May handle a command line that ends at this command, before any instance is constructed. Resolves to the result if
   * it did.
   */
  takeOver?(args: object, invocation: object): Promise<{ readonly exitCode: number } | undefined>;
  /** Set if the command was found in a folder or a package rather than declared. */
  readonly found?: { readonly hasBelow: boolean };
};

interface LoadedCommand {
  readonly name: string;
  readonly summary: string | undefined;
  readonly settings: ListingSettings;
  spec(): CommandSpec;
}

/** The number of the argument, counting from 1, at which `passthrough` stops the reading of options. */
export function passthroughStart({ settings: { passthrough } }: CommandSpec): number {
  if (!passthrough) return Infinity;
  return typeof passthrough === "number" ? passthrough : 1;
}

/** Returns the spellings that a parameter's `oldFlags` setting lists, without their negations. */
export function oldFlagsOf({ settings: { oldFlags } }: Pick<Parameter, "settings">): readonly string[] {
  return (typeof oldFlags === "string" && readFlags(oldFlags)?.flags) || [];
}

/** Whether a value is a parameter's `defaultFrom` function. */
export function computesWith({ settings }: Parameter, value: unknown): boolean {
  return value !== undefined && value === settings.defaultFrom;
}

export function isSwitch(parameter: Parameter): boolean {
  return parameter.value === "none" && parameter.settings.type !== "count";
}

/** Whether every occurrence adds to the value, rather than the last one winning. */
export function collects(parameter: Parameter): boolean {
  return parameter.list || parameter.settings.type === "pairs";
}

/** Whether `--no-name` makes the option false. That holds for a single value; a list, pairs and a count are emptied. */
export function turnsFalse(parameter: Parameter): boolean {
  return parameter.negations !== undefined && parameter.value !== "none" && !collects(parameter);
}

export function isRequired({ settings, kind, value }: Parameter): boolean {
  return settings.required ?? (kind === "argument" && value === "required");
}

/** The parameter's name in messages: `--force` or `<name>`. */
export function labelOf({ kind, name, flags, placeholder }: Parameter): string {
  if (kind === "argument") return placeholder;
  return flags.includes(`--${name}`) ? `--${name}` : `-${name}`;
}

/** An option's placeholder in messages. It has an ellipsis only if the option takes several words at once. */
export function shownPlaceholder({ placeholder, settings }: Parameter): string {
  return settings.greedy ? placeholder : withoutEllipsis(placeholder);
}

import type { DefinitionError } from "../../errors/index.js";
import type { Annotation, Field, Member, Step } from "../declared/declarations.js";
import type { Class, CommandSettings, LazyCommand, ListingSettings, OptionSettings } from "../declared/settings.js";
import type { Syntax } from "../declared/syntax.js";
import type { NamelessBase } from "./command-settings.js";

/** An option or an argument as it was first declared. */
export interface OriginalDeclaration extends Syntax {
  readonly key: string;
  readonly settings: OptionSettings;
  readonly owner: Class;
  /** The same object wherever one decorator value is used. */
  readonly decorator: object;
}

/** What a `@reopen` states, or where a redeclaration differs from the declaration that it replaces. */
export interface OptionChange {
  readonly owner: Class;
  /** `Class` or `Class.member`. */
  readonly place: string;
  readonly isOnMethod?: boolean;
  readonly settings: OptionSettings;
  /** The new flags, if it changes them. */
  readonly flags?: readonly string[];
}

/** An option or an argument, with every change along the class chain applied. */
export interface Parameter extends Syntax {
  readonly kind: "option" | "argument";
  readonly key: string;
  readonly settings: OptionSettings;
  /** The same object wherever it is inherited, however it is reopened. Redeclaring it or including it makes a new one. */
  readonly origin: object;
  /** Its first declaration, which a redeclaration keeps. Built-in options have none. */
  readonly declared?: OriginalDeclaration;
  /** What classes have changed since then, bases first. */
  readonly changes?: readonly OptionChange[];
  /** For an option of an included set: the set, and the option as the set has it. */
  readonly included?: { readonly set: ClassInfo; readonly parameter: Parameter };
  /** Where the value goes. A method's own parameters are passed to it instead. */
  readonly field?: Field;
  /** The class that brought it into the command. Built-in options have none. */
  readonly owner?: Class;
  /** Where it was declared, then every place that reopened it, as `Class` or `Class.method`. */
  readonly history: readonly string[];
  /** The nearest class that declared a default or made it required, and what the field holds in a new one of those. */
  readonly anchor?: { readonly owner: Class; initial(): unknown };
  readonly builtin?: "help" | "version" | "config" | "explain" | "json";
}

/** A parameter as one command on a path has it. */
export interface Holder {
  readonly parameter: Parameter;
  readonly spec: CommandSpec;
  /** The position on the path of the instance that the command runs on. */
  readonly depth: number;
}

/** A method that thrud calls. `origin` is the same wherever it is inherited or overridden. */
export interface Hook {
  readonly kind: "before" | "after";
  readonly member: Member;
  readonly origin: object;
}

export interface Handler {
  readonly member: Member;
  readonly owner: Class;
  /** Empty when it takes every error. */
  readonly errors: readonly Class<unknown>[];
}

/** What one class says about a method. */
export interface Layer {
  readonly owner: Class;
  readonly statements: readonly Annotation[];
}

/** What a class chain adds up to. */
export interface ClassInfo {
  readonly type: Class;
  readonly base: CommandSpec | undefined;
  /** Makes an instance, with its included option sets in place. */
  create(args?: readonly unknown[]): object;
  readonly includes: readonly { readonly field: Field; readonly key: string; readonly set: ClassInfo }[];
  /** What each class says about each decorated method, bases first. */
  readonly methods: ReadonlyMap<Member, readonly Layer[]>;
  readonly hooks: readonly Hook[];
  /** Bases first. */
  readonly handlers: readonly Handler[];
  readonly sections: readonly { readonly title: string; readonly member: Member }[];
}

/** One command, as parsing, help, completion and generated docs all read it. Frozen. */
export interface CommandSpec {
  readonly blueprint: ClassInfo;
  /** The method to call, unless this is a group. */
  readonly body?: Member;
  /** Whether it has no instance of its own: it is a method, or a group that only a name has made. */
  readonly isMethod: boolean;
  readonly name: string | undefined;
  readonly summary?: string;
  readonly description?: string;
  readonly settings: CommandSettings;
  /** The bases whose `subcommands` and `default` it may get, depending on its place in the program. */
  readonly namelessBases?: readonly NamelessBase[];
  readonly parameters: readonly Parameter[];
  /** What `@without` took away. Their fields still get their defaults. */
  readonly removed: readonly Parameter[];
  readonly steps: readonly Step[];
  readonly mistakes: readonly DefinitionError[];
  /** The stack at its `@command`, where a tool has asked for those. */
  readonly site?: string;
}

/** A command as its parent lists it. Its own spec is merged only when a line goes through it. */
export type Subcommand = (LazyCommand | PresentCommand) & {
  /** The commands whose names of several words go on from this one's, by the rest of their names. */
  readonly below?: ReadonlyMap<string, Subcommand>;
  /** May deal with a line that ends here, before anything is constructed, and then resolves to how that ended. */
  takeOver?(line: object, invocation: object): Promise<{ readonly exitCode: number } | undefined>;
  /** Set if it was found rather than declared. */
  readonly found?: { readonly hasBelow: boolean };
};

interface PresentCommand {
  readonly name: string;
  readonly summary: string | undefined;
  readonly settings: ListingSettings;
  spec(): CommandSpec;
}

/** The number of the argument, counting from 1, from which on no word is an option. */
export function passesFrom({ settings: { passthrough } }: CommandSpec): number {
  if (!passthrough) return Infinity;
  return typeof passthrough === "number" ? passthrough : 1;
}

export function isSwitch(parameter: Parameter): boolean {
  return parameter.value === "none" && parameter.settings.type !== "count";
}

/** Whether every occurrence adds to the value, rather than the last one winning. */
export function collects(parameter: Parameter): boolean {
  return parameter.list || parameter.settings.type === "pairs";
}

/** Whether it is one value, which `--no-name` makes false. A list, pairs and a count are emptied instead. */
export function turnsFalse(parameter: Parameter): boolean {
  return parameter.negations !== undefined && parameter.value !== "none" && !collects(parameter);
}

export function isRequired({ settings, kind, value }: Parameter): boolean {
  return settings.required ?? (kind === "argument" && value === "required");
}

/** How messages name it: `--force` or `<name>`. */
export function labelOf({ kind, name, flags, placeholder }: Parameter): string {
  if (kind === "argument") return placeholder;
  return flags.includes(`--${name}`) ? `--${name}` : `-${name}`;
}

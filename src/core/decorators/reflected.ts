import type { Annotation, Member } from "../model/declared/declarations.js";
import { dashCase } from "../model/declared/names.js";
import type {
  ArgumentSettings,
  Choice,
  CommandSettings,
  NamedTypes,
  OptionSettings,
  ValueType,
} from "../model/declared/settings.js";
import { isLong, readPositional, splitUsage } from "../model/declared/syntax.js";
import type { SettingsUnlessText } from "./advice.js";
import { command as plainCommand } from "./commands.js";
import { annotate, type Unchecked } from "./dialects.js";
import { isMisused } from "./misuse.js";
import type { Inferred } from "./parameters.js";
import type { ArgumentValue, Decorator, Gives, KeyOf, OptionValue, Plain, Reflects, Takes } from "./types.js";

const EMITTED_TYPES = new Map<unknown, keyof NamedTypes>([
  [String, "string"],
  [Number, "number"],
  [BigInt, "bigint"],
  [Date, "date"],
  [URL, "url"],
]);

type Loose = Pick<OptionSettings, "implied" | "implies" | "forces" | "required">;

/** A `type` is held against the field as usual; without one, the field's own type decides. */
type Rule<Type, Value, Key> = ValueType extends Type ? Reflects<Value> : Gives<Value, Key, true>;

/** Flags without a placeholder get theirs from the emitted type, which the compiler cannot see here. */
type OptionRule<Flags, Type extends ValueType, Choices extends readonly Choice[] | undefined> =
  Plain<Flags> extends `${string}${"<" | "["}${string}`
    ? Rule<Type, OptionValue<Flags, Type, Choices, never>, KeyOf<Flags>>
    : unknown;

/** What the compiler emitted for a member. Standard decorators get no such thing. */
function emitted(key: "design:type" | "design:paramtypes", target: unknown, member: unknown): unknown {
  const reflect = Reflect as unknown as { getOwnMetadata(key: string, target: unknown, member: unknown): unknown };
  return typeof member === "string" ? reflect.getOwnMetadata(key, target, member) : undefined;
}

/** A decorator whose statement depends on the member's name and emitted type. */
function reflecting(state: (name: string, type: unknown) => Annotation): Unchecked {
  const value = {};
  return (target: unknown, context?: unknown, descriptor?: unknown) => {
    const name = dashCase(String((context as { name?: Member } | undefined)?.name ?? context).replace("#", ""));
    const statement = state(name, emitted("design:type", target, context));
    annotate(statement.kind === "option" ? { ...statement, value } : statement)(target, context, descriptor);
  };
}

function unknownType(example: string): Annotation {
  const remedy = `Annotate it with one plain type under emitDecoratorMetadata, or write ${example}.`;
  return { kind: "mistake", problem: `the emitted type does not say what this field is. ${remedy}` };
}

/**
 * Declares an option, taking what the flags leave out from the field's name and type.
 *
 * Example: `@option() dryRun!: boolean;` is `--dry-run`.
 *
 * Example: `@option("-p") port!: number;` is `-p, --port <port>`, a number.
 */
export function option<
  const Flags extends string = "",
  const Type extends ValueType = ValueType,
  const Choices extends readonly Choice[] | undefined = undefined,
  const Text extends string | undefined = undefined,
>(
  flags?: Flags,
  settings?: SettingsUnlessText<Inferred<OptionSettings, Type, Choices, unknown> & Loose, Text>,
): Decorator<NoInfer<OptionRule<Flags, Type, Choices>>> {
  if (isMisused("option", flags, settings)) return undefined as never;
  return reflecting((name, type) => {
    const text = flags ?? "";
    const given = (settings ?? {}) as OptionSettings;
    if (type === Function) return { kind: "option", syntax: text, settings: given };
    const valueType = given.type ?? EMITTED_TYPES.get(type);
    const saysNothing = valueType === undefined && type !== Boolean && type !== Array;
    if (!text && saysNothing) return unknownType(`@option("--${name} <value>")`);

    const cut = text.search(/(^|[ =])(<|\[(?!no-]))|\[=/);
    const spellings = (cut < 0 ? text : text.slice(0, cut)).split(/[ ,|]+/).filter(Boolean);
    if (!spellings.some(isLong)) spellings.push(`--${name}`);
    const takesValue = type === Array || (valueType !== undefined && valueType !== "count");
    const inferred = takesValue ? `<${name}${type === Array ? "..." : ""}>` : "";
    const placeholder = cut < 0 ? inferred : text.slice(cut).replace(/^[ =]/, "");
    if (type === Boolean && placeholder && !valueType) {
      return {
        kind: "mistake",
        problem: `a boolean takes no value. Remove ${placeholder}, or change the field's type.`,
      };
    }
    return {
      kind: "option",
      syntax: `${spellings.join(", ")} ${placeholder}`.trim(),
      settings: { ...given, type: valueType },
    };
  });
}

/**
 * Declares an argument, converted to the field's type. Without `usage` it is required and named after the field.
 *
 * Example: `@argument() port!: number;` is `<port>`, a number.
 */
export function argument<
  const Usage extends string = "<value>",
  const Type extends ValueType = ValueType,
  const Choices extends readonly Choice[] | undefined = undefined,
  const Text extends string | undefined = undefined,
>(
  usage?: Usage,
  settings?: SettingsUnlessText<Inferred<ArgumentSettings, Type, Choices, unknown> & Pick<Loose, "required">, Text>,
): Decorator<NoInfer<Rule<Type, ArgumentValue<Usage, Type, Choices>, undefined>>> {
  if (isMisused("argument", usage, settings)) return undefined as never;
  return reflecting((name, type) => {
    const given = (settings ?? {}) as ArgumentSettings;
    const valueType = given.type ?? argumentType(type);
    if (usage === undefined && !valueType && type !== Array) return unknownType(`@argument("<${name}>")`);
    const syntax = usage ?? `<${name}${type === Array ? "..." : ""}>`;
    return { kind: "argument", syntax, settings: valueType ? { ...given, type: valueType } : given };
  });
}

/**
 * Declares a command, as `command` of `thrud` does. On a method, each argument is converted to its parameter's type.
 *
 * Example: `@command("scale <replicas>") scale(replicas: number) {}`
 */
export function command<const Usage extends string>(
  usage: Usage,
  settings?: CommandSettings,
): Decorator<NoInfer<Takes<Usage>>>;
/** On a base class: gives its subclasses settings, without making it a command. */
export function command(settings: CommandSettings): Decorator;
export function command(first: string | CommandSettings, settings?: CommandSettings): Decorator {
  if (typeof first !== "string") return Reflect.apply(plainCommand, undefined, [first, settings]);
  const declare = plainCommand(first, settings);
  return (target: unknown, context?: unknown, descriptor?: unknown) => {
    declare(target, context, descriptor);
    const types = (emitted("design:paramtypes", target, context) ?? []) as unknown[];
    for (const [index, syntax] of splitUsage(first).slice(1).entries()) {
      const type = argumentType(types[index]);
      if (type && readPositional(syntax)) {
        annotate({ kind: "argument", syntax, settings: { type }, weak: true })(target, context, descriptor);
      }
    }
  };
}

function argumentType(type: unknown): ValueType | undefined {
  return type === Boolean ? Boolean : EMITTED_TYPES.get(type);
}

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
import { annotate, type UncheckedDecorator } from "./dialects.js";
import { isMisused } from "./misuse.js";
import type { Inferred } from "./parameters.js";
import type { ArgumentValue, Decorator, Gives, KeyOf, OptionValue, Reflects, Takes, WithoutNegation } from "./types.js";

const EMITTED_TYPES = new Map<unknown, keyof NamedTypes>([
  [String, "string"],
  [Number, "number"],
  [BigInt, "bigint"],
  [Date, "date"],
  [URL, "url"],
]);

type UncheckedSettings = Pick<OptionSettings, "implied" | "implies" | "forces" | "required">;

/** With a `type` setting, the value is checked against the field as usual. Without one, the field's type decides. */
type ReflectedRule<Type, Value, Key> = ValueType extends Type ? Reflects<Value> : Gives<Value, Key, true>;

/** Flags without a placeholder are not checked, since their placeholder comes from the emitted type at run time. */
type OptionRule<Flags, Type extends ValueType, Choices extends readonly Choice[] | undefined> =
  WithoutNegation<Flags> extends `${string}${"<" | "["}${string}`
    ? ReflectedRule<Type, OptionValue<Flags, Type, Choices, never>, KeyOf<Flags>>
    : unknown;

/** Returns the type metadata that the compiler emitted for a member. Standard decorators have none. */
function emittedMetadata(key: "design:type" | "design:paramtypes", target: unknown, member: unknown): unknown {
  const reflect = Reflect as unknown as { getOwnMetadata(key: string, target: unknown, member: unknown): unknown };
  return typeof member === "string" ? reflect.getOwnMetadata(key, target, member) : undefined;
}

/** Creates a decorator whose annotation depends on the member's name and emitted type. */
function reflecting(annotationFor: (name: string, type: unknown) => Annotation): UncheckedDecorator {
  const value = {};
  return (target: unknown, context?: unknown, descriptor?: unknown) => {
    const name = dashCase(String((context as { name?: Member } | undefined)?.name ?? context).replace("#", ""));
    const annotation = annotationFor(name, emittedMetadata("design:type", target, context));
    annotate(annotation.kind === "option" ? { ...annotation, value } : annotation)(target, context, descriptor);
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
  settings?: SettingsUnlessText<Inferred<OptionSettings, Type, Choices, unknown> & UncheckedSettings, Text>,
): Decorator<NoInfer<OptionRule<Flags, Type, Choices>>> {
  if (isMisused("option", flags, settings)) return undefined as never;
  return reflecting((name, type) => {
    const text = flags ?? "";
    const written = (settings ?? {}) as OptionSettings;
    if (type === Function) return { kind: "option", syntax: text, settings: written };
    const valueType = written.type ?? EMITTED_TYPES.get(type);
    const isUnknownType = valueType === undefined && type !== Boolean && type !== Array;
    if (!text && isUnknownType) return unknownType(`@option("--${name} <value>")`);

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
      settings: { ...written, type: valueType },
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
  settings?: SettingsUnlessText<
    Inferred<ArgumentSettings, Type, Choices, unknown> & Pick<UncheckedSettings, "required">,
    Text
  >,
): Decorator<NoInfer<ReflectedRule<Type, ArgumentValue<Usage, Type, Choices>, undefined>>> {
  if (isMisused("argument", usage, settings)) return undefined as never;
  return reflecting((name, type) => {
    const written = (settings ?? {}) as ArgumentSettings;
    const valueType = written.type ?? argumentType(type);
    if (usage === undefined && !valueType && type !== Array) return unknownType(`@argument("<${name}>")`);
    const syntax = usage ?? `<${name}${type === Array ? "..." : ""}>`;
    return { kind: "argument", syntax, settings: valueType ? { ...written, type: valueType } : written };
  });
}

/**
 * Declares a command, like `command` from `thrud`. On a method, each argument is converted to its parameter's type.
 *
 * Example: `@command("scale <replicas>") scale(replicas: number) {}`
 */
export function command<const Usage extends string>(
  usage: Usage,
  settings?: CommandSettings,
): Decorator<NoInfer<Takes<Usage>>>;
/** On a base class, declares settings for its subclasses without making the base a command. */
export function command(settings: CommandSettings): Decorator;
export function command(first: string | CommandSettings, settings?: CommandSettings): Decorator {
  if (typeof first !== "string") return Reflect.apply(plainCommand, undefined, [first, settings]);
  const declare = plainCommand(first, settings);
  return (target: unknown, context?: unknown, descriptor?: unknown) => {
    declare(target, context, descriptor);
    const types = (emittedMetadata("design:paramtypes", target, context) ?? []) as unknown[];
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

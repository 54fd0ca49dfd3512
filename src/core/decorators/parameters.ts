import type {
  ArgumentSettings,
  Choice,
  CommandClass,
  IncludeSettings,
  OptionSettings,
  ValueType,
} from "../model/declared/settings.js";
import type { SettingsUnlessText } from "./advice.js";
import { bareDecorator, decoratorFor } from "./misuse.js";
import type {
  ArgumentValue,
  Converted,
  Decorator,
  Gives,
  GoesOn,
  Holds,
  KeyOf,
  Mutable,
  Names,
  NeverAbsent,
  OptionValue,
} from "./types.js";

/** Settings whose types are inferred, so that they can be checked against the field. */
export type Inferred<Settings, Type, Choices, Default, Owner = never> = Omit<
  Settings,
  "type" | "choices" | "default" | "defaultFrom" | "implied" | "implies" | "forces" | "required"
> & {
  /** How text becomes the value: a named type, a function or a Standard Schema. Without it, text stays as typed. */
  readonly type?: Type;
  /** The only values allowed. */
  readonly choices?: Choices;
  /** The value to use when no source has one, or a function that creates it for each run. It is not converted. */
  readonly default?: Default | (() => Default);
  /**
   * Computes the default once the other values are assigned: `(app: App) => app.stage + ".log"`. The second
   * parameter holds a method command's own arguments and options, by key.
   */
  readonly defaultFrom?: (command: Owner, values: never) => Default;
};

/** Any value. The union keeps the compiler from widening the literal type that a function returns. */
type Literal = string | number | bigint | boolean | symbol | object | null | undefined;

interface OptionExtras<Implied, Required, Others, Forced> {
  /** The value of `--color [when]` when the flag is typed without one. The default is `true`. */
  readonly implied?: Implied;
  /** Whether a value must be supplied. A declared default satisfies this; an initialiser in the same class does not. */
  readonly required?: Required;
  /** Values for other options, by key. They apply when this option is set, unless a source sets those options too. */
  readonly implies?: Others;
  /**
   * Values for other options, by key. They count as coming from the same source as this option, so a typed flag
   * overrides a variable or a config file.
   */
  readonly forces?: Forced;
}

/**
 * Declares an option. On a field, the field receives the value. On a method command, the last parameter does.
 *
 * | Flags | Value |
 * | --- | --- |
 * | `-f, --force` | a boolean; `--no-force` works too |
 * | `--[no-]color` | true, false, or `undefined` when absent |
 * | `-n, --name <text>` | a string, or the result of `type` |
 * | `--[no-]proxy <url>` | the same, or `false` on `--no-proxy` |
 * | `--color [when]` | the same, or `implied` when typed without a value |
 * | `--color[=when]` | as `[when]`, but it never takes the next word |
 * | `--tag <tag...>` | an array, one item for each occurrence |
 *
 * Example: `@option("-r, --retries <n>", { type: "integer", default: 3 }) retries!: number;`
 */
export function option<
  const Flags extends string,
  const Type extends ValueType = ValueType,
  const Choices extends readonly Choice[] | undefined = undefined,
  const Implied = true,
  const Required extends boolean = false,
  const Default extends Literal = undefined,
  const Others extends OptionSettings["implies"] = undefined,
  const Forced extends OptionSettings["forces"] = undefined,
  const Text extends string | undefined = undefined,
  Owner = unknown,
>(
  flags: Flags,
  settings?: SettingsUnlessText<
    Inferred<OptionSettings, Type, Choices, Default, Owner> & OptionExtras<Implied, Required, Others, Forced>,
    Text
  >,
): Decorator<
  NoInfer<
    Gives<
      OptionValue<Flags, Type, Choices, Implied>,
      KeyOf<Flags>,
      NeverAbsent<Flags, Type, Required, Default>,
      Default,
      Others,
      Forced,
      Owner
    >
  >
> {
  return decoratorFor("option", flags, settings, {
    kind: "option",
    syntax: flags,
    settings: (settings ?? {}) as OptionSettings,
  });
}

/**
 * Declares an argument. `<a>` is required and `[a]` is optional. `<a...>` and `[a...]` take the remaining words, except
 * those that later required arguments need. `-- [a...]` takes the words after `--`.
 *
 * Fields are filled in order, starting with the base class's. On a method command, this decorator adds settings to the
 * argument of the same name.
 *
 * Example: `@argument("[port]", { type: "integer", default: 80 }) port!: number;`
 */
export function argument<
  const Usage extends string,
  const Type extends ValueType = ValueType,
  const Choices extends readonly Choice[] | undefined = undefined,
  const Default extends Literal = undefined,
  const Text extends string | undefined = undefined,
  Owner = unknown,
>(
  usage: Usage,
  settings?: SettingsUnlessText<
    Inferred<ArgumentSettings, Type, Choices, Default, Owner> & Pick<ArgumentSettings, "required">,
    Text
  >,
): Decorator<
  NoInfer<Gives<ArgumentValue<Usage, Type, Choices>, undefined, true, Default, undefined, undefined, Owner>>
> {
  return decoratorFor("argument", usage, settings, {
    kind: "argument",
    syntax: usage,
    settings: (settings ?? {}) as ArgumentSettings,
  });
}

/** Makes a field's option or argument required. If the field is inherited, this also drops the inherited default. */
export const required: Decorator<GoesOn<"field">> = /* @__PURE__ */ bareDecorator({
  kind: "required",
  settings: { required: true },
});

/**
 * Sets the default of a field's option or argument: a value, or a function that creates one for each run. The value is
 * not converted. (`default` is a reserved word, so there can be no `@default`.)
 */
export function defaultTo<const Value extends Literal>(
  value: Value | (() => Value),
): Decorator<NoInfer<Holds<Mutable<Value>, "this default">>>;
export function defaultTo(value: unknown, context?: unknown): Decorator {
  return decoratorFor("defaultTo", value, context, { kind: "defaultTo", settings: { default: value } });
}

/**
 * Changes the named settings of an inherited option or argument, and keeps the rest. The base class is not affected.
 * Put this decorator on the class or on a method command, since TypeScript can neither decorate a `declare` field nor
 * redeclare a field without a value.
 *
 * Example: `@reopen("token", { required: false, flags: "-t, --token <token>" })`
 *
 * @param key The field's name, or `"field.key"` within an included set.
 */
export function reopen<
  const Key extends string,
  const Type extends ValueType = ValueType,
  const Choices extends readonly Choice[] | undefined = undefined,
  const Default extends Literal = never,
  Owner = unknown,
>(
  key: Key,
  settings: Inferred<OptionSettings, Type, Choices, Default, Owner> &
    Pick<OptionSettings, "implied" | "implies" | "forces" | "required"> & {
      /** Replaces the flags, or an argument's text. */
      readonly flags?: string;
    },
): Decorator<
  NoInfer<
    Names<
      Key,
      Exclude<Mutable<Default>, undefined>,
      [ValueType, Choices] extends [Type, undefined] ? never : Converted<Type, Choices>,
      Owner
    >
  >
> {
  return decoratorFor("reopen", key, settings, { kind: "reopen", key, settings });
}

/**
 * Removes inherited options, arguments or method commands, by field or method name. A removed option's field keeps its
 * default, so the base's code still works.
 */
export function without<const Keys extends readonly string[]>(...keys: Keys): Decorator<NoInfer<Names<Keys[number]>>> {
  return decoratorFor("without", keys[0], keys[1], { kind: "without", keys });
}

/**
 * Adds a class's options to the command, and assigns the field an instance of that class with the values filled in.
 * `@reopen` and `@without` refer to these options as `"field.key"`.
 *
 * Example: `@include(Network) network!: Network;`
 *
 * Example: `@include(Server, { prefix: "from" }) from!: Server;` turns `--host` into `--from-host`.
 */
export function include<Instance extends object>(
  set: new () => Instance,
  settings?: IncludeSettings,
): Decorator<NoInfer<Holds<Instance, "an instance of the included class">>>;
export function include(set: CommandClass, settings?: IncludeSettings): Decorator {
  return decoratorFor("include", set, settings, { kind: "include", set, settings });
}

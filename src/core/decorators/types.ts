import type { Choice, NamedTypes, Schema, ValueType } from "../model/declared/settings.js";
import type { Advice, ChoicesAdvice, TypeAdvice, WideningAdvice } from "./advice.js";
import type { ArgumentsIn, IsLiteral, PositionalVerdict } from "./positionals.js";

// How the compiler checks a declaration against its decorator, in both decorator dialects. The decorator's arguments
// are reduced to a `Site`, and the decorator's rule is checked against that site. The result, a `Verdict`, is `true` or
// an error message. A message becomes the required type of the first argument, so the compiler's error quotes it.

/** The class or member that a decorator is applied to. `Value` is a field's type or a method's signature. */
interface Site<On, Instance, Name, Value> {
  on: On;
  instance: Instance;
  name: Name;
  value: Value;
}

type AnySite = Site<string, unknown, unknown, unknown>;
type Method = (...args: never) => unknown;

type SiteOf<Target, Context, Descriptor> = [Context] extends [undefined | { kind: "class" }]
  ? Site<"class", Target extends abstract new (...args: never) => infer Instance ? Instance : unknown, "", unknown>
  : Context extends { kind: infer Kind; name: infer Name; access: { get(instance: infer Instance): infer Value } }
    ? Site<Kind extends "method" ? "method" : "field", Instance, Name, Value>
    : Context extends keyof Target
      ? Site<
          [Target[Context], Descriptor] extends [Method, object] ? "method" : "field",
          Target,
          Context,
          Target[Context]
        >
      : Site<"hidden", unknown, Context, unknown>;

/** A standard or legacy decorator. The compiler checks its `Rule` against the class or member that it is applied to. */
export type Decorator<Rule = unknown> = <Target, Context = undefined, Descriptor = undefined>(
  target: Verdict<Rule, SiteOf<Target, Context, Descriptor>> extends true
    ? Target
    : Verdict<Rule, SiteOf<Target, Context, Descriptor>>,
  context?: Context,
  descriptor?: Descriptor,
) => void;

/**
 * The rule of `@option` and `@argument`. `Key` is the option's name in a method's options object, and `Sure` is whether
 * the option always has a value.
 */
export interface Gives<Value, Key, Sure, Default = undefined, Others = undefined, Forced = undefined, Owner = unknown> {
  rule: "gives";
  value: Value;
  key: Key;
  sure: Sure;
  default: Default;
  /** The option's `implies` setting. */
  others: Others;
  /** The option's `forces` setting. */
  forced: Forced;
  /** What `defaultFrom` takes the command to be. */
  owner: Owner;
}

/** The rule of `thrud/reflect`, where the field's own type decides. */
export interface Reflects<Text> {
  rule: "reflects";
  value: Text;
}

/** The rule of `@defaultTo` and `@include`. */
export interface Holds<Value, What> {
  rule: "holds";
  value: Value;
  what: What;
}

/** The rule of `@reopen` and `@without`. The field must be able to hold `Value`, and `Item` or a list of `Item`. */
export interface Names<Key, Value = never, Item = never, Owner = unknown> {
  rule: "names";
  key: Key;
  value: Value;
  item: Item;
  owner: Owner;
}

/** The rule of `@onError`. */
export interface Handles<Failure> {
  rule: "handles";
  failure: Failure;
}

/** The rule of `@command`: a method's parameters must fit the arguments in this text. */
export interface Takes<Usage> {
  rule: "takes";
  usage: Usage;
}

/** The rule of a decorator that is checked only for where it is applied. */
export interface GoesOn<Place> {
  rule: "goes on";
  place: Place;
}

type Verdict<Rule, S extends AnySite> = S["on"] extends "hidden"
  ? true
  : Rule extends Gives<infer Value, infer Key, infer Sure, infer Default, infer Others, infer Forced, infer Owner>
    ? DefaultFits<Default, Value> extends false
      ? `thrud: the default does not fit the value, ${Described<Value>}${TypeAdvice<Value, Default>}`
      : Failed<
          | (S["on"] extends "method" ? MethodVerdict<S["value"], Value, Key, Sure> : ValueVerdict<S, Value>)
          | OthersVerdict<keyof Others, Others, S, "implies">
          | OthersVerdict<keyof Forced, Forced, S, "forces">
          | OwnerVerdict<Owner, S>
        >
    : Rule extends Reflects<infer Text>
      ? S["on"] extends "method"
        ? true
        : [S["value"]] extends [boolean | number | bigint | Date | URL | string[] | undefined]
          ? true
          : ValueVerdict<S, Text>
      : Rule extends Holds<infer Value, infer What>
        ? FieldVerdict<S, Value, `${What & string}${WideningAdvice<Value, S["value"]>}`>
        : Rule extends Names<infer Key, infer Value, infer Item, infer Owner>
          ? Failed<KeyVerdict<Key, S, Value, Item> | OwnerVerdict<Owner, S>>
          : Rule extends Handles<infer Failure>
            ? S["value"] extends (error: Failure) => unknown
              ? true
              : `thrud: the parameter of ${QuotedName<S["name"]>} cannot hold every error that it handles`
            : Rule extends GoesOn<infer Place extends string>
              ? S["on"] extends Place
                ? true
                : `thrud: this decorator goes on a ${Place}`
              : Rule extends Takes<infer Usage extends string>
                ? [S["on"], IsLiteral<Usage>, S["value"]] extends ["method", true, (...args: infer All) => unknown]
                  ? Failed<PositionalVerdict<All, ArgumentsIn<Usage>>>
                  : true
                : true;

type Failed<Verdicts> = [Exclude<Verdicts, true>] extends [never] ? true : Exclude<Verdicts, true>;
type QuotedName<Name> = Name extends string ? `'${Name}'` : "this member";

type OwnerVerdict<Owner, S extends AnySite> = unknown extends Owner
  ? true
  : [Owner] extends [never]
    ? true
    : S["instance"] extends Owner
      ? true
      : "thrud: the first parameter of defaultFrom cannot hold this command";

type FieldVerdict<S extends AnySite, Value, What> = S["on"] extends "field"
  ? [Value] extends [S["value"]]
    ? true
    : `thrud: the field ${QuotedName<S["name"]>} cannot hold ${What & string}`
  : "thrud: this decorator goes on a field";

type ValueVerdict<S extends AnySite, Value> = FieldVerdict<
  S,
  Value,
  `its value, ${Described<Value>}${Advice<Value, S["value"]>}`
>;

type ParametersOf<Signature> = Signature extends (...args: infer All) => unknown ? Required<All> : [];

/** The type of a method's last parameter, if that parameter can be the options object. */
type OptionsOf<Signature> =
  ParametersOf<Signature> extends [...unknown[], infer Last]
    ? [Last] extends [object]
      ? [Last] extends [readonly unknown[] | Date | URL]
        ? unknown
        : Last
      : unknown
    : unknown;

type MethodVerdict<Signature, Value, Key, Sure> = Key extends string
  ? OptionVerdict<OptionsOf<Signature>, Value, Key, Sure>
  : ParametersOf<Signature> extends []
    ? true
    : [Value] extends [ParametersOf<Signature>[number]]
      ? true
      : `thrud: no parameter of the method can hold this argument, ${Described<Value>}${Advice<Value, ParametersOf<Signature>[number]>}`;

type OptionVerdict<Options, Value, Key extends string, Sure> = [keyof Options] extends [never]
  ? true
  : string extends Key
    ? true
    : Key extends keyof Options
      ? [Value] extends [Options[Key]]
        ? true extends Sure | (undefined extends Options[Key] ? true : never)
          ? true
          : `thrud: the option '${Key}' may be absent. Make it optional, or give it a default`
        : `thrud: the option '${Key}' in the method's last parameter cannot hold its value, ${Described<Value>}${Advice<Value, Options[Key]>}`
      : `thrud: the method's last parameter has no key '${Key}'`;

type KeyVerdict<Key, S extends AnySite, Value, Item> = Key extends string
  ? string extends Key
    ? true
    : Lookup<S["instance"], Key> | Lookup<OptionsOf<S["value"]>, Key> extends infer Found
      ? [Found] extends [never]
        ? `thrud: '${Key}' is no key of this command`
        : Found extends [infer Field]
          ? [Value, Item] extends [Field, Field | (Field extends readonly (infer One)[] ? One : never)]
            ? true
            : `thrud: the field '${Key}' cannot hold what these settings give, ${Described<Value | Item>}${ChoicesAdvice<Item, Field>}`
          : never
      : never
  : never;

/** Checks `implies` and `forces`. A key that the class lacks may belong to a parent, so it is checked at run time. */
type OthersVerdict<Key, Others, S extends AnySite, Verb extends string> = Key extends keyof Others & string
  ? string extends Key
    ? true
    : Lookup<S["instance"], Key> | Lookup<OptionsOf<S["value"]>, Key> extends infer Found
      ? [Found] extends [never]
        ? true
        : [Mutable<Others[Key]>] extends [(Found & [unknown])[0] | undefined]
          ? true
          : `thrud: '${Key}' cannot hold what this option ${Verb}, ${Described<Others[Key]>}`
      : never
  : true;

/** The type of a possibly dotted key, wrapped in a tuple, or `never` if there is no such key. */
type Lookup<Owner, Key> = Key extends keyof Owner
  ? [Owner[Key]]
  : Key extends `${infer Field extends keyof Owner & string}.${infer Rest}`
    ? Lookup<NonNullable<Owner[Field]>, Rest>
    : never;

type Described<Value> = [Value] extends [boolean]
  ? "a boolean"
  : [Value] extends [string]
    ? "a string"
    : [Value] extends [number]
      ? "a number"
      : [Value] extends [readonly (infer Item)[]]
        ? `an array (each item ${Described<Item>})`
        : [Value] extends [bigint]
          ? "a bigint"
          : [Value] extends [Date]
            ? "a Date"
            : [Value] extends [URL]
              ? "a URL"
              : true extends Value
                ? "which is true when the flag is typed bare"
                : false extends Value
                  ? "which is false when the option is turned off"
                  : "of the type that its settings give";

/**
 * The type that one word is converted to. Without a `type` setting, `Type` is the whole `ValueType` union, because a
 * narrower default would leave the parameter of `type: (text) => ...` untyped.
 */
export type Converted<Type extends ValueType, Choices> = ValueType extends Type
  ? Converted<"string", Choices>
  : Type extends Schema<infer Output>
    ? Output
    : Type extends (text: string) => infer Output
      ? Awaited<Output>
      : [Type, Choices] extends ["string" | "number" | "integer" | "bigint", readonly (infer One)[]]
        ? One
        : NamedTypes[Type & keyof NamedTypes];

type Listed<Text, Type, Item> = [Type] extends ["pairs"]
  ? Item
  : Text extends `${string}...${">" | "]"}`
    ? Item[]
    : Item;

/** The value of an argument with this text and these settings. Text that is not a literal is not checked. */
export type ArgumentValue<
  Usage,
  Type extends ValueType,
  Choices extends readonly Choice[] | undefined,
> = string extends Usage ? never : Listed<Usage, Type, Converted<Type, Choices>>;

/** The value of an option with these flags and these settings. */
export type OptionValue<
  Flags,
  Type extends ValueType,
  Choices extends readonly Choice[] | undefined,
  Implied,
> = string extends Flags
  ? never
  : Flags extends `${string}--[no-]${string}`
    ? OrNegated<WithoutNegation<Flags>, Type, PlainValue<WithoutNegation<Flags>, Type, Choices, Implied>>
    : PlainValue<Flags, Type, Choices, Implied>;

/** The flags with `[no-]` removed, so that its bracket is not mistaken for a placeholder. */
export type WithoutNegation<Flags> = Flags extends `${infer Head}--[no-]${infer Rest}`
  ? `${Head}--${WithoutNegation<Rest>}`
  : Flags;

/** `--no-name` makes a single value false, and empties a list, pairs or a count. */
type OrNegated<Flags, Type, Value> = Flags extends `${string}...${string}`
  ? Value
  : [Type] extends ["pairs" | "count"]
    ? Value
    : Value | false;

type PlainValue<Flags, Type extends ValueType, Choices, Implied> = Flags extends `${string}<${string}`
  ? Listed<Flags, Type, Converted<Type, Choices>>
  : Flags extends `${string}[${string}`
    ? Listed<Flags, Type, Converted<Type, Choices> | Mutable<Implied>>
    : [Type] extends ["count"]
      ? number
      : boolean;

/** Whether an option has a value even when the user supplies none. */
export type NeverAbsent<Flags, Type, Required, Default> = Flags extends `${string}${"<" | "["}${string}`
  ? Flags extends `${string}...${string}`
    ? true
    : [Type] extends ["pairs" | "count"]
      ? true
      : [Required] extends [true]
        ? true
        : undefined extends Default
          ? false
          : true
  : true;

type DefaultFits<Default, Value> = [Value] extends [never]
  ? true
  : [Mutable<Default>] extends [Value | undefined]
    ? true
    : false;

/** Undoes the `readonly` that a literal array is inferred with, since each run gets its own copy. */
export type Mutable<Value> = Value extends readonly unknown[]
  ? { -readonly [Index in keyof Value]: Mutable<Value[Index]> }
  : Value extends Record<string, unknown>
    ? { -readonly [Key in keyof Value]: Mutable<Value[Key]> }
    : Value;

type CamelCase<Name> = Name extends `${infer First}-${infer Rest}` ? `${First}${Capitalize<CamelCase<Rest>>}` : Name;
type UpTo<Text, End extends string> = Text extends `${infer Head}${End}${string}` ? Head : Text;
type FirstWord<Text> = UpTo<UpTo<UpTo<UpTo<UpTo<Text, " ">, ",">, "=">, "|">, "[">;

/** The key of an option in a method's options: its first long flag, camel-cased. */
export type KeyOf<Flags> =
  WithoutNegation<Flags> extends `${string}--${infer Long}`
    ? CamelCase<FirstWord<Long>>
    : Flags extends `-${infer Short}`
      ? FirstWord<Short>
      : string;

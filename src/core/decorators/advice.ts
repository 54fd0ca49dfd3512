// The advice that ends a compile error. Each piece of advice is either empty, or a sentence that starts with the full
// stop of the previous sentence. The text uses single quotes, because the compiler would escape double quotes.

/** How to make `Declared`, the type of a field or a parameter, fit the `Value` of its option or argument. */
export type Advice<Value, Declared> = Either<
  TypeAdvice<Value, Declared>,
  Either<ChoicesAdvice<Value, Declared>, WideningAdvice<Value, Declared>>
>;

/** Suggests each `type` setting whose values `Declared` can hold, unless `Value` is of that kind already. */
export type TypeAdvice<Value, Declared> = [Value] extends [boolean]
  ? [Extract<Declared, number>] extends [never]
    ? ""
    : ". Give it a placeholder and type: 'integer', or else type: 'count'"
  : TypesFor<ItemOf<Value>, ItemOf<Declared>> extends ` or ${infer Types}`
    ? `. Give it ${Types}`
    : "";

/** Advice for a `choices` list that is declared without `as const`. Its type is `string[]`, which narrows nothing. */
export type ChoicesAdvice<Value, Declared> = true extends
  | Narrows<ItemOf<Value>, ItemOf<Declared>, string>
  | Narrows<ItemOf<Value>, ItemOf<Declared>, number>
  | Narrows<ItemOf<Value>, ItemOf<Declared>, bigint>
  ? ". Annotate it with a wider type, or give it choices. Shared choices need 'as const'"
  : "";

export type WideningAdvice<Value, Declared> = [Declared] extends [Value] ? ". Annotate it with a wider type" : "";

/**
 * The settings of a decorator. If a string is passed in their place, as help text is in commander, this type becomes a
 * sentence for the compiler's error to quote. The branch that yields `Text` is never taken, but lets the compiler infer
 * `Text`.
 */
export type SettingsUnlessText<Settings, Text> =
  | (Settings & (undefined extends Text ? unknown : never))
  | (undefined extends Text ? never : Text extends never ? Text : HelpTextAdvice);

type HelpTextAdvice = "thrud: help text is a setting. Write { desc: '...' } here, or add @desc('...')";

type Either<First, Second> = First extends "" ? Second : First;
type ItemOf<Value> = Value extends readonly (infer Item)[] ? Item : Value;

type TypesFor<Item, Held> =
  `${Suggestion<Item, Held, number, "'integer' or 'number'">}${Suggestion<Item, Held, bigint, "'bigint'">}${Suggestion<Item, Held, Date, "'date'">}${Suggestion<Item, Held, URL, "'url'">}`;

type Suggestion<Item, Held, Kind, Name extends string> = [Extract<Held, Kind>] extends [never]
  ? ""
  : [Extract<Item, Kind>] extends [never]
    ? ` or type: ${Name}`
    : "";

/** Whether `Item` may be any value of `Kind`, while `Held` allows only some of those values. */
type Narrows<Item, Held, Kind> = [Kind] extends [Item]
  ? [Kind] extends [Held]
    ? false
    : [Extract<Held, Kind>] extends [never]
      ? false
      : true
  : false;

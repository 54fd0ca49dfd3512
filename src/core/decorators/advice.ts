// What a compile error says to do, after it has said what is wrong. Each piece of advice is a sentence that starts with
// the full stop of the one before, or is empty. They have single quotes, since the compiler would escape double ones.

/** How to make `Holder`, the type of a field or a parameter, fit the `Value` of its option or argument. */
export type Advice<Value, Holder> = Either<
  TypeAdvice<Value, Holder>,
  Either<ChoicesAdvice<Value, Holder>, WideningAdvice<Value, Holder>>
>;

/** Names each `type` whose values `Holder` is made for, unless `Value` is of that kind already. */
export type TypeAdvice<Value, Holder> = [Value] extends [boolean]
  ? [Extract<Holder, number>] extends [never]
    ? ""
    : ". Give it a placeholder and type: 'integer', or else type: 'count'"
  : TypesFor<ItemOf<Value>, ItemOf<Holder>> extends ` or ${infer Types}`
    ? `. Give it ${Types}`
    : "";

/** A list of choices that is declared apart has the type `string[]`, which says no more than no choices at all. */
export type ChoicesAdvice<Value, Holder> = true extends
  | Narrows<ItemOf<Value>, ItemOf<Holder>, string>
  | Narrows<ItemOf<Value>, ItemOf<Holder>, number>
  | Narrows<ItemOf<Value>, ItemOf<Holder>, bigint>
  ? ". Annotate it with a wider type, or give it choices. Shared choices need 'as const'"
  : "";

export type WideningAdvice<Value, Holder> = [Holder] extends [Value] ? ". Annotate it with a wider type" : "";

/**
 * The settings of a decorator, unless text stands in their place, as commander's help text does. Then it is a sentence,
 * which the compiler's error quotes. The branch that gives `Text` is never taken, but lets the compiler infer it.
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

/** Whether an item may be any value of a kind, of which only some are held. */
type Narrows<Item, Held, Kind> = [Kind] extends [Item]
  ? [Kind] extends [Held]
    ? false
    : [Extract<Held, Kind>] extends [never]
      ? false
      : true
  : false;

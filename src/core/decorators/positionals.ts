// How the compiler checks a method's parameters against the text of its `@command`. The type or default that an
// `@argument` or a subclass adds is not visible here, so the check rejects only what is always wrong: a list received
// as a single value, a single value in the place of the options object, and parameters after the options object.

/** The text inside each pair of brackets: `["a", "b..."]` for `"name <a> [b...]"`. */
export type ArgumentsIn<Usage, Found extends string[] = []> = Usage extends `<${infer Name}>${infer Rest}`
  ? ArgumentsIn<Rest, [...Found, Name]>
  : Usage extends `[${infer Name}]${infer Rest}`
    ? ArgumentsIn<Rest, [...Found, Name]>
    : Usage extends `${string} ${infer Rest}`
      ? ArgumentsIn<Rest, Found>
      : Found;

/** Whether `Text` is a string literal, rather than `string` or a template. */
export type IsLiteral<Text extends string> = Record<never, never> extends Record<Text, true> ? false : true;

type Primitive = string | number | bigint | boolean | symbol | null | undefined;

/**
 * `Sentence` if the parameter has a `Wrong` type, otherwise `true`. An unused parameter typed `never` always passes.
 */
type Unless<Parameter, Wrong, Sentence> = unknown extends Parameter
  ? true
  : [Parameter] extends [never]
    ? true
    : [Parameter] extends [Wrong]
      ? Sentence
      : true;

type First<Parameters extends unknown[]> = Parameters extends [] ? never : Parameters[0];
type Rest<Parameters extends unknown[]> = Parameters extends [unknown?, ...infer Others] ? Others : [];

export type PositionalVerdict<Parameters extends unknown[], Names> = Parameters extends []
  ? true
  : Names extends [infer Name extends string, ...infer Others]
    ?
        | (Name extends `${infer List}...`
            ? Unless<
                First<Parameters>,
                Primitive,
                `thrud: the list '${List}' comes as one array, which its parameter cannot hold`
              >
            : true)
        | PositionalVerdict<Rest<Parameters>, Others>
    :
        | Unless<
            First<Parameters>,
            Primitive | readonly Primitive[],
            "thrud: a parameter has no argument in the text of @command, and would get the options object"
          >
        | SurplusVerdict<Rest<Parameters>>;

type SurplusVerdict<Parameters extends unknown[]> = Parameters extends [infer Next, ...infer Others]
  ? undefined extends Next
    ? SurplusVerdict<Others>
    : "thrud: the method has more parameters than its arguments and the options object"
  : true;

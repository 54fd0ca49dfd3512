// How the compiler holds a method's parameters against the text of its `@command`. It cannot see from there what type or
// default an `@argument` or a subclass gives an argument, so it refuses only what is wrong whatever they give: a list is
// never a plain value, after the arguments comes the options object, and after that comes nothing.

/** The text inside each pair of brackets: `["a", "b..."]` for `"name <a> [b...]"`. */
export type ArgumentsIn<Usage, Found extends string[] = []> = Usage extends `<${infer Name}>${infer Rest}`
  ? ArgumentsIn<Rest, [...Found, Name]>
  : Usage extends `[${infer Name}]${infer Rest}`
    ? ArgumentsIn<Rest, [...Found, Name]>
    : Usage extends `${string} ${infer Rest}`
      ? ArgumentsIn<Rest, Found>
      : Found;

/** Whether text is known to the letter, rather than being `string` or a template. */
export type IsLiteral<Text extends string> = Record<never, never> extends Record<Text, true> ? false : true;

type Primitive = string | number | bigint | boolean | symbol | null | undefined;

/** `true`, or a sentence. An unused parameter may be typed `never`, and is then left alone. */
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

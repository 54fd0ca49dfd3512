import type { Source } from "../errors/index.js";
import type { Parameter } from "../model/specs/spec.js";

/** One value from a source, before it is converted. */
export interface RawValue {
  /** `undefined` for a flag that was typed without a value. */
  text: string | undefined;
  readonly source: Exclude<Source, "default">;
  /** The flag as declared, the variable, or the config key. Empty for an argument. */
  readonly where: string;
  /** The position of the word where the value starts, or -1 if the value is not from the command line. */
  readonly at: number;
  readonly negated?: boolean;
  /** The config or env file that holds the value. A relative path starts from this file's folder. */
  readonly file?: string;
  /** Whether the value is an item of an array or of an object. Such an item is not split. */
  readonly isItem?: boolean;
  /** For a piece of a split value: the separator, and the whole value. */
  readonly cut?: { readonly at: string; readonly whole: RawValue };
  /** Stands for an empty list, which still replaces the default. */
  readonly empty?: boolean;
  /**
   * A value from code that needs no conversion. It applies only to a parameter with these `settings`; any other
   * parameter converts `text`.
   */
  readonly final?: { readonly value: unknown; readonly settings: object; readonly isFromCode?: boolean };
  /** Whether the value was passed to `invoke` or to a tool, rather than typed by the user. */
  isPassed?: boolean;
  /** If `where` is a spelling from `oldFlags`: the flag, variable or key to use instead. */
  replacement?: string;
  /** Why the source could not turn its data into text. */
  problem?: string;
  /** Set once a handler has resumed without this value. */
  dropped?: boolean;
}

/** Splits a value at the parameter's `split` separator, if it has one. */
export function splitValue({ settings: { split } }: Parameter, raw: RawValue): RawValue[] {
  if (split === undefined || raw.text === undefined || raw.isItem) return [raw];
  const cut = { at: split, whole: raw };
  if (raw.text === "") return [{ ...raw, cut, empty: true }];
  return raw.text.split(split).map((text) => ({ ...raw, cut, text }));
}

/** Copies an option's raw values for another command, split by that command's `split` setting. */
export function copiesFor(parameter: Parameter, rawValues: readonly RawValue[]): RawValue[] {
  const { split } = parameter.settings;
  const wholes = new Set(rawValues.map((raw) => (raw.cut && raw.cut.at !== split ? raw.cut.whole : raw)));
  return [...wholes].flatMap((raw) => (raw.cut ? { ...raw } : splitValue(parameter, { ...raw })));
}

/** Returns a key that is equal for two lists of raw values with the same text, whatever their sources. */
export function textOf(rawValues: readonly RawValue[] | undefined): string {
  return JSON.stringify(rawValues?.map(({ text, negated }) => [text, negated === true]) ?? null);
}

import type { Source } from "../errors/index.js";
import type { Parameter } from "../model/specs/spec.js";

/** One value as a source gave it, before it is converted. */
export interface RawValue {
  /** `undefined` for a flag typed bare. */
  text: string | undefined;
  readonly source: Exclude<Source, "default">;
  /** The flag as declared, the variable, or the config key. Empty for an argument. */
  readonly where: string;
  /** The position of the word that starts it; -1 outside the command line. */
  readonly at: number;
  readonly negated?: boolean;
  /** The config or env file, from whose folder a path starts. */
  readonly file?: string;
  /** Whether it is an item of an array or of an object, which `split` leaves whole. */
  readonly isItem?: boolean;
  /** For a piece of a value: the separator that it was cut at, and the value. */
  readonly cut?: { readonly at: string; readonly whole: RawValue };
  /** Stands for an empty list, which still replaces the default. */
  readonly empty?: boolean;
  /** The whole value, where code gave that. It holds for a parameter with these settings, and any other reads the text. */
  readonly final?: { readonly value: unknown; readonly settings: object; readonly isFromCode?: boolean };
  /** Whether it was passed to `invoke` or to a tool, rather than typed by the user. */
  isPassed?: boolean;
  /** Why the source itself could not make text of it. */
  problem?: string;
  /** Set once a handler has resumed without it. */
  dropped?: boolean;
}

/** A value, cut into several where the parameter says `split`. */
export function pieces({ settings: { split } }: Parameter, given: RawValue): RawValue[] {
  if (split === undefined || given.text === undefined || given.isItem) return [given];
  const cut = { at: split, whole: given };
  if (given.text === "") return [{ ...given, cut, empty: true }];
  return given.text.split(split).map((text) => ({ ...given, cut, text }));
}

/** Copies of what was given for an option, cut as another command's `split` for that option says. */
export function copiesFor(parameter: Parameter, givens: readonly RawValue[]): RawValue[] {
  const { split } = parameter.settings;
  const wholes = new Set(givens.map((given) => (given.cut && given.cut.at !== split ? given.cut.whole : given)));
  return [...wholes].flatMap((given) => (given.cut ? { ...given } : pieces(parameter, { ...given })));
}

/** The same for two lists of givens that say the same, whatever their sources. */
export function textOf(givens: readonly RawValue[] | undefined): string {
  return JSON.stringify(givens?.map(({ text, negated }) => [text, negated === true]) ?? null);
}

import type { Source } from "../errors/index.js";
import type { Parameter } from "../model/specs/spec.js";

/** One value as a source gave it, before it is converted. */
export interface Given {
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
  /** Stands for an empty list, which still replaces the default. */
  readonly empty?: boolean;
  /** The whole value, where code gave that. It holds for a parameter with these settings, and any other reads the text. */
  readonly final?: { readonly value: unknown; readonly settings: object };
  /** Why the source itself could not make text of it. */
  problem?: string;
  /** Set once a handler has resumed without it. */
  dropped?: boolean;
}

/** A value, cut into several where the parameter says `split`. */
export function pieces({ settings: { split } }: Parameter, given: Given): Given[] {
  if (split === undefined || given.text === undefined) return [given];
  return given.text === "" ? [{ ...given, empty: true }] : given.text.split(split).map((text) => ({ ...given, text }));
}

/** The same for two lists of givens that say the same, whatever their sources. */
export function textOf(givens: readonly Given[] | undefined): string {
  return JSON.stringify(givens?.map(({ text, negated }) => [text, negated === true]) ?? null);
}

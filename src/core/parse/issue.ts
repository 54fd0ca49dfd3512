import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import type { RawValue } from "./raw-value.js";

// An issue is plain data. It becomes an error, with a message and suggestions, only when it is reported or handled.

/** An issue with one word. `route` is the command that the parser had reached, and `word` is the part safe to show. */
export interface WordIssue {
  readonly code: "unknown-command" | "unknown-option" | "ambiguous-name" | "missing-value" | "unexpected-argument";
  readonly at: number;
  readonly route: Route;
  readonly word: string;
  readonly candidates?: readonly string[];
  /** The error to report, if it needs more context than one command has. */
  readonly error?: Error;
}

export type ParseIssue =
  | WordIssue
  | {
      readonly code: "invalid-value";
      readonly slot: Slot;
      /** The raw value that could not be converted. */
      readonly given: RawValue;
      /** Why the conversion failed. */
      readonly refusal: ConversionFailure;
    }
  /** A path from the author's code, such as a default, is not what `exists` asks for. */
  | { readonly code: "exists"; readonly slot: Slot; readonly problem: string }
  | { readonly code: "missing"; readonly slot: Slot }
  | { readonly code: "conflicts" | "requires" | "forces"; readonly slot: Slot; readonly other: Slot }
  | { readonly code: "atLeastOne"; readonly slot: Slot; readonly slots: readonly Slot[] }
  /** A config file cannot be read. If it is one of several typed layers, `given` is the value that names it. */
  | { readonly code: "config"; readonly error: Error; readonly given?: RawValue };

/** Why text could not be converted: the name of what was expected, or the reason from a converter, schema or source. */
export class ConversionFailure {
  constructor(
    readonly expected: string,
    readonly reason?: string,
    readonly cause?: unknown,
  ) {}
}

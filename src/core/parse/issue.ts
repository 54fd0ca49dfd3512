import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import type { RawValue } from "./raw-value.js";

// A fault is plain data. It becomes an error, with its message and suggestions, only when someone is to see it.

/** A fault in one word. `route` is where the walk stood, and `word` is what may be shown of it. */
export interface WordIssue {
  readonly code: "unknown-command" | "unknown-option" | "ambiguous-name" | "missing-value" | "unexpected-argument";
  readonly at: number;
  readonly route: Route;
  readonly word: string;
  readonly candidates?: readonly string[];
  /** What to say of it, where one command does not know enough. */
  readonly error?: Error;
}

export type ParseIssue =
  | WordIssue
  | { readonly code: "invalid-value"; readonly slot: Slot; readonly given: RawValue; readonly refusal: Refusal }
  | { readonly code: "missing"; readonly slot: Slot }
  | { readonly code: "conflicts" | "requires" | "forces"; readonly slot: Slot; readonly other: Slot }
  | { readonly code: "atLeastOne"; readonly slot: Slot; readonly slots: readonly Slot[] }
  | { readonly code: "config"; readonly error: Error };

/** Why text is no value: a named expectation, or what a converter, a schema or a source said. */
export class Refusal {
  constructor(
    readonly expected: string,
    readonly reason?: string,
    readonly cause?: unknown,
  ) {}
}

const RESUME = Symbol.for("thrud.resume");

/** What {@link resume} returns. */
export interface Resume {
  /** The replacement text that was passed to `resume`, if any. */
  readonly text: string | undefined;
}

/**
 * Return `resume()` from an `@onError` handler to continue parsing after a user's mistake.
 *
 * @param text Replaces the missing or wrong value, and is converted and checked as usual. Without `text`, parsing
 * continues without the offending word.
 */
export function resume(text?: string): Resume {
  const answer = { [RESUME]: true, text: text === undefined ? text : String(text) };
  return answer;
}

/** @internal */
export function isResume(value: unknown): value is Resume {
  return typeof value === "object" && value !== null && RESUME in value;
}

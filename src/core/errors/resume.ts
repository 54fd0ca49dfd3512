const RESUME = Symbol.for("thrud.resume");

/** What {@link resume} returns. */
export interface Resume {
  /** The text that was given, if any. */
  readonly text: string | undefined;
}

/**
 * Return this from an `@onError` handler to go on parsing after a user's mistake.
 *
 * @param text Stands in for what was missing or wrong, and is converted and checked as usual. Without it, parsing goes
 * on without the offending word.
 */
export function resume(text?: string): Resume {
  const answer = { [RESUME]: true, text: text === undefined ? text : String(text) };
  return answer;
}

/** @internal */
export function isResume(value: unknown): value is Resume {
  return typeof value === "object" && value !== null && RESUME in value;
}

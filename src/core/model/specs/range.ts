/** The limits of a range, from a parameter's settings or from its description. */
interface Range<Limit> {
  readonly min?: Limit;
  readonly max?: Limit;
}

export function hasRange({ min, max }: Range<unknown>): boolean {
  return min !== undefined || max !== undefined;
}

export function isNumeric(value: unknown): value is number | bigint {
  return typeof value === "bigint" || (typeof value === "number" && !Number.isNaN(value));
}

/** Whether a value is a number that lies outside a range. */
export function isOutside({ min, max }: Range<number | bigint>, value: unknown): boolean {
  return isNumeric(value) && (value < (min ?? value) || value > (max ?? value));
}

/** `from 1 to 5`, `at least 1` or `at most 5`. */
export function rangeText({ min, max }: Range<unknown>): string | undefined {
  if (min === undefined) return max === undefined ? undefined : `at most ${max}`;
  return max === undefined ? `at least ${min}` : `from ${min} to ${max}`;
}

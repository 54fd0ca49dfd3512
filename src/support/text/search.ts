/** A prefix of one or more of the patterns. */
interface Prefix {
  readonly length: number;
  /** The longest shorter prefix that this prefix ends with. It is `undefined` only for the empty prefix. */
  readonly fallback: Prefix | undefined;
  /** The length of the longest whole pattern that this prefix ends with, or 0. */
  matched: number;
  /** The prefixes that are one character longer, by that character's code. */
  readonly next: Map<number, Prefix>;
}

/** Looks for many patterns in one pass over a text, by the Aho-Corasick algorithm. */
export class MultiSearch {
  private readonly empty = prefix(0, undefined);

  constructor(patterns: Iterable<string>) {
    // Add the patterns breadth first, one character at a time, since a prefix's fallback is a shorter prefix.
    let growing = Array.from(patterns, (text) => ({ text, reached: this.empty }));
    for (let index = 0; growing.length; index++) {
      growing = growing.filter(({ text }) => index < text.length);
      for (const pattern of growing) {
        pattern.reached = this.extend(pattern.reached, pattern.text.charCodeAt(index));
        if (pattern.text.length === index + 1) pattern.reached.matched = index + 1;
      }
    }
  }

  /**
   * Calls `found` at each position where a whole or partial match ends. `matched` is the length of the longest whole
   * pattern that ends there, or 0. `partial` is the length of the longest prefix of a pattern that ends there.
   */
  scan(text: string, found: (end: number, matched: number, partial: number) => void): void {
    let reached = this.empty;
    for (let index = 0; index < text.length; index++) {
      reached = this.step(reached, text.charCodeAt(index));
      if (reached.length) found(index + 1, reached.matched, reached.length);
    }
  }

  private step(from: Prefix | undefined, code: number): Prefix {
    for (let shorter = from; shorter; shorter = shorter.fallback) {
      const next = shorter.next.get(code);
      if (next) return next;
    }
    return this.empty;
  }

  private extend(from: Prefix, code: number): Prefix {
    const known = from.next.get(code);
    if (known) return known;
    const next = prefix(from.length + 1, this.step(from.fallback, code));
    from.next.set(code, next);
    return next;
  }
}

function prefix(length: number, fallback: Prefix | undefined): Prefix {
  return { length, fallback, matched: fallback?.matched ?? 0, next: new Map() };
}

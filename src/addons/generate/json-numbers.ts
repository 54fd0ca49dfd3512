import type { Node } from "jsonc-parser";

/** A double holds this many decimal digits for certain. */
const EXACT_DIGITS = 15;
const TOKEN = /"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*/g;

/**
 * Remembers the digits of the numbers that are too long for a double, such as 64-bit IDs, so that they are written back
 * whole wherever an edit moves them.
 */
export class LongNumbers {
  /** The original text, by the JSON of the double that stands for it. */
  private readonly spellings = new Map<string, string>();

  /** Two large numbers may round to the same double. The later one's value in the tree then becomes a neighbouring double. */
  constructor(root: Node, source: string) {
    const numbers = numbersIn(root).map((node) => ({
      node,
      text: source.slice(node.offset, node.offset + node.length),
    }));
    const long = numbers.filter(({ node, text }) => isLong(text, node.value));
    const taken = new Set(numbers.filter(({ node, text }) => !isLong(text, node.value)).map(({ node }) => node.value));
    const values = new Map<string, number>();
    const lastNear = new Map<number, number>();
    for (const { node, text } of long) {
      const rounded = Math.min(Math.max(node.value, -Number.MAX_VALUE), Number.MAX_VALUE);
      let value = values.get(text);
      if (value === undefined) {
        value = lastNear.get(rounded) ?? rounded;
        while (taken.has(value) && Math.abs(value) > Number.MAX_SAFE_INTEGER) value = neighbourOf(value);
        if (!taken.has(value)) this.spellings.set(JSON.stringify(value), text);
        taken.add(value);
        values.set(text, value);
        lastNear.set(rounded, value);
      }
      Object.assign(node, { value });
    }
  }

  /** Puts the original digits back into new JSON. */
  restoreIn(json: string): string {
    return this.spellings.size ? json.replace(TOKEN, (token) => this.spellings.get(token) ?? token) : json;
  }
}

function numbersIn(node: Node): Node[] {
  return node.type === "number" ? [node] : (node.children ?? []).flatMap(numbersIn);
}

function isLong(text: string, value: number): boolean {
  const digits = text.replace(/e.*|\D/gi, "").match(/[1-9](.*[1-9])?/)?.[0] ?? "";
  return !Number.isFinite(value) || (digits.length > EXACT_DIGITS && text !== String(value));
}

function neighbourOf(value: number): number {
  return value * (Math.abs(value) > Number.MAX_VALUE / 2 ? 1 - Number.EPSILON : 1 + Number.EPSILON);
}

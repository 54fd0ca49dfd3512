/** A failed edit. The message lacks the file's name, which the code that catches the error adds. */
export class EditError extends Error {}

const BYTE_ORDER_MARKS = { "utf-8": [0xef, 0xbb, 0xbf], "utf-16le": [0xff, 0xfe], "utf-16be": [0xfe, 0xff] };
type TextEncoding = keyof typeof BYTE_ORDER_MARKS;
const DECODERS = new Map<TextEncoding, { decode(bytes: Uint8Array): string }>();

/** A range of a text, and its replacement. */
export type Splice = readonly [start: number, end: number, text: string];

export function withLineFeeds(text: string): string {
  return text.replaceAll("\r\n", "\n");
}

/** A file's text. `toBytes` restores the file's original encoding and byte-order mark. */
export class Text {
  /** The text without its byte-order mark. */
  raw: string;
  /** The line ending that most lines have. */
  readonly lineEnd: string;
  readonly bomEncoding: TextEncoding | undefined;

  constructor(bytes: Buffer) {
    this.bomEncoding = (Object.keys(BYTE_ORDER_MARKS) as TextEncoding[]).find((name) =>
      BYTE_ORDER_MARKS[name].every((byte, at) => bytes[at] === byte),
    );
    this.raw = decode(bytes, this.bomEncoding ?? "utf-8");
    this.lineEnd = lineEndOf(this.raw);
  }

  /** The text with `\n` for every line ending. Edits search this form. */
  get plain(): string {
    return this.raw.replaceAll(this.lineEnd === "\r" ? "\r" : "\r\n", "\n");
  }

  /** Converts the line endings of new text to this file's. */
  withOwnLineEnds(text: string): string {
    return text.replace(/\r?\n/g, this.lineEnd);
  }

  /**
   * Replaces ranges of `plain`, which must be in ascending order. All other text stays, even with mixed line endings.
   */
  splice(splices: readonly Splice[]): void {
    const { raw } = this;
    let [plainAt, rawAt, result] = [0, 0, ""];
    const advanceTo = (offset: number) => {
      const from = rawAt;
      for (; plainAt < offset; plainAt++) rawAt += raw[rawAt] === "\r" && raw[rawAt + 1] === "\n" ? 2 : 1;
      return raw.slice(from, rawAt);
    };
    for (const [start, end, text] of splices) {
      result += advanceTo(start) + this.withOwnLineEnds(text);
      advanceTo(end);
    }
    this.raw = result + raw.slice(rawAt);
  }

  toBytes(): Buffer {
    const { bomEncoding, raw } = this;
    const bytes = Buffer.from(
      bomEncoding ? `\ufeff${raw}` : raw,
      bomEncoding?.startsWith("utf-16") ? "utf16le" : "utf8",
    );
    return bomEncoding === "utf-16be" ? bytes.swap16() : bytes;
  }
}

function lineEndOf(text: string): string {
  if (!text.includes("\r")) return "\n";
  const count = (end: string) => text.split(end).length - 1;
  if (!count("\n")) return "\r";
  return count("\r\n") * 2 > count("\n") ? "\r\n" : "\n";
}

/** Other encodings are refused, because they could only be guessed, and a wrong guess would corrupt the file. */
function decode(bytes: Buffer, encoding: TextEncoding): string {
  const decoder = DECODERS.get(encoding) ?? new TextDecoder(encoding, { fatal: true });
  DECODERS.set(encoding, decoder);
  try {
    const text = decoder.decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {}
  throw new EditError("it is not text in UTF-8, or in UTF-16 with a byte-order mark\n  Save it as UTF-8.");
}

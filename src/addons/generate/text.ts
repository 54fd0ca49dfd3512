/** A failed edit, before the file's name is put to it. */
export class EditError extends Error {}

const MARKS = { "utf-8": [0xef, 0xbb, 0xbf], "utf-16le": [0xff, 0xfe], "utf-16be": [0xfe, 0xff] };
type TextEncoding = keyof typeof MARKS;
const DECODERS = new Map<TextEncoding, { decode(bytes: Uint8Array): string }>();

/** A part of a text, and what takes its place. */
export type Splice = readonly [start: number, end: number, text: string];

export function withLineFeeds(text: string): string {
  return text.replaceAll("\r\n", "\n");
}

/** A file's text, which goes back to bytes in the encoding and with the byte-order mark that it came in. */
export class Text {
  /** Without the byte-order mark. */
  raw: string;
  /** The one that most of its lines have. */
  readonly lineEnd: string;
  readonly marked: TextEncoding | undefined;

  constructor(bytes: Buffer) {
    this.marked = (Object.keys(MARKS) as TextEncoding[]).find((name) =>
      MARKS[name].every((byte, at) => bytes[at] === byte),
    );
    this.raw = decode(bytes, this.marked ?? "utf-8");
    this.lineEnd = lineEndOf(this.raw);
  }

  /** What edits look at: the text with `\n` for every line end. */
  get plain(): string {
    return this.raw.replaceAll(this.lineEnd === "\r" ? "\r" : "\r\n", "\n");
  }

  /** Gives new text this file's line ends. */
  adopt(text: string): string {
    return text.replace(/\r?\n/g, this.lineEnd);
  }

  /** Changes parts of `plain`, given from first to last. All else stays as it is, even where line ends are mixed. */
  splice(splices: readonly Splice[]): void {
    const { raw } = this;
    const hasPairs = raw.includes("\r\n");
    let [plainAt, rawAt, result] = [0, 0, ""];
    const passTo = (offset: number) => {
      const from = rawAt;
      if (!hasPairs) plainAt = rawAt = offset;
      for (; plainAt < offset; plainAt++) rawAt += raw[rawAt] === "\r" && raw[rawAt + 1] === "\n" ? 2 : 1;
      return raw.slice(from, rawAt);
    };
    for (const [start, end, text] of splices) {
      result += passTo(start) + this.adopt(text);
      passTo(end);
    }
    this.raw = result + raw.slice(rawAt);
  }

  toBytes(): Buffer {
    const { marked, raw } = this;
    const bytes = Buffer.from(marked ? `\ufeff${raw}` : raw, marked?.startsWith("utf-16") ? "utf16le" : "utf8");
    return marked === "utf-16be" ? bytes.swap16() : bytes;
  }
}

function lineEndOf(text: string): string {
  if (!text.includes("\r")) return "\n";
  const count = (end: string) => text.split(end).length - 1;
  if (!count("\n")) return "\r";
  return count("\r\n") * 2 > count("\n") ? "\r\n" : "\n";
}

/** A code page could only be guessed at, and a wrong guess would spoil the file. */
function decode(bytes: Buffer, encoding: TextEncoding): string {
  const decoder = DECODERS.get(encoding) ?? new TextDecoder(encoding, { fatal: true });
  DECODERS.set(encoding, decoder);
  try {
    const text = decoder.decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {}
  throw new EditError("it is not text in UTF-8, or in UTF-16 with a byte-order mark\n  Save it as UTF-8.");
}

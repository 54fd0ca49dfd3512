/** A config file's fault, before the file's name is put to it. */
export class Unreadable extends Error {
  constructor(
    problem: string,
    readonly remedy?: string,
    readonly line?: number,
  ) {
    super(problem);
  }
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

/** The text of a file in UTF-8 or UTF-16. Anything else is refused, since a code page can only be guessed at. */
export function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  const remedy = "Save it as UTF-8.";
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const garbled = new TextDecoder(encoding).decode(bytes);
    throw new Unreadable(`it is not valid ${encoding}`, remedy, lineAt(garbled, garbled.indexOf("\ufffd")));
  }
  if (text.includes("\0")) {
    throw new Unreadable("it is not UTF-8 or UTF-16 text", remedy, lineAt(text, text.indexOf("\0")));
  }
  return text.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
}

/** Without a byte-order mark, UTF-16 shows in the zero half of its first character, which every format has in ASCII. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "UTF-16LE";
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? "UTF-16BE" : "UTF-8";
}

/** Why a config or env file cannot be read. `cannotRead` adds the file's name and turns this into a `ConfigError`. */
export class UnreadableFileError extends Error {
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

/** Decodes a file in UTF-8 or UTF-16. Any other encoding is rejected, since its code page could only be guessed. */
export function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  const remedy = "Save it as UTF-8.";
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const garbled = new TextDecoder(encoding).decode(bytes);
    throw new UnreadableFileError(`it is not valid ${encoding}`, remedy, lineAt(garbled, garbled.indexOf("\ufffd")));
  }
  if (text.includes("\0")) {
    throw new UnreadableFileError("it is not UTF-8 or UTF-16 text", remedy, lineAt(text, text.indexOf("\0")));
  }
  return text.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
}

/**
 * Without a byte-order mark, UTF-16 is recognised by the zero byte in the first character, which is ASCII in every
 * config format.
 */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "UTF-16LE";
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? "UTF-16BE" : "UTF-8";
}

import { MASK, printable } from "./escape.js";
import { MultiSearch } from "./search.js";

// A secret can be escaped in too many ways to list. So the text is decoded instead, and wherever the decoded text
// contains a secret, the corresponding part of the original is masked.

/** A shorter secret is not masked: it would mostly match unrelated text, and those masks would reveal it. */
const MIN_SECRET_LENGTH = 4;
/** How many layers of encoding to undo. Three cover a URL in a JSON body in a field that `util.inspect` prints. */
const MAX_DECODING_DEPTH = 3;

/** Matches the ellipsis after truncated text, with any partial escape or closing quote before it. */
const TRUNCATION = /(?:(?:%[\da-f]{0,2}){0,4}|\\{1,4}(?:[ux][\da-f]{0,3})?)\\?["'`]?(?:\.\.\.|…)/iy;

interface Encoding {
  readonly sequence: RegExp;
  decode(sequence: string): string;
}

const CONTROLS: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

const ENCODINGS: readonly Encoding[] = [
  // The escapes of JSON, `util.inspect` and `printable`.
  {
    sequence: /\\(?:x[\dA-Fa-f]{2}|u[\dA-Fa-f]{4}|[bfnrtv\\/"'`$])|'\\''|["'`] \+\n *["'`]|\r?\n[ \t]*/g,
    decode(sequence) {
      // This is how a single quote is written inside a shell's single quotes.
      if (sequence === "'\\''") return "'";
      // `util.inspect` quotes each line of a long string by itself, and joins them with a plus.
      if (sequence.includes(" +\n")) return "";
      // A message that is nested in another has its lines indented.
      if (!sequence.startsWith("\\")) return "\n";
      if (sequence.length > 2) return String.fromCharCode(Number.parseInt(sequence.slice(2), 16));
      return CONTROLS[sequence.slice(1)] ?? sequence.slice(1);
    },
  },
  // URL encoding: the UTF-8 bytes of one character, or a plus for a space.
  {
    sequence: /\+|%[0-7][\da-f]|%[c-f][\da-f](?:%[89ab][\da-f]){1,3}/gi,
    decode: (sequence) => (sequence === "+" ? " " : Buffer.from(sequence.replaceAll("%", ""), "hex").toString()),
  },
];

/** A text with zero or more layers of encoding removed. */
interface DecodedText {
  readonly text: string;
  /** Maps an index in the decoded text to the index in the original. */
  origin(index: number): number;
}

/** Returns a function that masks these secrets in a text, even if they are escaped, split into lines or truncated. */
export function masker(secrets: readonly string[]): (text: string) => string {
  const patterns = new Set(secrets.flatMap(partsOf).flatMap(variantsOf));
  if (!patterns.size) return (text) => text;
  const search = new MultiSearch(patterns);
  return (original) => {
    /** For each index at which a secret starts, the index at which it ends. */
    const ends = new Uint32Array(original.length);
    for (const { text, origin } of decodingsOf(original)) {
      search.scan(text, (end, matched, partial) => {
        const length = partial >= MIN_SECRET_LENGTH && isTruncatedAt(text, end) ? partial : matched;
        if (!length) return;
        const start = origin(end - length);
        ends[start] = Math.max(ends[start] as number, origin(end));
      });
    }
    return withMasks(original, ends);
  };
}

/** Returns a secret and the parts of it that an error might print separately: its lines, and the parts of a URL. */
function partsOf(secret: string): string[] {
  const lines = secret.split(/[\r\n]/).map((line) => line.trim());
  const url = secret.includes("://") && URL.canParse(secret) ? new URL(secret) : undefined;
  // The host stays visible, since a connection error is of little use without it.
  const urlParts = url
    ? [url.password || url.username, url.pathname, ...url.searchParams.values(), url.hash.slice(1)]
    : [];
  return [secret, ...lines, ...urlParts];
}

/**
 * Returns the forms of a secret to search for. Some encoders leave a backslash, a plus or a percent sign unescaped, so
 * decoding the text can change the secret too.
 */
function variantsOf(secret: string): string[] {
  if (secret.length < MIN_SECRET_LENGTH) return [];
  const decoded = ENCODINGS.map(({ sequence, decode }) => secret.replace(sequence, decode));
  return [secret, printable(secret), ...decoded].filter((variant) => variant.length >= MIN_SECRET_LENGTH);
}

/** Returns the text itself, and every distinct text that decoding it produces. */
function decodingsOf(text: string): DecodedText[] {
  const decodings: DecodedText[] = [{ text, origin: (index) => index }];
  for (let depth = 0, done = 0; depth < MAX_DECODING_DEPTH; depth++) {
    const latest = decodings.slice(done);
    done = decodings.length;
    for (const next of latest.flatMap((decoding) =>
      ENCODINGS.flatMap((encoding) => decoded(decoding, encoding) ?? []),
    )) {
      if (!decodings.some((known) => known.text === next.text)) decodings.push(next);
    }
  }
  return decodings;
}

function decoded({ text, origin }: DecodedText, { sequence, decode }: Encoding): DecodedText | undefined {
  if (text.search(sequence) < 0) return undefined;
  // Decoding never makes a text longer.
  const origins = new Uint32Array(text.length + 1);
  let [read, written] = [0, 0];
  const copyUpTo = (end: number) => {
    while (read < end) origins[written++] = origin(read++);
  };
  const result = text.replace(sequence, (found, index: number) => {
    const characters = decode(found);
    copyUpTo(index + characters.length);
    read = index + found.length;
    return characters;
  });
  copyUpTo(text.length + 1);
  return { text: result, origin: (index) => origins[index] as number };
}

function isTruncatedAt(text: string, index: number): boolean {
  TRUNCATION.lastIndex = index;
  return TRUNCATION.test(text);
}

/** Replaces each secret with a mask. Overlapping secrets share one mask. */
function withMasks(text: string, ends: Uint32Array): string {
  let [masked, done] = ["", 0];
  ends.forEach((end, start) => {
    if (end <= done) return;
    if (start >= done) masked += text.slice(done, start) + MASK;
    done = end;
  });
  return masked + text.slice(done);
}

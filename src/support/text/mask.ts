import { MASK, printable } from "./escape.js";
import { MultiSearch } from "./search.js";

// There are too many ways to escape a secret to list its spellings. So the text is decoded instead, and wherever a
// decoded text holds a secret, the part of the original that it came from is masked.

/** Anything shorter would mostly match other things, and so give itself away. */
const SHORTEST = 4;
/** Enough for a URL in a JSON body in a field that `util.inspect` prints. */
const DEEPEST_NESTING = 3;

/** The dots after a text that was cut short, perhaps in the middle of an escape or before a closing quote. */
const CUT = /(?:(?:%[\da-f]{0,2}){0,4}|\\{1,4}(?:[ux][\da-f]{0,3})?)\\?["'`]?(?:\.\.\.|…)/iy;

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
      // A quote as a shell's single quotes hold it.
      if (sequence === "'\\''") return "'";
      // `util.inspect` quotes each line of a long string by itself, and joins them with a plus.
      if (sequence.includes(" +\n")) return "";
      // A message that is nested in another has its lines indented.
      if (!sequence.startsWith("\\")) return "\n";
      if (sequence.length > 2) return String.fromCharCode(Number.parseInt(sequence.slice(2), 16));
      return CONTROLS[sequence.slice(1)] ?? sequence.slice(1);
    },
  },
  // One character of a URL, as the bytes of its UTF-8.
  {
    sequence: /\+|%[0-7][\da-f]|%[c-f][\da-f](?:%[89ab][\da-f]){1,3}/gi,
    decode: (sequence) => (sequence === "+" ? " " : Buffer.from(sequence.replaceAll("%", ""), "hex").toString()),
  },
];

/** A text after some decoding. */
interface DecodedText {
  readonly text: string;
  /** Where a position of this text is in the original. */
  origin(index: number): number;
}

/** Gives the function that hides these secrets in a text, also where they are escaped, split into lines or cut short. */
export function masker(secrets: readonly string[]): (text: string) => string {
  const patterns = new Set(secrets.flatMap(partsOf).flatMap(spellingsOf));
  if (!patterns.size) return (text) => text;
  const search = new MultiSearch(patterns);
  return (original) => {
    /** By the position where a secret starts, the position where it ends. */
    const ends = new Uint32Array(original.length);
    for (const { text, origin } of readingsOf(original)) {
      search.scan(text, (end, matched, begun) => {
        const length = begun >= SHORTEST && isCutAt(text, end) ? begun : matched;
        if (!length) return;
        const start = origin(end - length);
        ends[start] = Math.max(ends[start] as number, origin(end));
      });
    }
    return withMasks(original, ends);
  };
}

/** A secret, and the parts of it that an error may have alone. */
function partsOf(secret: string): string[] {
  const lines = secret.split(/[\r\n]/).map((line) => line.trim());
  const url = secret.includes("://") && URL.canParse(secret) ? new URL(secret) : undefined;
  // The host is left to be seen, since a failure to connect says little without it.
  const ofUrl = url
    ? [url.password || url.username, url.pathname, ...url.searchParams.values(), url.hash.slice(1)]
    : [];
  return [secret, ...lines, ...ofUrl];
}

/** Some encoders leave a backslash, a plus or a percent sign as it is, and decoding then changes the secret too. */
function spellingsOf(secret: string): string[] {
  if (secret.length < SHORTEST) return [];
  const decoded = ENCODINGS.map(({ sequence, decode }) => secret.replace(sequence, decode));
  return [secret, printable(secret), ...decoded].filter((spelling) => spelling.length >= SHORTEST);
}

/** A text as it is, and each different text that decoding makes of it. */
function readingsOf(text: string): DecodedText[] {
  const readings: DecodedText[] = [{ text, origin: (index) => index }];
  for (let depth = 0, done = 0; depth < DEEPEST_NESTING; depth++) {
    const latest = readings.slice(done);
    done = readings.length;
    for (const next of latest.flatMap((reading) => ENCODINGS.flatMap((encoding) => decoded(reading, encoding) ?? []))) {
      if (!readings.some((known) => known.text === next.text)) readings.push(next);
    }
  }
  return readings;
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

function isCutAt(text: string, index: number): boolean {
  CUT.lastIndex = index;
  return CUT.test(text);
}

/** Secrets that overlap get one mask. */
function withMasks(text: string, ends: Uint32Array): string {
  let [masked, done] = ["", 0];
  ends.forEach((end, start) => {
    if (end <= done) return;
    if (start >= done) masked += text.slice(done, start) + MASK;
    done = end;
  });
  return masked + text.slice(done);
}

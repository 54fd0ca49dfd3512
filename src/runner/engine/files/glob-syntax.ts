// Turns the text of a glob into regular expressions. This is the only file that calls picomatch.
import picomatch from "picomatch";
import { CommandError } from "../../../core/errors/index.js";
import { quote } from "../../../support/text/escape.js";

/** Extglobs and groups with a `|` are glob syntax. Any other parenthesis is part of a file name, and is captured. */
const PARENTHESES = /\\.|[@!+*?]\([^()]*\)|\([^()]*\|[^()]*\)|([()])/g;
/** Matches an escaped character, a character class, or any other character. */
const TOKEN = /\\.|\[[^\]/]+\]|./gs;
const LONGEST_RANGE = 10_000;

/** One of the patterns that a glob's braces expand to: `{src,*.json}` has two. */
export class Alternative {
  /** Whether the pattern ends with a slash. */
  readonly matchesOnlyFolders: boolean;
  /** Whether a matching folder stands for its files. It does not if the pattern ends with a wildcard, as `src/*` does. */
  readonly selectsFolders: boolean;
  readonly text: string;
  private readonly whole: RegExp;
  private wholeWithoutDotFiles: RegExp | undefined;
  /** The expression for each level of folders, or `undefined` for a segment that may span several levels. */
  private readonly levels: readonly (RegExp | undefined)[];

  constructor(text: string) {
    const segments = splitOutsideGroups(text, "/").filter((segment) => segment !== "" && segment !== ".");
    this.text = segments.join("/") || ".";
    this.matchesOnlyFolders = text.endsWith("/");
    this.selectsFolders = this.matchesOnlyFolders || !/[*?[]|[!+]\(/.test(segments.at(-1)?.replace(/\\./g, "") ?? "");
    this.whole = compile(this.text, true);
    // picomatch reads `!(a)` differently at the end of a pattern, so such a segment cannot be tested alone.
    this.levels = segments.map((segment) => (/\*\*|\/|!\(/.test(segment) ? undefined : compile(segment, true)));
  }

  /** @param skipDotFiles Whether wildcards ignore dot files, as they do in a shell. */
  matches(path: string, skipDotFiles = false): boolean {
    if (!skipDotFiles) return this.whole.test(path);
    // picomatch lets a class such as `[!_]` match a leading dot.
    if (/(^|\/)\./.test(path) && !/(^|[/(|[])\\?\./.test(this.text)) return false;
    this.wholeWithoutDotFiles ??= compile(this.text, false);
    return this.wholeWithoutDotFiles.test(path);
  }

  /**
   * Whether a path below a folder could match.
   *
   * @param names The segments of the folder's path.
   * @param orIsSelected Whether it is enough that the folder is, or lies in, a folder that the pattern selects.
   */
  mayMatchBelow(names: readonly string[], orIsSelected: boolean): boolean {
    const { levels } = this;
    for (let depth = 0; depth < names.length && depth < levels.length; depth++) {
      const level = levels[depth];
      if (!level) return true;
      if (!level.test(names[depth] as string)) return false;
    }
    return levels.length > names.length || (orIsSelected && this.selectsFolders);
  }
}

export function escapeLiteralParentheses(glob: string): string {
  return glob.replace(PARENTHESES, (whole, literal) => (literal ? `\\${literal}` : whole));
}

export function alternativesOf(glob: string): Alternative[] {
  const texts = expandBraces(glob);
  if (texts.some((text) => /(^|\/)\.\.(\/|$)/.test(text)))
    throw new CommandError(
      `the glob ${quote(glob)} has ".." after a wildcard or in braces. Write it as several paths.`,
    );
  return texts.map((text) => new Alternative(text));
}

/** Expands the lists in braces. Ranges, and braces inside parentheses, are left to picomatch. */
function expandBraces(glob: string): string[] {
  let start = 0;
  for (const { token, index, depth } of tokensOf(glob)) {
    if (depth === 0 && token === "{") start = index;
    if (depth !== 0 || token !== "}" || glob[start] !== "{") continue;
    const choices = splitOutsideGroups(glob.slice(start + 1, index), ",");
    if (choices.length > 1)
      return choices.flatMap((choice) => expandBraces(glob.slice(0, start) + choice + glob.slice(index + 1)));
  }
  return [glob];
}

function splitOutsideGroups(text: string, separator: string): string[] {
  const parts = [""];
  for (const { token, depth } of tokensOf(text)) {
    if (token === separator && depth === 0) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts;
}

/** Yields each token with the number of braces and parentheses around it. */
function* tokensOf(text: string): Generator<{ token: string; index: number; depth: number }> {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (depth && (token === "}" || token === ")")) depth--;
    yield { token, index, depth };
    if (token === "{" || token === "(") depth++;
  }
}

function compile(glob: string, dot: boolean): RegExp {
  // `posix` makes `[!x]` a negation, and the flag "s" lets `**` match a name with a line break.
  return picomatch.makeRe(glob, { dot, posix: true, nonegate: true, flags: "s", expandRange });
}

/**
 * Returns the expression for a range such as `{1..12}`, `{01..12}`, `{0..100..5}` or `{a..f}`. picomatch's own is a
 * character class, which is only right for single characters.
 */
function expandRange(...boundsAndOptions: unknown[]): string {
  const bounds = boundsAndOptions.slice(0, -1) as string[];
  const [from = "", to = "", step = "1"] = bounds;
  const text = `{${bounds.join("..")}}`;
  const isNumeric = /^\{-?\d+\.\.-?\d+(\.\.-?\d+)?\}$/.test(text);
  if (!isNumeric && !/^\{([a-z]\.\.[a-z]|[A-Z]\.\.[A-Z])(\.\.-?\d+)?\}$/.test(text))
    return text.replace(/[^\w/]/g, "\\$&");
  const [first, last] = isNumeric ? [Number(from), Number(to)] : [from.charCodeAt(0), to.charCodeAt(0)];
  const stride = (Math.abs(Number(step)) || 1) * (last < first ? -1 : 1);
  const length = Math.floor((last - first) / stride) + 1;
  if (length > LONGEST_RANGE)
    throw new CommandError(`the range ${text} has more than ${LONGEST_RANGE} numbers. Use a wildcard.`);
  const width = /^0\d/.test(from) || /^0\d/.test(to) ? Math.max(from.length, to.length) : 0;
  const nameOf = (value: number) => (isNumeric ? String(value).padStart(width, "0") : String.fromCharCode(value));
  return `(?:${Array.from({ length }, (_, index) => nameOf(first + index * stride)).join("|")})`;
}

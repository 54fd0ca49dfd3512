// Reads the syntax of .gitignore, which differs from that of globs: it has no braces or groups, and a pattern without
// a slash applies at any depth.
import { orElse } from "../../../support/system/node.js";

/** Matches `**` as a whole segment, other stars, an escaped character, a character class, or any other character. */
const TOKEN = /(?<=^|\/)\*{2,}(?:\/|$)|\*+|\\.|\[[!^]?\]?(?:\[:\w+:\]|\\.|[^\]])*\]|./gs;
const NAMED_CLASSES: Record<string, string> = {
  alnum: "a-zA-Z0-9",
  alpha: "a-zA-Z",
  blank: " \\t",
  cntrl: "\\0-\\x1f\\x7f",
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: "!-/:-@[-`{-~",
  space: " \\t\\n\\r",
  upper: "A-Z",
  xdigit: "0-9a-fA-F",
};

interface Rule {
  readonly pattern: RegExp;
  readonly isNegated: boolean;
  readonly matchesOnlyFolders: boolean;
}

/** The rules of one ignore file. */
export class IgnoreFile {
  private readonly rules: readonly Rule[];
  /** Matches what any rule matches. Most paths match none, and so take one test. */
  private readonly anyRule: RegExp;

  constructor(text: string, ignoreCase: boolean) {
    const flags = ignoreCase ? "si" : "s";
    const lines = text.replace(/^\ufeff/, "").split(/\r?\n/);
    this.rules = lines.flatMap((line) => parseRule(line, flags) ?? []);
    this.anyRule = new RegExp(this.rules.map(({ pattern }) => pattern.source).join("|"), flags);
  }

  /**
   * Returns whether the last matching rule ignores a path, or `undefined` if no rule matches.
   *
   * @param path Starts with a slash, which stands for the folder that the rules apply to.
   */
  ignores(path: string, isFolder: boolean): boolean | undefined {
    if (!this.anyRule.test(path)) return undefined;
    const rule = this.rules.findLast((rule) => (isFolder || !rule.matchesOnlyFolders) && rule.pattern.test(path));
    return rule && !rule.isNegated;
  }
}

function parseRule(line: string, flags: string): Rule | undefined {
  const trimmed = line.replace(/(\\.)| +$/gs, "$1");
  const glob = trimmed.replace(/^!/, "").replace(/\/$/, "");
  if (!glob || line[0] === "#") return undefined;
  const source = glob.replace(/^\//, "").replace(TOKEN, translate);
  // Git lets a malformed pattern match nothing.
  return orElse(undefined, () => ({
    pattern: new RegExp(`${glob.includes("/") ? "^" : ""}/${source}$`, flags),
    isNegated: line[0] === "!",
    matchesOnlyFolders: trimmed.endsWith("/"),
  }));
}

function translate(token: string, index: number, glob: string): string {
  if (token[0] === "*") {
    if (token.endsWith("/")) return "(?:.*/)?";
    const isLastSegment = index + token.length === glob.length && (index === 0 || glob[index - 1] === "/");
    return token.length > 1 && isLastSegment ? ".+" : "[^/]*";
  }
  if (token === "?") return "[^/]";
  if (token === "[" || token === "\\") return "(?!)";
  if (token[0] !== "[") return escapeCharacter(token.at(-1) as string);
  const members = token
    .slice(1, -1)
    .replace(/^[!^]/, "")
    .replace(/\[:(\w+):\]|\\(.)|\]/gs, (whole, name, escaped) =>
      name ? (NAMED_CLASSES[name] ?? "") : escapeCharacter(escaped ?? whole),
    );
  return `(?!/)[${/^\[[!^]/.test(token) ? "^" : ""}${members}]`;
}

function escapeCharacter(character: string): string {
  return /\w/.test(character) ? character : `\\${character}`;
}

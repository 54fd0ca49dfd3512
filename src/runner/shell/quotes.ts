/**
 * The state at the end of some shell code: either the open quote, or the name of a position in which a value is
 * forbidden because it could not stay one literal word.
 */
export type QuoteState = { readonly quote: Quote; readonly afterDollar?: boolean } | { readonly forbidden: string };

export type Quote = "" | '"' | "'" | "$'";

/** Keywords that a command may follow. */
const COMMAND_PREFIX = /^(?:[{!]|if|then|elif|else|while|until|do|time)$/;
// In arithmetic, some shells evaluate a variable's text, including any commands in it.
const ARITHMETIC = { forbidden: "in arithmetic" };
const HERE_DOCUMENT = { forbidden: "in a here-document" };

export function quoteStateAfter(code: string): QuoteState {
  return new ShellScanner(code).commands(false) ?? { quote: "" };
}

/**
 * Scans code as a shell does. Each method consumes one construct. It returns a state if the code ends inside that
 * construct, and `undefined` otherwise.
 */
class ShellScanner {
  private at = 0;
  /** The here-documents that start on the next line. */
  private readonly documents: { readonly end: string; readonly indented: boolean }[] = [];

  constructor(private readonly code: string) {}

  /** @param nested Whether the commands are in parentheses, so that `)` ends them. */
  commands(nested: boolean): QuoteState | undefined {
    let [atCommandStart, openCases] = [true, 0];
    for (this.take(/(?:[ \t]|\\\n)*/y); !this.ended; this.take(/(?:[ \t]|\\\n)*/y)) {
      const operator = this.take(/#[^\n]*|[;&|\n)]|\(\(?|<<<|<<-?|[<>][&|]?/y);
      // In a `case`, `)` only ends a pattern.
      if (operator === ")" && nested && !openCases) return undefined;
      const start = this.at;
      const state = operator ? this.after(operator) : this.text(/[ \t\n;&|()<>]/, "");
      if (state) return state;
      const word = this.code.slice(start, this.at);
      if (atCommandStart && !operator && word === "case" && /[ \t]/.test(this.next)) openCases++;
      if (atCommandStart && !operator && word === "esac" && openCases) openCases--;
      atCommandStart = operator ? !/^[<>]/.test(operator) : atCommandStart && COMMAND_PREFIX.test(word);
    }
    return { quote: "" };
  }

  private after(operator: string): QuoteState | undefined {
    if (operator === "(") return this.commands(true);
    if (operator === "((") return this.arithmetic("(", ")", 2);
    if (operator === "\n") return this.hereDocuments();
    if (operator !== "<<" && operator !== "<<-") return undefined;
    const end = this.take(/[ \t]*(?:\\.|'[^']*'|"[^"]*"|[^\s;&|()<>'"\\])*/y) ?? "";
    this.documents.push({ end: end.trim().replace(/\\(.)|['"]/g, "$1"), indented: operator === "<<-" });
    return this.ended || /['"\\]/.test(this.next) ? HERE_DOCUMENT : undefined;
  }

  private hereDocuments(): QuoteState | undefined {
    for (const { end, indented } of this.documents.splice(0)) {
      for (let line: string | undefined; line !== `${end}\n`; ) {
        if (indented) this.take(/\t*/y);
        line = this.take(/[^\n]*\n/y);
        if (!line) return HERE_DOCUMENT;
      }
    }
    return undefined;
  }

  /** Consumes text, with its quotes and expansions, up to a match of `end` that is outside them. */
  private text(end: RegExp, quote: "" | '"'): QuoteState | undefined {
    while (!this.ended) {
      if (end.test(this.next)) return undefined;
      const state = this.part(quote);
      if (state) return state;
    }
    return { quote };
  }

  private part(quote: "" | '"'): QuoteState | undefined {
    const token = this.take(/\\[\s\S]?|\$(?:\(\(?|[{[$#])?|[\s\S]/y);
    if (token === "\\") return { forbidden: "after a backslash" };
    if (token === "$(") return this.commands(true);
    if (token === "$((") return this.arithmetic("(", ")", 2);
    if (token === "$[") return this.arithmetic("[", "]", 1);
    if (token === "${") return this.parameter(quote);
    if (token === "`") return this.backticks(quote);
    if (token === '"') return this.text(/"/, '"') ?? this.skip();
    if (token === "$" && this.ended) return { quote, afterDollar: true };
    if (quote) return undefined;
    if (token === "$" && this.take(/'/y)) return this.take(/(?:[^'\\]|\\[\s\S])*'/y) ? undefined : { quote: "$'" };
    return token !== "'" || this.take(/[^']*'/y) ? undefined : { quote: "'" };
  }

  /** Consumes a parameter expansion, such as `${name:-text}`. */
  private parameter(outer: "" | '"'): QuoteState | undefined {
    this.take(/[#!]?(?:\w+|[@*#?$!-])?(?:\[[^\]\0]*\])?/y);
    const operator = this.take(/:?[-=?+]|##?|%%?|\/[/#%]?|[\^,@]+/y);
    if (!operator) return this.take(/[^}\0]*\}/y) ? undefined : { forbidden: "in a variable's name, index or offset" };
    // The surrounding quotes do not apply inside a pattern, as in `${name#pattern}`.
    return this.text(/\}/, /[-=?+]$/.test(operator) ? outer : "") ?? this.skip();
  }

  /** A shell finds the closing backtick first, then parses the contents with one level of escapes removed. */
  private backticks(quote: "" | '"'): QuoteState | undefined {
    const inside = this.take(/(?:[^`\\]|\\[\s\S]?)*/y) ?? "";
    return this.take(/`/y) ? undefined : quoteStateAfter(inside.replace(quote ? /\\([$`\\"])/g : /\\([$`\\])/g, "$1"));
  }

  private arithmetic(open: string, close: string, depth: number): QuoteState | undefined {
    for (let left = depth; left; this.skip()) {
      if (this.ended) return ARITHMETIC;
      left += Number(this.next === open) - Number(this.next === close);
    }
    return undefined;
  }

  private get ended(): boolean {
    return this.at >= this.code.length;
  }

  private get next(): string {
    return this.code.charAt(this.at);
  }

  private skip(): undefined {
    this.at++;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const text = pattern.exec(this.code)?.[0];
    this.at += text?.length ?? 0;
    return text;
  }
}

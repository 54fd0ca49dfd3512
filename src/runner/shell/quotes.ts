/** Where some shell code ends: in which quote, or where a value could not stay one inert word. */
export type QuoteState = { readonly quote: Quote; readonly afterDollar?: boolean } | { readonly misfit: string };

export type Quote = "" | '"' | "'" | "$'";

/** After these words a command may start. */
const LEADING = /^(?:[{!]|if|then|elif|else|while|until|do|time)$/;
// Some shells evaluate a variable's text there, commands included.
const ARITHMETIC = { misfit: "in arithmetic" };
const HERE_DOCUMENT = { misfit: "in a here-document" };

export function placeAfter(code: string): QuoteState {
  return new ShellScanner(code).commands(false) ?? { quote: "" };
}

/** Reads code as a shell does. Each method passes over one construct, and gives a place only if the code ends in it. */
class ShellScanner {
  private at = 0;
  /** The here-documents that start on the next line. */
  private readonly documents: { readonly end: string; readonly indented: boolean }[] = [];

  constructor(private readonly code: string) {}

  /** @param nested Whether a bracket ends them. */
  commands(nested: boolean): QuoteState | undefined {
    let [first, openCases] = [true, 0];
    for (this.take(/(?:[ \t]|\\\n)*/y); !this.ended; this.take(/(?:[ \t]|\\\n)*/y)) {
      const operator = this.take(/#[^\n]*|[;&|\n)]|\(\(?|<<<|<<-?|[<>][&|]?/y);
      // In a `case`, the bracket only ends a pattern.
      if (operator === ")" && nested && !openCases) return undefined;
      const start = this.at;
      const place = operator ? this.after(operator) : this.text(/[ \t\n;&|()<>]/, "");
      if (place) return place;
      const word = this.code.slice(start, this.at);
      if (first && !operator && word === "case" && /[ \t]/.test(this.next)) openCases++;
      if (first && !operator && word === "esac" && openCases) openCases--;
      first = operator ? !/^[<>]/.test(operator) : first && LEADING.test(word);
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

  /** Text with its quotes and expansions, up to a character that is in none of those. */
  private text(end: RegExp, quote: "" | '"'): QuoteState | undefined {
    while (!this.ended) {
      if (end.test(this.next)) return undefined;
      const place = this.part(quote);
      if (place) return place;
    }
    return { quote };
  }

  private part(quote: "" | '"'): QuoteState | undefined {
    const token = this.take(/\\[\s\S]?|\$(?:\(\(?|[{[$#])?|[\s\S]/y);
    if (token === "\\") return { misfit: "after a backslash" };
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

  /** `${name:-text}` and the like. */
  private parameter(outer: "" | '"'): QuoteState | undefined {
    this.take(/[#!]?(?:\w+|[@*#?$!-])?(?:\[[^\]\0]*\])?/y);
    const operator = this.take(/:?[-=?+]|##?|%%?|\/[/#%]?|[\^,@]+/y);
    if (!operator) return this.take(/[^}\0]*\}/y) ? undefined : { misfit: "in a variable's name, index or offset" };
    // Outer quotes do not reach into a pattern.
    return this.text(/\}/, /[-=?+]$/.test(operator) ? outer : "") ?? this.skip();
  }

  /** The shell finds their end first, and then reads what is between them with a level of escapes taken off. */
  private backticks(quote: "" | '"'): QuoteState | undefined {
    const inside = this.take(/(?:[^`\\]|\\[\s\S]?)*/y) ?? "";
    return this.take(/`/y) ? undefined : placeAfter(inside.replace(quote ? /\\([$`\\"])/g : /\\([$`\\])/g, "$1"));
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

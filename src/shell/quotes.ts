/** Escapes, brackets, here-documents and what may end one, comments, `case` and `esac`, quotes. */
const TOKEN =
  /\\[\s\S]?|\$?\(\(?|<<<|<<-? *['"]?\w*['"]?|\n\t*\w+(?=\n)|(?<=^|\s)#|(?<=(?:^|[;&|({\n]|\b(?:then|do|else)) *)case\b|\besac\b|[)'"`\n]/g;

/** Follows which quotes and brackets are open in the code so far. */
export class Quotes {
  private readonly stack: string[] = [];
  private heredoc: string | undefined;
  private danglingBackslash = false;

  get open(): string | undefined {
    return this.stack.at(-1);
  }

  /** Where a value could not stay one inert word, if this is such a place. */
  get misfit(): string | undefined {
    if (this.heredoc !== undefined) return "in a here-document";
    // Some shells evaluate a variable's text there, commands included.
    if (this.stack.includes("((")) return "in arithmetic";
    return this.danglingBackslash ? "after a backslash" : undefined;
  }

  read(code: string): void {
    this.danglingBackslash = false;
    for (const [token] of code.matchAll(TOKEN)) {
      this.take(token);
    }
  }

  private take(token: string): void {
    const { open, stack } = this;
    if (this.heredoc !== undefined) {
      if (token[0] === "\n" && token.trim() === this.heredoc) this.heredoc = undefined;
    } else if (open === "#") {
      if (token[0] === "\n") stack.pop();
    } else if (open === "'") {
      if (token.includes("'")) stack.pop();
    } else if (token === open && /["`]/.test(token)) stack.pop();
    else if (token === "$(" || token === "`") stack.push(token === "`" ? token : "(");
    else if (token === "$((") stack.push("((", "(");
    else if (open === '"') {
      if (token.startsWith("<<") && token.includes('"')) stack.pop();
    } else if (token.trim() === "esac") {
      if (open === "case") stack.pop();
    } else if (token === ")") {
      // In a `case`, it only ends a pattern.
      if (open?.startsWith("(")) stack.pop();
    } else if (token.startsWith("<<")) {
      if (token !== "<<<" && !stack.includes("((")) this.heredoc = token.replace(/\W/g, "");
    } else if (token === "((") stack.push("((", "(");
    else if (/^(['"(#]|case)$/.test(token)) stack.push(token);
    this.danglingBackslash = token === "\\" && open !== "'";
  }
}

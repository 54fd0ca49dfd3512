// Makes the reference page from the TSDoc in dist/types.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript-5";

const root = fileURLToPath(new URL("..", import.meta.url));
/** A longer type says less in a table than the sentence beside it. */
const MAX_TYPE_LENGTH = 60;

const INTRODUCTION = `# Reference

To look up an export or a setting, search this page for its name. Your editor shows the same text on hover, with the full types.
\`npm run docs\` generates the page from the source, so edit the comments there.`;

export function referencePage() {
  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const entries = Object.entries(exports).filter(([, entry]) => entry.import);
  const files = entries.map(([, entry]) => join(root, entry.import.types));
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] });
  const reference = new Reference(program.getTypeChecker());
  const sections = entries.map(([path], index) =>
    reference.entryPoint(path.replace(".", "thrud"), program.getSourceFile(files[index])),
  );
  return `${[INTRODUCTION, ...sections].join("\n\n")}\n`;
}

class Reference {
  described = new Set();

  constructor(checker) {
    this.checker = checker;
  }

  /** Describes an entry point's exports, followed by the settings that they take. */
  entryPoint(name, file) {
    const exported = this.checker.getExportsOfModule(this.checker.getSymbolAtLocation(file));
    const symbols = new Set(exported.map((symbol) => this.resolve(symbol)));
    const repeated = [...symbols].filter((symbol) => this.described.has(symbol));
    const parts = [`## ${name}`];
    if (repeated.length) parts.push(`It also exports ${repeated.map((symbol) => code(symbol.name)).join(", ")}.`);
    // The loop also visits the symbols that it adds.
    for (const symbol of symbols) {
      if (this.described.has(symbol)) continue;
      this.described.add(symbol);
      parts.push(...this.describe(symbol));
      for (const declaration of symbol.declarations) for (const used of this.settingsIn(declaration)) symbols.add(used);
    }
    return parts.join("\n\n");
  }

  describe(symbol) {
    const [first] = symbol.declarations;
    const calls = symbol.declarations
      .filter(ts.isFunctionDeclaration)
      .map((node) => code(symbol.name + parametersOf(node)));
    const bases = (first.heritageClauses ?? []).flatMap(({ types }) =>
      types.map((type) => code(type.expression.getText())),
    );
    const rows = membersOf(first).map((member) => this.row(member));
    return [
      `### ${symbol.name}`,
      calls.length
        ? [...new Set(calls)].join(", ")
        : `${kindOf(first)}${bases.length ? ` that extends ${bases.join(", ")}` : ""}.`,
      this.textOf(symbol),
      rows.length && ["| Member | Type | Meaning |", "| --- | --- | --- |", ...rows].join("\n"),
    ].filter(Boolean);
  }

  row(member) {
    const name = member.name.getText() + (member.questionToken ? "?" : "");
    const type = member.parameters && !ts.isGetAccessor(member) ? "" : (member.type ?? member.initializer)?.getText();
    const cells = [
      code(ts.isMethodSignature(member) || ts.isMethodDeclaration(member) ? name + parametersOf(member) : name),
      type && type.length <= MAX_TYPE_LENGTH ? code(type) : "",
      this.textOf(this.checker.getSymbolAtLocation(member.name)),
    ];
    return `| ${cells
      .map((cell) =>
        cell
          .replace(/\s*\n\s*/g, " ")
          .replace(/```(?:typescript)?/g, "`")
          .replaceAll("|", "\\|"),
      )
      .join(" | ")} |`;
  }

  /** Returns a symbol's TSDoc as Markdown. */
  textOf(symbol) {
    const tags = symbol.getJsDocTags(this.checker).map(({ name, text }) => {
      const body = ts.displayPartsToString(text);
      if (name === "example") return `\`\`\`typescript\n${body}\n\`\`\``;
      return name === "param" || name === "typeParam" ? body.replace(/^\S+/, "`$&`:") : `${name}: ${body}`;
    });
    // Each overload of a function has a comment of its own.
    const overloads = symbol.declarations
      .filter(ts.isFunctionDeclaration)
      .map((node) => this.checker.getSignatureFromDeclaration(node));
    const comments = (overloads.length > 1 ? overloads : [symbol]).map((one) =>
      ts.displayPartsToString(one.getDocumentationComment(this.checker)),
    );
    return [...new Set(comments.filter(Boolean)), ...tags].join("\n\n").replace(/\{@link ([^}]+?)\s*\}/g, "`$1`");
  }

  /** Yields the types of settings that a declaration names, also through other types. Most of them are not exported. */
  *settingsIn(node, seen = new Set()) {
    const found = ts.isIdentifier(node) && this.checker.getSymbolAtLocation(node);
    const symbol = found && this.resolve(found);
    const declaration = symbol?.declarations?.[0];
    const isOwnType = declaration?.getSourceFile().fileName.includes("/dist/types/") && !seen.has(symbol);
    if (isOwnType && ts.isInterfaceDeclaration(declaration) && symbol.name.endsWith("Settings")) yield symbol;
    else if (isOwnType && ts.isTypeAliasDeclaration(declaration))
      yield* this.settingsIn(declaration.type, seen.add(symbol));
    for (const child of node.getChildren()) yield* this.settingsIn(child, seen);
  }

  resolve(symbol) {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }
}

/** The members that users can name. A decorator's rule has none, since it exists only for the compiler. */
function membersOf({ members = [] }) {
  const named = members.filter(
    (member) =>
      member.name && ts.isIdentifier(member.name) && !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private),
  );
  const isFirstOverload = (member, index) => named[index - 1]?.name.text !== member.name.text;
  return named.some(({ name }) => name.text === "rule") ? [] : named.filter(isFirstOverload);
}

function parametersOf({ parameters }) {
  const names = parameters.map(({ name, dotDotDotToken, questionToken }) => {
    const text = ts.isIdentifier(name) ? name.text : "settings";
    return `${dotDotDotToken ? "..." : ""}${text}${questionToken ? "?" : ""}`;
  });
  return `(${names.join(", ")})`;
}

function kindOf(node) {
  if (ts.isClassDeclaration(node)) return "A class";
  return ts.isVariableDeclaration(node) ? "A value" : "A type";
}

function code(text) {
  return `\`${text}\``;
}

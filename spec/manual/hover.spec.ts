import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript-5";
import { expect, test } from "vitest";
import { repository } from "../helpers/scratch.js";

const { exports } = JSON.parse(readFileSync(join(repository, "package.json"), "utf8"));
const entries = Object.keys(exports).filter((entry) => exports[entry].import);
const fileOf = (entry) => join(repository, exports[entry].import.types);
const program = ts.createProgram(entries.map(fileOf), { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();

const TAGS = ["example", "param", "typeParam", "returns", "deprecated"];

/** Each export of an entry point, and each of its members that a user can name. */
function symbolsOf(entry) {
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry))));
  return exported.flatMap((alias) => {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const members = membersOf(symbol).map((member) => ({ name: `${alias.name}.${member.name}`, symbol: member }));
    return [{ name: alias.name, symbol }, ...members];
  });
}

function membersOf(symbol) {
  if (!(symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface))) return [];
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  // A decorator's rule is exported only so that declaration files can name it.
  if (type.getProperty("rule")) return [];
  const isPublic = (node) =>
    node.getSourceFile().fileName.includes("/dist/types/") &&
    !ts.isPrivateIdentifier(node.name) &&
    !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private);
  return type.getProperties().filter((member) => member.declarations?.some(isPublic));
}

test.each(entries)("all that %s exports has TSDoc", (entry) => {
  const symbols = symbolsOf(entry);
  expect(symbols).not.toEqual([]);
  const bare = symbols.filter(({ symbol }) => !symbol.getDocumentationComment(checker).length);
  expect(bare.map(({ name }) => name)).toEqual([]);
});

// After a space, an editor takes a decorator for a tag, and shows the example in pieces.
test.each(entries)("no decorator in the TSDoc of %s is read as a tag", (entry) => {
  const tags = symbolsOf(entry).flatMap(({ name, symbol }) =>
    symbol.getJsDocTags(checker).flatMap((tag) => (TAGS.includes(tag.name) ? [] : `${name}: @${tag.name}`)),
  );
  expect(tags).toEqual([]);
});

// esbuild tells plugins nothing of an import() or require() of a computed name: it leaves the call to start from the
// cache, or bundles every file that could be meant. So such calls pass through it under other names. Each replacement
// is as long as the text that it replaces, which keeps the source map right.

/** The compiled module's name for what `placeAt` gives it. */
export const OWN = "__thrud";

const LATE = "@@thrud:";
const [IMPORT, REQUIRE] = ["i$p0rt", "r$qu1re"];

const GAP = String.raw`(?:\s|/\*[^]*?\*/|//[^\n]*\n)*`;
const LITERAL = String.raw`${GAP}(?:"[^"\n]*"|'[^'\n]*'|\x60[^\x60$]*\x60)${GAP}(?:,${GAP})?[{)]`;
const WORD_START = String.raw`(?<![\p{ID_Continue}$#])`;
const COMPUTED_IMPORT = new RegExp(String.raw`${WORD_START}import(?=\s*\((?!${LITERAL}))`, "gu");
const COMPUTED_REQUIRE = new RegExp(String.raw`${WORD_START}require(?=\s*\((?!${LITERAL})\s*["'\x60]\.)`, "gu");

/** esbuild replaces only a name that stands alone, so a method or a string that merely looks like a call is safe. */
export const CALL_DEFINITIONS = { [IMPORT]: `${OWN}.import` };

export function maskCalls(source: string): string {
  return source.replace(COMPUTED_IMPORT, () => IMPORT).replace(COMPUTED_REQUIRE, () => REQUIRE);
}

/** The path to give esbuild for an `import()` of a literal name that is to go the way of the computed ones. */
export function late(name: string): string {
  return LATE + name;
}

export function unmaskCalls(output: string): string {
  return output
    .replaceAll(IMPORT, "import")
    .replaceAll(REQUIRE, "require")
    .replace(new RegExp(String.raw`import\((["'\x60])${LATE}`, "g"), `${OWN}.import($1`);
}

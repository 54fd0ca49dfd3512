// esbuild does not call plugins for an import() or require() of a computed name. It either leaves the call to resolve
// from the cache folder, or bundles every file that could match. So such calls are renamed while esbuild runs. Each
// replacement is as long as the text that it replaces, which keeps the source map correct.

/** The variable in which a compiled module keeps the result of `sourceContext`. */
export const CONTEXT_VARIABLE = "__thrud";

const RUN_TIME_PREFIX = "@@thrud:";
const [IMPORT, REQUIRE] = ["i$p0rt", "r$qu1re"];

const GAP = String.raw`(?:\s|/\*[^]*?\*/|//[^\n]*\n)*`;
const LITERAL = String.raw`${GAP}(?:"[^"\n]*"|'[^'\n]*'|\x60[^\x60$]*\x60)${GAP}(?:,${GAP})?[{)]`;
const WORD_START = String.raw`(?<![\p{ID_Continue}$#])`;
const COMPUTED_IMPORT = new RegExp(String.raw`${WORD_START}import(?=\s*\((?!${LITERAL}))`, "gu");
const COMPUTED_REQUIRE = new RegExp(String.raw`${WORD_START}require(?=\s*\((?!${LITERAL})\s*["'\x60]\.)`, "gu");

/**
 * esbuild's `define` replaces only a free identifier, so it leaves alone a method or a string that looks like such a
 * call.
 */
export const CALL_DEFINITIONS = { [IMPORT]: `${CONTEXT_VARIABLE}.import` };

export function maskCalls(source: string): string {
  return source.replace(COMPUTED_IMPORT, () => IMPORT).replace(COMPUTED_REQUIRE, () => REQUIRE);
}

/** Marks the literal path of an `import()`, so that the call is resolved at run time like a computed import. */
export function markForRunTime(name: string): string {
  return RUN_TIME_PREFIX + name;
}

export function unmaskCalls(output: string): string {
  return output
    .replaceAll(IMPORT, "import")
    .replaceAll(REQUIRE, "require")
    .replace(new RegExp(String.raw`import\((["'\x60])${RUN_TIME_PREFIX}`, "g"), `${CONTEXT_VARIABLE}.import($1`);
}

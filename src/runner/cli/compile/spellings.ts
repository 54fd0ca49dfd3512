export const TYPESCRIPT = /\.([cm]?ts|tsx)$/;
/** Matches the import specifiers of thrud and its entry points. */
export const THRUD_SPECIFIER = /^thrud($|\/)/;

const COMPILED_FROM: Readonly<Record<string, readonly string[]>> = {
  ".js": [".ts", ".tsx"],
  ".jsx": [".tsx"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};
const IMPLIED = [".tsx", ".ts", ".jsx", ".js", ".json"];

/** Returns the files that an imported path may refer to, in the order in which esbuild tries them. */
export function candidateFiles(file: string): string[] {
  const [, stem = file, extension = ""] = /^(.*)(\.\w+)$/s.exec(file) ?? [];
  const sources = COMPILED_FROM[extension]?.map((other) => stem + other);
  return [file, ...(sources ?? ["", "/index"].flatMap((more) => IMPLIED.map((implied) => file + more + implied)))];
}

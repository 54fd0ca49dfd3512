export const TYPESCRIPT = /\.([cm]?ts|tsx)$/;
/** How thrud and its entry points are imported. */
export const OWN_NAME = /^thrud($|\/)/;

const COMPILED_FROM: Readonly<Record<string, readonly string[]>> = {
  ".js": [".ts", ".tsx"],
  ".jsx": [".tsx"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};
const IMPLIED = [".tsx", ".ts", ".jsx", ".js", ".json"];

/** The files that an imported path may stand for, in the order in which esbuild looks for them. */
export function spellingsOf(file: string): string[] {
  const [, stem = file, ending = ""] = /^(.*)(\.\w+)$/s.exec(file) ?? [];
  const sources = COMPILED_FROM[ending]?.map((other) => stem + other);
  return [file, ...(sources ?? ["", "/index"].flatMap((more) => IMPLIED.map((implied) => file + more + implied)))];
}

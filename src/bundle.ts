import { path } from "./support/system/node.js";

/** The settings of {@link bundle}. */
export interface BundleSettings {
  /** Where to write the executable. The name ends in `.cjs`. */
  readonly bin: string;
  /** The packages to leave out, such as those with a native addon. They have to be installed with the program. */
  readonly external?: readonly string[];
}

/**
 * Bundles a program with esbuild, and writes an executable that starts it from V8's compiled code. The program's file
 * and its source map go beside `bin`. Paths start from the working folder.
 *
 * @example await bundle("src/main.ts", { bin: "dist/notes.cjs", external: ["sharp"] });
 */
export async function bundle(entry: string, settings: BundleSettings): Promise<void> {
  const { bin, external = [] } = settings ?? {};
  if (typeof entry !== "string" || typeof bin !== "string" || !Array.isArray(external))
    throw new TypeError('bundle takes a path and settings. Write bundle("src/main.ts", { bin: "dist/app.cjs" }).');
  await (await import("./addons/bundle/write.js")).writeProgram(path.resolve(entry), path.resolve(bin), external);
}

// What the launcher and the program's file agree on.

export interface LauncherSettings {
  /** It is false if the program has an `import()` of a computed name, which code from V8's cache cannot perform. */
  readonly isCacheable: boolean;
}

/** The value of the program's file as a script, or its export if it is not cacheable. Node would give an ordinary module these values itself. */
export type Program = (
  require: NodeJS.Require,
  filename: string,
  dirname: string,
  meta: Pick<ImportMeta, "url" | "filename" | "dirname" | "resolve">,
  launcherImport: (name: string) => Promise<unknown>,
) => Promise<void>;

/** The names that the program's code has for the parameters of `Program`. */
export const PROGRAM_PARAMETERS = "require, __filename, __dirname, launcherMeta, launcherImport";

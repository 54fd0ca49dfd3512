import { url } from "../../support/system/node.js";

/** Imports a module and returns its default export. */
export async function defaultExportOf(file: string): Promise<unknown> {
  // thrud's CommonJS build turns this `import()` into `require`, which accepts a path but not a URL.
  const asPath = typeof module === "object" && /^\/[^#?%\\]*$/.test(file);
  const exported = (await import(asPath ? file : url().pathToFileURL(file).href)).default;
  // A module that was compiled to CommonJS has its default export one level deeper.
  return exported?.__esModule ? exported.default : exported;
}

/** Wraps a loading error. The original stays as the cause, since its stack shows where the module failed. */
export function cannotLoad(what: string, cause: unknown): Error {
  const [reason] = String(cause instanceof Error ? cause.message : cause).split("\n");
  return new Error(`cannot load ${what}: ${reason}`, { cause });
}

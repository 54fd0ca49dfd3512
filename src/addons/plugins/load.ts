import { url } from "../../support/system/node.js";

/** A module's default export. */
export async function defaultExportOf(file: string): Promise<unknown> {
  // In thrud's CommonJS copy this is a `require`, which takes no URL.
  const asPath = typeof module === "object" && /^\/[^#?%\\]*$/.test(file);
  const exported = (await import(asPath ? file : url().pathToFileURL(file).href)).default;
  // That of a module which was compiled to CommonJS is one level further in.
  return exported?.__esModule ? exported.default : exported;
}

/** Keeps the module's own error as the cause, whose stack shows where it failed. */
export function cannotLoad(what: string, cause: unknown): Error {
  const [reason] = String(cause instanceof Error ? cause.message : cause).split("\n");
  return new Error(`cannot load ${what}: ${reason}`, { cause });
}

import { url } from "../system/node.js";

/** A module's default export. */
export async function defaultExportOf(file: string): Promise<unknown> {
  // A plain path is one that a test runner's `require` can take too.
  const exported = (await import(/^\/[\w/.@+-]*$/.test(file) ? file : url().pathToFileURL(file).href)).default;
  // That of a module which was compiled to CommonJS is one level further in.
  return exported?.__esModule ? exported.default : exported;
}

/** Keeps the module's own error as the cause, whose stack shows where it failed. */
export function cannotLoad(what: string, cause: unknown): Error {
  const [reason] = String(cause instanceof Error ? cause.message : cause).split("\n");
  return new Error(`cannot load ${what}: ${reason}`, { cause });
}

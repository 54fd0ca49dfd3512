import type { Context } from "../../core/dispatch/context.js";
import { writePaged } from "../../support/system/pager.js";

/** Writes text to stdout. If stdout is a terminal too short for the text, it uses `PAGER` (by default `less -FRX`). */
export function page(context: Context, text: string): Promise<void> {
  const env = context.json ? { PAGER: "" } : context.env;
  return writePaged(text.endsWith("\n") ? text : `${text}\n`, context.stdout, env);
}

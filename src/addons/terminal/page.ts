import type { Context } from "../../core/dispatch/context.js";
import { writePaged } from "../../support/system/pager.js";

/** Writes text to stdout: through `PAGER` (`less -FRX` by default) if that is a terminal too short for it. */
export function page(context: Context, text: string): Promise<void> {
  const env = context.json ? { PAGER: "" } : context.env;
  return writePaged(text.endsWith("\n") ? text : `${text}\n`, context.stdout, env);
}

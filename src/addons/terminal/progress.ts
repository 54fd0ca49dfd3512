import type { Context } from "../../core/dispatch/context.js";
import { invocationOf } from "../../core/dispatch/invocation-of.js";
import { printable } from "../../support/text/escape.js";
import { animatedDisplay, type Display, plainDisplay } from "./displays.js";
import { isInteractive } from "./interactive.js";

/** The handle through which running work reports its progress. */
export interface Progress {
  /** Adds `amount`, by default 1, to the work done. A negative amount takes some back. */
  advance(amount?: number): void;
  /** Shows a message about the current step. */
  message(text: string): void;
}

/**
 * Shows a spinner on stderr while `work` runs, and resolves to its result. Without a terminal it prints plain lines.
 *
 * @example const apps = await spinner(this.context, "Fetching", () => fetchApps());
 */
export function spinner<Result>(
  context: Context,
  title: string,
  work: (progress: Pick<Progress, "message">) => Result,
): Promise<Awaited<Result>> {
  return showWhile(context, title, undefined, work);
}

/**
 * Shows a bar on stderr while `work` advances it to `total`, and resolves to its result. Without a terminal it prints a
 * line for each tenth.
 *
 * @example await progress(this.context, "Copying", files.length, async (bar) => { ...; bar.advance(); });
 */
export function progress<Result>(
  context: Context,
  title: string,
  total: number,
  work: (progress: Progress) => Result,
): Promise<Awaited<Result>> {
  return showWhile(context, title, total, work);
}

async function showWhile<Result>(
  context: Context,
  title: string,
  total: number | undefined,
  work: (progress: Progress) => Result,
): Promise<Awaited<Result>> {
  const shownTitle = printable(title);
  const display: Display = await (isInteractive(context) ? animatedDisplay : plainDisplay)(context, shownTitle, total);
  const report = invocationOf(context)?.host.followProgress?.(total);
  let [done, text] = [0, shownTitle];
  const show = (isNewText: boolean) => {
    display.show(done, text, isNewText);
    report?.(done, text);
  };
  report?.(done, text);
  let failed = true;
  try {
    const result = await work({
      advance(amount = 1) {
        done = Math.max(done + amount, 0) || 0;
        show(false);
      },
      message(message) {
        text = `${shownTitle}: ${printable(message)}`;
        show(true);
      },
    });
    failed = false;
    return result;
  } finally {
    display.end(failed);
  }
}

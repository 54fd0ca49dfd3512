import type { Context } from "../../core/dispatch/context.js";
import { printable } from "../../support/text/escape.js";
import { isInteractive, streamsOf } from "./interactive.js";

/** The handle through which running work reports its progress. */
export interface Progress {
  /** Adds `amount`, by default 1, to the work done. */
  advance(amount?: number): void;
  /** Shows a message about the current step. */
  message(text: string): void;
}

interface Display extends Progress {
  end(failed: boolean): void;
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
  const display = await (isInteractive(context) ? animatedDisplay : plainDisplay)(context, printable(title), total);
  let failed = true;
  try {
    const result = await work(display);
    failed = false;
    return result;
  } finally {
    display.end(failed);
  }
}

function plainDisplay({ warn }: Context, title: string, total = 0): Display {
  let done = 0;
  const tenths = () => Math.floor((Math.min(done, total) * 10) / total);
  warn(`${title}...`);
  return {
    advance(amount = 1) {
      const before = tenths();
      done += amount;
      if (tenths() > before) warn(`${title}: ${done}/${total}`);
    },
    message: (text) => warn(`${title}: ${printable(text)}`),
    end: (failed) => warn(`${title}: ${failed ? "failed" : "done"}`),
  };
}

async function animatedDisplay(context: Context, title: string, total: number | undefined): Promise<Display> {
  const clack = await import("@clack/prompts");
  const common = streamsOf(context);
  const size = Math.max(10, Math.min(40, (context.stderr.columns || 80) - title.length - 8));
  const bar = total === undefined ? undefined : clack.progress({ ...common, max: total, size });
  const shown = bar ?? clack.spinner(common);
  withoutListeners(() => shown.start(title));
  return {
    advance: (amount = 1) => bar?.advance(amount),
    message: (text) => shown.message(`${title}: ${printable(text)}`),
    end: (failed) => (failed ? shown.error(title) : shown.stop(title)),
  };
}

/**
 * Starts clack's spinner, then removes two listeners that it adds. The first would exit with code 0 and no clean-up at
 * Ctrl-C, and the second would swallow unhandled rejections.
 */
function withoutListeners(start: () => void): void {
  const { stdin } = process;
  const restorers = [snapshotListeners(stdin, "keypress"), snapshotListeners(process, "unhandledRejection")];
  start();
  for (const restore of restorers) restore();
  if (stdin.isTTY) stdin.setRawMode(false).pause();
}

/** Returns a function that removes every listener added to the event after this call. */
function snapshotListeners(emitter: NodeJS.EventEmitter, event: string): () => void {
  const before = emitter.listeners(event);
  return () => {
    for (const listener of emitter.listeners(event)) {
      if (!before.includes(listener)) emitter.off(event, listener as () => void);
    }
  };
}

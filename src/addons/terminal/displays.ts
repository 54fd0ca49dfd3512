import type { Context } from "../../core/dispatch/context.js";
import { invocationOf } from "../../core/dispatch/invocation-of.js";
import { LiveLines, type Render } from "./live-lines.js";
import { style } from "./style.js";

/** Shows the progress of one piece of work. */
export interface Display {
  show(done: number, text: string, isNewText: boolean): void;
  end(failed: boolean): void;
}

/** Prints a line for each message, and for each tenth of the work. */
export function plainDisplay({ warn }: Context, title: string, total = 0): Display {
  let shownTenths = 0;
  warn(`${title}...`);
  return {
    show(done, text, isNewText) {
      const tenths = Math.floor((Math.min(done, total) * 10) / total);
      if (isNewText) warn(text);
      else if (tenths > shownTenths) warn(`${title}: ${done}/${total}`);
      shownTenths = tenths;
    },
    end: (failed) => warn(`${title}: ${failed ? "failed" : "done"}`),
  };
}

/**
 * Draws a spinner, with a bar if there is a total, in the look of clack's prompts. clack's own spinner would take over
 * stdin, exit with code 0 at Ctrl-C, and draw over other output.
 */
export async function animatedDisplay(context: Context, title: string, total: number | undefined): Promise<Display> {
  const { unicode, S_STEP_ERROR, S_STEP_SUBMIT } = await import("@clack/prompts");
  const { magenta, dim, green, red } = await style(context, "stderr");
  const [frames, block] = unicode ? ["◒◐◓◑", "━"] : [".oO0", "="];
  const size = Math.max(10, Math.min(40, (context.stderr.columns || 80) - title.length - 8));
  let [filled, shownText] = [0, title];
  const render: Render = (frame) => {
    const bar = total === undefined ? "" : `${magenta(block.repeat(filled))}${dim(block.repeat(size - filled))} `;
    return `${magenta(frames.charAt(frame % frames.length))}  ${bar}${shownText}`;
  };

  const { signal } = context;
  const live = LiveLines.of(context, invocationOf(context)?.host.ownsProcess === true);
  const end = (failed: boolean) => {
    signal.removeEventListener("abort", onAbort);
    live.finish(render, `${failed ? red(S_STEP_ERROR) : green(S_STEP_SUBMIT)}  ${title}`);
  };
  const onAbort = () => end(true);
  signal.addEventListener("abort", onAbort);
  live.add(render);
  return {
    show(done, text) {
      [filled, shownText] = [Math.floor(Math.min(done / Math.max(total ?? 0, 0), 1) * size) || 0, text];
      live.update();
    },
    end,
  };
}

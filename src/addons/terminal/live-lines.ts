// Lines that are redrawn in place at the bottom of a terminal, while other output scrolls past above them.

import type { Context } from "../../core/dispatch/context.js";
import { replace } from "../../support/system/divert.js";
import { withSize } from "./interactive.js";

const FRAME_MS = 80;
const ERASE_DOWN = "\x1b[J";
const [WRAP_OFF, WRAP_ON] = ["\x1b[?7l", "\x1b[?7h"];
const [HIDE_CURSOR, SHOW_CURSOR] = ["\x1b[?25l", "\x1b[?25h"];

type Stream = Context["stdout" | "stderr"];

/** Returns the text of a line, given how many frames have been drawn. */
export type Render = (frame: number) => string;

const byTerminal = new WeakMap<Stream, LiveLines>();

/** The live lines of one terminal. Between frames the cursor waits at their start, so erasing them takes no movement. */
export class LiveLines {
  private readonly lines = new Set<Render>();
  private readonly write: (text: string) => void;
  private readonly restorers: (() => void)[];
  private readonly timer = setInterval(() => this.draw(), FRAME_MS);
  private isDrawn = false;
  /** Set while other output has not ended its line, which a frame would overwrite. */
  private isMidLine = false;
  private drawnAt = -Infinity;

  private constructor(
    private readonly terminal: Stream,
    others: readonly Stream[],
    private readonly hidesCursor: boolean,
  ) {
    this.write = terminal.write.bind(terminal);
    this.restorers = [...new Set([terminal, ...others])]
      .filter(({ isTTY }) => isTTY)
      .map((stream) => this.watch(stream));
    process.on("exit", this.erase).on("uncaughtExceptionMonitor", this.erase);
  }

  /** @param hidesCursor Whether the run will notice a signal, and so can show the cursor again. */
  static of({ stdout, stderr }: Context, hidesCursor: boolean): LiveLines {
    const live = byTerminal.get(stderr) ?? new LiveLines(stderr, [stdout], hidesCursor);
    byTerminal.set(stderr, live);
    return live;
  }

  add(render: Render): void {
    this.lines.add(render);
    this.draw();
  }

  /** Replaces a live line with a last one that stays. */
  finish(render: Render, text: string): void {
    if (!this.lines.delete(render)) return;
    this.terminal.write(`${this.isMidLine ? "\n" : ""}${text}\n`);
    if (this.lines.size) return;
    clearInterval(this.timer);
    for (const restore of this.restorers) restore();
    process.off("exit", this.erase).off("uncaughtExceptionMonitor", this.erase);
    byTerminal.delete(this.terminal);
  }

  /** Draws a frame if one is due. Synchronous work keeps the timer from doing so. */
  update(): void {
    if (performance.now() - this.drawnAt >= FRAME_MS) this.draw();
  }

  private draw(): void {
    if (this.isMidLine || !this.lines.size) return;
    this.drawnAt = performance.now();
    const frame = Math.floor(this.drawnAt / FRAME_MS);
    const rows = [...this.lines]
      .slice(0, Math.max(withSize(this.terminal).rows - 1, 1) || undefined)
      .map((render) => render(frame));
    const back = `\r${"\x1b[A".repeat(rows.length - 1)}`;
    this.write(`${this.hidesCursor ? HIDE_CURSOR : ""}\r${ERASE_DOWN}${WRAP_OFF}${rows.join("\n")}${WRAP_ON}${back}`);
    this.isDrawn = true;
  }

  private readonly erase = (): void => {
    if (this.isDrawn) this.write(`\r${ERASE_DOWN}${this.hidesCursor ? SHOW_CURSOR : ""}`);
    this.isDrawn = false;
  };

  /** Makes a stream erase the lines before it writes. Returns a function that undoes that. */
  private watch(stream: Stream): () => void {
    const { write } = stream;
    return replace(stream, "write", (chunk: string | Uint8Array, ...rest: unknown[]) => {
      this.erase();
      if (chunk.length) this.isMidLine = !endsLine(Buffer.from(chunk.slice(-64)).toString());
      return Reflect.apply(write, stream, [chunk, ...rest]);
    });
  }
}

/** Whether text leaves the cursor at the start of a new line. Codes that only set colours may follow the line break. */
function endsLine(text: string): boolean {
  const end = text.lastIndexOf("\n");
  return (
    end >= 0 &&
    text
      .slice(end + 1)
      .split("\x1b")
      .every((code) => /^(\[[\d;]*m)?$/.test(code))
  );
}

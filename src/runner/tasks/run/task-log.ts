import type { Env } from "../../../support/system/env.js";
import type { Output } from "../../../support/system/streams.js";
import { colourLevel } from "../../../support/text/colour.js";
import { masker } from "../../../support/text/mask.js";
import type { LogChunk } from "../../cache/index.js";

const MAX_BYTES = 16 * 1024 * 1024;
/** Matches the codes that colour text. */
const COLOUR = new RegExp(`${"\x1b"}\\[[\\d;:]*m`, "g");

type LoggedStream = LogChunk[0];

/** Collects what a cached task prints. */
export class TaskLog {
  private readonly chunks: [LoggedStream, Buffer[]][] = [];
  private size = 0;

  get isTooLong(): boolean {
    return this.size > MAX_BYTES;
  }

  readonly add = (lines: Buffer, stream: LoggedStream): void => {
    this.size += lines.length;
    if (this.isTooLong) return;
    const last = this.chunks.at(-1);
    if (last?.[0] === stream) last[1].push(lines);
    else this.chunks.push([stream, [lines]]);
  };

  masked(secrets: readonly string[]): LogChunk[] {
    const mask = masker(secrets);
    return this.chunks.map(([stream, parts]) => {
      const bytes = Buffer.concat(parts);
      const text = bytes.toString();
      const masked = mask(text);
      // Output that is not text stays as it is, unless it holds a secret.
      return [stream, (masked === text ? bytes : Buffer.from(masked)).toString("base64")];
    });
  }
}

/**
 * Prints a stored log. The run that left it may have had a terminal.
 *
 * @param screens The run's own streams, which decide whether colours are kept.
 */
export function replay(
  log: readonly LogChunk[],
  to: Record<LoggedStream, { write(bytes: Buffer): unknown }>,
  screens: Record<LoggedStream, Output> & { readonly env: Env },
): void {
  for (const [stream, base64] of log) {
    const bytes = Buffer.from(base64, "base64");
    const isPlain = !colourLevel(screens[stream], screens.env);
    to[stream].write(isPlain ? Buffer.from(bytes.toString("latin1").replace(COLOUR, ""), "latin1") : bytes);
  }
}

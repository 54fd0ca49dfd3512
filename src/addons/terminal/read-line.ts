import { Readable } from "node:stream";
import type { Context } from "../../core/dispatch/context.js";
import { isUnreadStdin, takeFromStdin } from "../../support/system/stdin.js";

const NEWLINE = 0x0a;
/** No answer is this long, and a stream without line breaks must not fill the memory. */
const MAX_ANSWER_BYTES = 1024 * 1024;

const streams = new WeakMap<object, Readable>();

/**
 * Reads the next line of stdin. Resolves to `undefined` at end-of-file, or after `wait` milliseconds without input.
 * Input after the line is left for the next reader.
 */
export async function readLine({ stdin, signal }: Context, wait: number): Promise<string | undefined> {
  const stream =
    stdin instanceof Readable ? stdin : (streams.get(stdin) ?? Readable.from(stdin, { objectMode: false }));
  streams.set(stdin, stream);
  const chunks: Buffer[] = [];
  for (let length = 0; length < MAX_ANSWER_BYTES; ) {
    const piece = await (isUnreadStdin(stream) ? takeFromStdin : nextPiece)(stream, wait, signal);
    signal.throwIfAborted();
    if (!piece) return chunks.length ? textOf(chunks) : undefined;
    chunks.push(piece);
    length += piece.length;
    if (piece.at(-1) === NEWLINE) return textOf(chunks);
  }
  return undefined;
}

function textOf(chunks: readonly Buffer[]): string {
  return Buffer.concat(chunks)
    .toString()
    .replace(/^\ufeff|\r?\n$/g, "");
}

/** Reads the next chunk of a stream, up to its first line break. */
function nextPiece(stream: Readable, wait: number, signal: AbortSignal): Promise<Buffer | undefined> {
  if (stream.readableEnded || stream.destroyed || signal.aborted) return Promise.resolve(undefined);
  return new Promise((resolve) => {
    const finish = (read: Buffer | string | undefined) => {
      clearTimeout(timer);
      // Pausing stdin also lets the process end while the pipe is still open.
      stream.off("data", finish).off("end", finishEmpty).off("error", finishEmpty).pause();
      signal.removeEventListener("abort", finishEmpty);
      const chunk = read === undefined ? undefined : Buffer.from(read);
      const end = chunk ? chunk.indexOf(NEWLINE) + 1 || chunk.length : 0;
      // Put the rest back immediately, before the stream can emit "end".
      if (chunk && end < chunk.length) stream.unshift(chunk.subarray(end));
      resolve(chunk?.subarray(0, end));
    };
    const finishEmpty = () => finish(undefined);
    const timer = Number.isFinite(wait) ? setTimeout(finishEmpty, wait) : undefined;
    signal.addEventListener("abort", finishEmpty);
    stream.on("data", finish).on("end", finishEmpty).on("error", finishEmpty).resume();
  });
}

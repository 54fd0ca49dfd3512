import { Readable } from "node:stream";
import type { Context } from "../dispatch/context.js";

const NEWLINE = 0x0a;
/** No answer is this long, and a stream without line breaks must not fill the memory. */
const LONGEST_ANSWER = 1024 * 1024;

const streams = new WeakMap<object, Readable>();

/**
 * The next line of stdin, or `undefined` at its end or after `wait` milliseconds of silence. What follows the line is
 * left for the next reader.
 */
export async function readLine({ stdin, signal }: Context, wait: number): Promise<string | undefined> {
  const stream =
    stdin instanceof Readable ? stdin : (streams.get(stdin) ?? Readable.from(stdin, { objectMode: false }));
  streams.set(stdin, stream);
  const chunks: Buffer[] = [];
  for (let length = 0; length < LONGEST_ANSWER; ) {
    const read = await nextChunk(stream, wait, signal);
    signal.throwIfAborted();
    if (read === null) return chunks.length ? textOf(chunks) : undefined;
    const chunk = Buffer.from(read);
    const end = chunk.indexOf(NEWLINE);
    chunks.push(end < 0 ? chunk : chunk.subarray(0, end));
    length += chunk.length;
    if (end < 0) continue;
    if (end + 1 < chunk.length) stream.unshift(chunk.subarray(end + 1));
    return textOf(chunks);
  }
  return undefined;
}

function textOf(chunks: readonly Buffer[]): string {
  return Buffer.concat(chunks)
    .toString()
    .replace(/^\ufeff|\r$/g, "");
}

function nextChunk(stream: Readable, wait: number, signal: AbortSignal): Promise<Buffer | string | null> {
  if (stream.readableEnded || stream.destroyed || signal.aborted) return Promise.resolve(null);
  return new Promise((resolve) => {
    const finish = (chunk: Buffer | string | null) => {
      clearTimeout(timer);
      // Pausing stdin also lets the process end while the pipe is still open.
      stream.off("data", finish).off("end", nothing).off("error", nothing).pause();
      signal.removeEventListener("abort", nothing);
      resolve(chunk);
    };
    const nothing = () => finish(null);
    const timer = Number.isFinite(wait) ? setTimeout(nothing, wait) : undefined;
    signal.addEventListener("abort", nothing);
    stream.on("data", finish).on("end", nothing).on("error", nothing).resume();
  });
}

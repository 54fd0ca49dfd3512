import type { Readable } from "node:stream";
import { fs, orElse } from "./node.js";
import { setBlocking } from "./streams.js";
import { sleep } from "./time.js";

const NEWLINE = 0x0a;
const POLL_MS = 10;

/** Whether a stream is the process's stdin, comes from a pipe or a file, and has not read anything yet. */
export function isUnreadStdin(stream: Readable & { readonly fd?: unknown; readonly isTTY?: boolean }): boolean {
  if (stream.fd !== 0 || stream.isTTY || process.platform === "win32") return false;
  if (stream.readableFlowing !== null || stream.readableDidRead || stream.readableLength) return false;
  return setBlocking(stream, true) || orElse(false, () => fs.fstatSync(0).isFile());
}

/**
 * Reads the available bytes of stdin, up to a line break. Resolves to `undefined` at end-of-file, or after `wait`
 * milliseconds without input. It reads byte by byte, as a shell's `read` does, because a stream would read ahead and
 * take input that is meant for a child process.
 */
export async function takeFromStdin(stdin: Readable, wait: number, signal: AbortSignal): Promise<Buffer | undefined> {
  for (const deadline = Date.now() + wait; !signal.aborted; ) {
    setBlocking(stdin, false);
    const [bytes, wouldBlock] = readAvailable();
    setBlocking(stdin, true);
    if (bytes.length) return bytes;
    if (!wouldBlock || Date.now() >= deadline) break;
    await sleep(POLL_MS);
  }
  return undefined;
}

function readAvailable(): [bytes: Buffer, wouldBlock: boolean] {
  const bytes = Buffer.alloc(4096);
  let length = 0;
  try {
    while (length < bytes.length && bytes[length - 1] !== NEWLINE && fs.readSync(0, bytes, length, 1, null)) length++;
    return [bytes.subarray(0, length), false];
  } catch (error) {
    return [bytes.subarray(0, length), (error as NodeJS.ErrnoException).code === "EAGAIN"];
  }
}

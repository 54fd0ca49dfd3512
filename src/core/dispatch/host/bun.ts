import { fs } from "../../../support/system/node.js";

/**
 * Returns a function that writes to stdout under Bun, and returns any write error at once. Bun's stream reports an
 * error only when the event loop turns, so a loop that never yields would write to a closed pipe for ever. The function
 * therefore bypasses the stream whenever that keeps the output in order.
 */
export function bunWriter(stream: NodeJS.WriteStream): (text: string) => Error | null {
  const { write } = stream;
  // Bun's `writableLength` is always 0, so only the result of `write` shows whether output is buffered.
  let waiting = false;
  let failure: Error | null = null;
  const watching = (...args: unknown[]): boolean => {
    const done: boolean = Reflect.apply(write, stream, args);
    waiting ||= !done;
    return done;
  };
  stream.on("drain", () => {
    waiting = false;
  });
  stream.write = watching;

  return (text) => {
    let rest = Buffer.from(text);
    while (rest.length && !waiting && !failure && stream.write === watching) {
      try {
        rest = rest.subarray(fs.writeSync(1, rest));
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === "EAGAIN") sleep(1);
        else failure = error as Error;
      }
    }
    // After a failure, the rest goes to the stream, which fails too and emits the error in the usual way.
    if (rest.length) stream.write(rest.length === Buffer.byteLength(text) ? text : rest);
    return failure;
  };
}

function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

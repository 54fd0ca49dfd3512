import { fs } from "../../../support/system/node.js";

/**
 * Bun's stdout keeps an error to itself until the event loop turns, so a loop that never yields would write to a closed
 * pipe for ever. This gives a way to write that goes round the stream whenever that keeps the order, and gives the error.
 */
export function bunWriter(stream: NodeJS.WriteStream): (text: string) => Error | null {
  const { write } = stream;
  // Bun's `writableLength` is always 0, so only the results of `write` tell whether text is waiting.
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
    // After a failure the stream meets it too, and announces it in the usual way.
    if (rest.length) stream.write(rest.length === Buffer.byteLength(text) ? text : rest);
    return failure;
  };
}

function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** The part of a writable stream that thrud uses. */
export interface Output {
  write(text: string): unknown;
  readonly isTTY?: boolean | undefined;
  readonly columns?: number | undefined;
  readonly rows?: number | undefined;
}

/** The part of a readable stream that thrud uses. */
export interface Input extends AsyncIterable<string | Uint8Array> {
  readonly isTTY?: boolean | undefined;
}

/**
 * Sets a stream's blocking mode, and returns whether the stream supports that. Node makes the pipe of a standard stream
 * non-blocking, which affects every program that shares the pipe. Most programs then fail when the pipe is full or
 * empty.
 */
export function setBlocking(stream: object, blocking: boolean): boolean {
  const { _handle: handle } = stream as { _handle?: { setBlocking?(blocking: boolean): number } };
  return handle?.setBlocking?.(blocking) === 0;
}

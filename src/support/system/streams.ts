/** The least that thrud needs of a stream that it writes to. */
export interface Output {
  write(text: string): unknown;
  readonly isTTY?: boolean | undefined;
  readonly columns?: number | undefined;
  readonly rows?: number | undefined;
}

/** The least that thrud needs of a stream that it reads from. */
export interface Input extends AsyncIterable<string | Uint8Array> {
  readonly isTTY?: boolean | undefined;
}

/**
 * Node makes the pipe of a standard stream non-blocking, and so for every program that shares it. Most of those then
 * fail when it is full or empty. Gives whether the stream is one that can be told.
 */
export function setBlocking(stream: object, blocking: boolean): boolean {
  const { _handle: handle } = stream as { _handle?: { setBlocking?(blocking: boolean): number } };
  return handle?.setBlocking?.(blocking) === 0;
}

/** How long the clock that stamps files may stand still, in milliseconds. */
export const FILE_CLOCK_TICK = 12;

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** For the end of the process, when nothing can be awaited any more. */
export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

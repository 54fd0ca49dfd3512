/** The resolution of file timestamps in milliseconds: two writes this close together may get the same time. */
export const FILE_CLOCK_TICK = 12;

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Blocks the thread. Use it while the process is exiting, when nothing can be awaited. */
export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

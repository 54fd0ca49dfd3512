// Importing a built-in as an ES module evaluates all its lazy exports: for node:fs, streams and promises too, which
// costs more than the rest of a run.
export const fs = process.getBuiltinModule("node:fs");
export const path = process.getBuiltinModule("node:path");

export function childProcess() {
  return process.getBuiltinModule("node:child_process");
}

/** What a shell reports for a program that a signal ended. */
export function exitCodeOfSignal(signal: NodeJS.Signals): number {
  return 128 + process.getBuiltinModule("node:os").constants.signals[signal];
}

/** For system calls whose failure only means that there is nothing there. */
export function orElse<Result>(fallback: Result, attempt: () => Result): Result {
  try {
    return attempt();
  } catch {
    return fallback;
  }
}

export function url() {
  return process.getBuiltinModule("node:url");
}

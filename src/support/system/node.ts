// Importing a built-in as an ES module evaluates all its lazy exports, which for node:fs loads streams and promises.
// Importing these two takes a one-command program from 168 to 197 million instructions.
export const fs = process.getBuiltinModule("node:fs");
export const path = process.getBuiltinModule("node:path");

export function childProcess() {
  return process.getBuiltinModule("node:child_process");
}

/** The exit code that a shell reports for a program that a signal ended. */
export function exitCodeOfSignal(signal: NodeJS.Signals): number {
  return 128 + process.getBuiltinModule("node:os").constants.signals[signal];
}

/** Returns the result of `attempt`, or `fallback` if it throws. Use it where failure only means "not available". */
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

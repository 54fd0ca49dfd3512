import { exitCodeOfSignal, orElse } from "./node.js";
import { setBlocking } from "./streams.js";
import { sleepSync } from "./time.js";

interface StandardStream {
  readonly isRaw?: boolean;
  setRawMode?(raw: boolean): void;
}

/**
 * Runs the `exit` listeners, then dies of a signal. A shell stops its loop or script only for a program that ends so:
 * it takes an exit code of 130 to mean that the program has dealt with Ctrl-C.
 *
 * @param pid 0 sends the signal to the whole process group, as a terminal does.
 */
export function endBySignal(signal: NodeJS.Signals, pid = process.pid): never {
  const exitCode = exitCodeOfSignal(signal);
  if (process.platform !== "win32") {
    process.exitCode = exitCode;
    // Each listener runs once, even if one of them calls `process.exit`.
    process.prependListener("exit", () => process.removeAllListeners("exit"));
    // A last listener of our own would come too early for libraries that wrap `emit`, such as signal-exit.
    process.emit("exit", exitCode);
    for (const stream of [process.stdin, process.stdout, process.stderr]) orElse(undefined, () => restore(stream));
    orElse(false, () => process.removeAllListeners(signal).kill(pid, signal));
    // Deno takes a signal on another thread, which exiting could outrun.
    if ("deno" in process.versions) sleepSync(500);
  }
  // Windows has no such ending, and the first process of a container outlives its own signals.
  return process.exit(exitCode);
}

/** Node does this itself only when it exits, and the next program shares the terminal or the pipe. */
function restore(stream: object): undefined {
  const standard: StandardStream = stream;
  if (standard.isRaw) standard.setRawMode?.(false);
  setBlocking(stream, true);
}

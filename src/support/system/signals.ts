import { exitCodeOfSignal, orElse } from "./node.js";
import { setBlocking } from "./streams.js";
import { sleepSync } from "./time.js";

interface StandardStream {
  readonly isRaw?: boolean;
  setRawMode?(raw: boolean): void;
}

/**
 * Runs the `exit` listeners, then kills the process with a signal. A shell stops its loop or script only if the signal
 * killed the program: it takes exit code 130 to mean that the program handled Ctrl-C.
 *
 * @param pid 0 sends the signal to the whole process group, as a terminal does.
 */
export function endBySignal(signal: NodeJS.Signals, pid = process.pid): never {
  const exitCode = exitCodeOfSignal(signal);
  if (process.platform !== "win32") {
    process.exitCode = exitCode;
    // Each listener runs once, even if one of them calls `process.exit`.
    process.prependListener("exit", () => process.removeAllListeners("exit"));
    // Emit the event here. Killing from an `exit` listener would skip libraries that wrap `emit`, such as signal-exit.
    process.emit("exit", exitCode);
    for (const stream of [process.stdin, process.stdout, process.stderr]) orElse(undefined, () => restore(stream));
    orElse(false, () => process.removeAllListeners(signal).kill(pid, signal));
    // Deno handles signals on another thread, so the process could otherwise exit before the signal arrives.
    if ("deno" in process.versions) sleepSync(500);
  }
  // This is reached on Windows, which has no signals, and as PID 1 of a container, which survives its own signals.
  return process.exit(exitCode);
}

/**
 * Leaves raw mode and makes the stream blocking again, for the next program that uses the terminal or pipe. Node does
 * so only on a normal exit.
 */
function restore(stream: object): undefined {
  const standard: StandardStream = stream;
  if (standard.isRaw) standard.setRawMode?.(false);
  setBlocking(stream, true);
}

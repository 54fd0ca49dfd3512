// Node cannot unload a module. To load a task file again, the runner starts itself in a child process and waits for it.

import type { Host } from "../../core/dispatch/host/host.js";
import { halt } from "../../core/errors/halt.js";
import { childProcess, exitCodeOfSignal } from "../../support/system/node.js";
import { readProcessInfo } from "../../support/system/proc.js";
import { endBySignal } from "../../support/system/signals.js";
import { sleepSync } from "../../support/system/time.js";
import { type LaunchEnvironment, type RestartState, START_VARIABLE } from "./start.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/**
 * A signal from a terminal reaches both the parent and the child. The child waits this long for its own signal before
 * it acts on one that the parent forwarded.
 */
const SIGNAL_DELAY_MS = 100;

interface ChildExit {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  /** The state with which the child asked to be restarted, if it did. */
  readonly next: RestartState | undefined;
}

/**
 * Runs the same command line in a child process, and again whenever a child asks for a restart. The parent then ends
 * with the last child's exit code or signal.
 *
 * @param wrapper A program, with its arguments, that starts the child.
 */
export async function runInChild(
  host: Host,
  origin: LaunchEnvironment,
  first: RestartState,
  wrapper: readonly string[] = [],
): Promise<never> {
  host.listen("SIGHUP");
  for (let start = first; ; ) {
    const { code, signal, next } = await host.hold(startChild(host, origin, start, wrapper), ["thrud"]);
    if (host.aborted) throw host.signal.reason;
    const wasInterrupted = SIGNALS.some((name) => name === signal);
    if (signal && (wasInterrupted || !next)) endBySignal(signal);
    if (!next) throw halt(code ?? 1);
    if (next.watch === "crashed")
      host.stderr.write(`error: the run ended its process with ${signal ?? `exit code ${code}`}\n`);
    start = next;
  }
}

function startChild(
  host: Host,
  { cwd, env }: LaunchEnvironment,
  start: RestartState,
  wrapper: readonly string[],
): Promise<ChildExit> {
  const [execPath, ...execArgv] = [...wrapper, process.execPath, ...process.execArgv];
  const options = { execPath, execArgv, cwd, env: { ...env, [START_VARIABLE]: JSON.stringify(start) } };
  const child = childProcess().fork(process.argv[1] as string, host.argv, options);
  const forward = () => {
    const signal = SIGNALS.find((name) => exitCodeOfSignal(name) === host.signal.reason.exitCode) ?? "SIGTERM";
    child.send(signal, () => {});
  };
  // After a second signal, the child gets a second to kill its own children. SIGKILL then ends a child that is stuck in
  // a loop and has handled neither signal.
  const killChild = () => {
    child.kill("SIGTERM");
    for (let round = 0; round < 100 && isRunning(child.pid); round++) sleepSync(10);
    child.kill("SIGKILL");
  };
  let next: RestartState | undefined;
  process.on("exit", killChild);
  host.signal.addEventListener("abort", forward);
  child.on("message", (message: { thrud?: { next?: RestartState } } | null) => {
    if (message?.thrud) next = message.thrud.next;
  });
  return new Promise<ChildExit>((resolve, reject) => {
    child.on("close", (code, signal) => resolve({ code, signal, next })).on("error", reject);
  }).finally(() => {
    host.signal.removeEventListener("abort", forward);
    process.off("exit", killChild);
  });
}

/**
 * Only Linux reveals that a child has exited before it is reaped. On other systems such a child seems to be running.
 */
function isRunning(pid: number | undefined): boolean {
  return pid !== undefined && !readProcessInfo(pid)?.ended;
}

/** In the child process: handles the signals that the parent forwards, and ends when the parent does. */
export function followParent(host: Host): void {
  const raise = (signal: NodeJS.Signals) => process.emit(signal, signal) || process.kill(process.pid, signal);
  process.on("disconnect", () => raise("SIGTERM"));
  process.on("message", (message) => {
    const signal = SIGNALS.find((name) => name === message);
    if (signal) setTimeout(() => host.aborted || raise(signal), SIGNAL_DELAY_MS).unref();
  });
  process.channel?.unref();
}

/** Tells the parent how to restart this process after it ends, for whatever reason. `undefined` means no restart. */
export function setRestartState(next: RestartState | undefined): Promise<void> {
  return new Promise((resolve) => process.send?.({ thrud: { next } }, undefined, {}, () => resolve()));
}

/** Asks the parent for a restart and exits, even if tasks have left handles open. */
export async function exitAndRestart(next: RestartState): Promise<never> {
  await setRestartState(next);
  for (const stream of [process.stdout, process.stderr]) await new Promise((done) => stream.write("", done));
  return process.exit(0);
}

// A module cannot be unloaded. So to load a task file again, the runner starts itself anew, and waits for that process.

import type { Host } from "../../core/dispatch/host/host.js";
import { halt } from "../../core/errors/halt.js";
import { childProcess, exitCodeOfSignal } from "../../support/system/node.js";
import { readProcessInfo } from "../../support/system/proc.js";
import { endBySignal } from "../../support/system/signals.js";
import { sleepSync } from "../../support/system/time.js";
import { type LaunchEnvironment, type RestartState, START_VARIABLE } from "./start.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** A terminal's signal reaches both processes. One that has not come by then was for the first alone. */
const SIGNAL_DELAY_MS = 100;

interface ChildExit {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  /** What it has asked to be followed by. */
  readonly next: RestartState | undefined;
}

/** Runs the same line in another process, and in as many more as those ask for. It ends as the last one does. */
export async function runAgain(host: Host, origin: LaunchEnvironment, first: RestartState): Promise<never> {
  host.listen("SIGHUP");
  for (let start = first; ; ) {
    const { code, signal, next } = await host.hold(runOnce(host, origin, start), ["thrud"]);
    if (host.aborted) throw host.signal.reason;
    const wasTold = SIGNALS.some((one) => one === signal);
    if (signal && (wasTold || !next)) endBySignal(signal);
    if (!next) throw halt(code ?? 1);
    if (next.watch === "crashed")
      host.stderr.write(`error: the run ended its process with ${signal ?? `exit code ${code}`}\n`);
    start = next;
  }
}

function runOnce(host: Host, { cwd, env }: LaunchEnvironment, start: RestartState): Promise<ChildExit> {
  const options = { cwd, env: { ...env, [START_VARIABLE]: JSON.stringify(start) } };
  const child = childProcess().fork(process.argv[1] as string, host.argv, options);
  const forward = () => {
    const signal = SIGNALS.find((one) => exitCodeOfSignal(one) === host.signal.reason.exitCode) ?? "SIGTERM";
    child.send(signal, () => {});
  };
  // After a second signal it has a moment to kill its children. One that is busy for ever has heard neither.
  const finishOff = () => {
    child.kill("SIGTERM");
    for (let round = 0; round < 100 && isRunning(child.pid); round++) sleepSync(10);
    child.kill("SIGKILL");
  };
  let next: RestartState | undefined;
  process.on("exit", finishOff);
  host.signal.addEventListener("abort", forward);
  child.on("message", (message: { thrud?: { next?: RestartState } } | null) => {
    if (message?.thrud) next = message.thrud.next;
  });
  return new Promise<ChildExit>((resolve, reject) => {
    child.on("close", (code, signal) => resolve({ code, signal, next })).on("error", reject);
  }).finally(() => {
    host.signal.removeEventListener("abort", forward);
    process.off("exit", finishOff);
  });
}

/** Only Linux tells of a child that has ended and has not been waited for. Elsewhere it seems to run. */
function isRunning(pid: number | undefined): boolean {
  return pid !== undefined && !readProcessInfo(pid)?.ended;
}

/** In such a process: takes the signals that the first one gets, and ends with it. */
export function followFirst(host: Host): void {
  const raise = (signal: NodeJS.Signals) => process.emit(signal, signal) || process.kill(process.pid, signal);
  process.on("disconnect", () => raise("SIGTERM"));
  process.on("message", (message) => {
    const signal = SIGNALS.find((one) => one === message);
    if (signal) setTimeout(() => host.aborted || raise(signal), SIGNAL_DELAY_MS).unref();
  });
  process.channel?.unref();
}

/** Says what is to follow this process, however it ends. */
export function followBy(next: RestartState | undefined): Promise<void> {
  return new Promise((resolve) => process.send?.({ thrud: { next } }, undefined, {}, () => resolve()));
}

/** Ends this process, whatever its tasks have left open, to be followed by another. */
export async function giveWayTo(next: RestartState): Promise<never> {
  await followBy(next);
  for (const stream of [process.stdout, process.stderr]) await new Promise((done) => stream.write("", done));
  return process.exit(0);
}

import type { ChildProcess } from "node:child_process";
import type { Host } from "../../core/dispatch/host/host.js";
import { sleep, sleepSync } from "../../support/system/time.js";
import { CtrlCDetector } from "./ctrl-c.js";
import { Descendants, type RootProcess } from "./processes.js";

const POLL_MS = 20;
const KILL_AFTER_MS = 2000;

export type ExitStatus = [code: number | null, signal: NodeJS.Signals | null];

/** The caller's settings that decide when a shell line is stopped. */
export interface LineOwner {
  /** Aborting this signal stops the lines that were started with it, and their descendants. They throw its reason. */
  readonly signal?: AbortSignal | undefined;
  /** Whether the line belongs to a service, which reads no stdin and whose background jobs are stopped with it. */
  readonly service?: boolean | undefined;
}

interface RunningLine extends RootProcess {
  readonly signal: AbortSignal | undefined;
  readonly exited: Promise<unknown>;
  stopping?: Promise<void>;
}

/**
 * Tracks the running shell lines, so that they can be stopped along with their descendants. The lines stay in the
 * runner's process group, since in a group of their own they could not use the terminal.
 */
export class Children {
  /**
   * The environment variable that marks a line's processes. Its name is unique to this runner, so that a nested runner
   * does not overwrite the marker.
   */
  private readonly markerName = `THRUD_RUN_${process.pid}_${Math.random().toString(36).slice(2, 8)}`;
  private count = 0;
  private readonly lines = new Set<RunningLine>();
  private readonly watchedSignals = new WeakSet<AbortSignal>();
  private readonly stops = new Map<Descendants, Promise<void>>();
  private ctrlC: CtrlCDetector | undefined;

  constructor(private readonly host: Host) {}

  /**
   * Runs one line and resolves to its exit status.
   *
   * @param start Starts the line's process, with `marker` added to its environment.
   */
  async run(
    owner: LineOwner,
    start: (marker: Record<string, string>) => [ChildProcess, Promise<ExitStatus>],
  ): Promise<ExitStatus> {
    const { markerName, host } = this;
    const number = `${++this.count}`;
    this.stopOnAbort(host.signal, () => true);
    const { signal } = owner;
    if (signal) this.stopOnAbort(signal, (line) => line.signal === signal);

    const [child, ended] = start({ [markerName]: number });
    const exited = new Promise((resolve) => child.on("exit", resolve).on("error", resolve));
    const line: RunningLine = { pid: child.pid, marker: `${markerName}=${number}`, signal, exited };
    if (host.ownsProcess) this.ctrlC ??= new CtrlCDetector();
    child.on("exit", () => {
      line.pid = undefined;
    });
    this.lines.add(line);
    this.updateExitListener();
    try {
      const status = await ended;
      // After Ctrl-C, the child's exit event can arrive before the runner's own SIGINT. Wait for the signal.
      if (status[1] === "SIGINT" || status[0] === 130) await sleep(POLL_MS);
      await line.stopping;
      return status;
    } finally {
      if (!owner.service || child.pid === undefined) this.lines.delete(line);
      this.updateExitListener();
    }
  }

  /** Resolves once every process that is being stopped has exited. */
  async stopped(): Promise<void> {
    while (this.stops.size) await Promise.all(this.stops.values());
  }

  private stopOnAbort(signal: AbortSignal, appliesTo: (line: RunningLine) => boolean): void {
    if (this.watchedSignals.has(signal)) return;
    this.watchedSignals.add(signal);
    signal.addEventListener("abort", () => {
      const lines = [...this.lines].filter((line) => !line.stopping && appliesTo(line));
      if (lines.length) this.stop(lines);
    });
  }

  private stop(lines: readonly RunningLine[]): void {
    const descendants = new Descendants(lines);
    const stopping = this.waitOrTerminate(lines, descendants).then(() => {
      this.stops.delete(descendants);
      for (const line of lines) this.lines.delete(line);
      this.updateExitListener();
    });
    this.stops.set(descendants, stopping);
    for (const line of lines) line.stopping = stopping;
    this.host.hold(stopping, ["sh"]);
  }

  private async waitOrTerminate(lines: readonly RunningLine[], descendants: Descendants): Promise<void> {
    descendants.refresh();
    // Ctrl-C on a terminal has already reached the children, so let them take as long as they need to handle it.
    if (this.host.aborted && (await this.ctrlC?.wasPressed(this.host.signal.reason))) {
      await Promise.all(lines.map(({ exited }) => exited));
      while (descendants.interrupted) await sleep(POLL_MS * 5);
    }
    for (const pause of terminate(descendants)) await sleep(pause);
  }

  private updateExitListener(): void {
    process.off("exit", this.atExit);
    if (this.lines.size) process.on("exit", this.atExit);
  }

  /** Stops the lines synchronously, for `process.exit`, an uncaught error or a second signal. */
  private readonly atExit = (): void => {
    const running = [...this.lines].filter((line) => !line.stopping);
    for (const descendants of this.stops.keys()) descendants.signal("SIGKILL");
    if (!running.length) return;
    const descendants = new Descendants(running);
    // Exit events no longer arrive here, and Windows has no process table to poll, so waiting would only time out.
    if (this.host.aborted || process.platform === "win32") descendants.signal("SIGKILL");
    else for (const pause of terminate(descendants)) sleepSync(pause);
  };
}

/** Sends SIGTERM, then SIGKILL to the processes that remain. Yields the milliseconds that the caller should sleep. */
function* terminate(descendants: Descendants): Generator<number> {
  descendants.signal("SIGTERM");
  for (const deadline = Date.now() + KILL_AFTER_MS; descendants.alive && Date.now() < deadline; ) yield POLL_MS;
  for (const deadline = Date.now() + KILL_AFTER_MS; descendants.alive && Date.now() < deadline; ) {
    // Repeat the signal, since a process may have started a child after the last scan.
    descendants.signal("SIGKILL");
    yield POLL_MS;
  }
}

import type { ChildProcess } from "node:child_process";
import type { Host } from "../../core/dispatch/host/host.js";
import { sleep, sleepSync } from "../../support/system/time.js";
import { CtrlCDetector } from "./ctrl-c.js";
import { Descendants, type Root } from "./processes.js";

const POLL_MS = 20;
const KILL_AFTER_MS = 2000;

export type End = [code: number | null, signal: NodeJS.Signals | null];

/** Whose a line is, as far as stopping it goes. */
export interface LineOwner {
  /** Stops the running lines that were started with it, and their descendants. They then throw its reason. */
  readonly signal?: AbortSignal | undefined;
  /** A service reads no stdin, and what its lines put in the background is stopped with it. */
  readonly service?: boolean | undefined;
}

interface RunningLine extends Root {
  readonly signal: AbortSignal | undefined;
  readonly exited: Promise<unknown>;
  stopping?: Promise<void>;
}

/**
 * The lines that are running, so that they can be stopped with all that they started. They stay in the runner's process
 * group, since a group of their own would take the terminal from them.
 */
export class Children {
  /** Each runner has a variable of its own, so that one which a line starts leaves the line's mark in place. */
  private readonly variable = `THRUD_RUN_${process.pid}_${Math.random().toString(36).slice(2, 8)}`;
  private count = 0;
  private readonly lines = new Set<RunningLine>();
  private readonly heeded = new WeakSet<AbortSignal>();
  private readonly stops = new Map<Descendants, Promise<void>>();
  private ctrlC: CtrlCDetector | undefined;

  constructor(private readonly host: Host) {}

  /** @param start Starts the line's process, with these variables added. */
  async run(owner: LineOwner, start: (mark: Record<string, string>) => [ChildProcess, Promise<End>]): Promise<End> {
    const { variable, host } = this;
    const number = `${++this.count}`;
    this.heed(host.signal, () => true);
    const { signal } = owner;
    if (signal) this.heed(signal, (line) => line.signal === signal);

    const [child, ended] = start({ [variable]: number });
    const exited = new Promise((resolve) => child.on("exit", resolve).on("error", resolve));
    const line: RunningLine = { pid: child.pid, mark: `${variable}=${number}`, signal, exited };
    if (host.ownsProcess) this.ctrlC ??= new CtrlCDetector();
    child.on("exit", () => {
      line.pid = undefined;
    });
    this.lines.add(line);
    this.guardExit();
    try {
      const end = await ended;
      // A child that a terminal's Ctrl-C ended may be heard of before the signal itself.
      if (end[1] === "SIGINT" || end[0] === 130) await sleep(POLL_MS);
      await line.stopping;
      return end;
    } finally {
      if (!owner.service || child.pid === undefined) this.lines.delete(line);
      this.guardExit();
    }
  }

  /** Resolves once all that has been told to stop is gone. */
  async stopped(): Promise<void> {
    while (this.stops.size) await Promise.all(this.stops.values());
  }

  private heed(signal: AbortSignal, concerns: (line: RunningLine) => boolean): void {
    if (this.heeded.has(signal)) return;
    this.heeded.add(signal);
    signal.addEventListener("abort", () => {
      const lines = [...this.lines].filter((line) => !line.stopping && concerns(line));
      if (lines.length) this.stop(lines);
    });
  }

  private stop(lines: readonly RunningLine[]): void {
    const descendants = new Descendants(lines);
    const stopping = this.end(lines, descendants).then(() => {
      this.stops.delete(descendants);
      for (const line of lines) this.lines.delete(line);
      this.guardExit();
    });
    this.stops.set(descendants, stopping);
    for (const line of lines) line.stopping = stopping;
    this.host.hold(stopping, ["sh"]);
  }

  private async end(lines: readonly RunningLine[], descendants: Descendants): Promise<void> {
    descendants.survey();
    // A terminal's Ctrl-C has reached them already. It is theirs to handle, however long that takes.
    if (this.host.aborted && (await this.ctrlC?.wasPressed(this.host.signal.reason))) {
      await Promise.all(lines.map(({ exited }) => exited));
      while (descendants.interrupted) await sleep(POLL_MS * 5);
    }
    for (const pause of ending(descendants)) await sleep(pause);
  }

  private guardExit(): void {
    process.off("exit", this.atExit);
    if (this.lines.size) process.on("exit", this.atExit);
  }

  /** For `process.exit`, an uncaught error, and a second signal, which leave no time to await anything. */
  private readonly atExit = (): void => {
    const running = [...this.lines].filter((line) => !line.stopping);
    for (const descendants of this.stops.keys()) descendants.signal("SIGKILL");
    if (!running.length) return;
    const descendants = new Descendants(running);
    // Nothing reports a process's end any more, so without a table of processes it would seem to go on.
    if (this.host.aborted || process.platform === "win32") descendants.signal("SIGKILL");
    else for (const pause of ending(descendants)) sleepSync(pause);
  };
}

/** Asks processes to end, and then makes them. It yields the milliseconds to pause for. */
function* ending(descendants: Descendants): Generator<number> {
  descendants.signal("SIGTERM");
  for (const deadline = Date.now() + KILL_AFTER_MS; descendants.alive && Date.now() < deadline; ) yield POLL_MS;
  for (const deadline = Date.now() + KILL_AFTER_MS; descendants.alive && Date.now() < deadline; ) {
    // One of them may have started another since the last look.
    descendants.signal("SIGKILL");
    yield POLL_MS;
  }
}

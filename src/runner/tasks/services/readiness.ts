import { CommandError } from "../../../core/errors/index.js";
import { sleep } from "../../../support/system/time.js";
import type { ServiceSettings } from "../api/types.js";

const DEFAULT_TIMEOUT = 60_000;
const LONGEST_PAUSE = 200;
const PROBE_TIMEOUT = 1000;

/** Detects when a service is ready: its port is open, and it has printed the expected line. */
export class Readiness {
  private readonly printed: Promise<void> | undefined;
  private onPrinted: (() => void) | undefined;

  constructor(private readonly settings: ServiceSettings) {
    if (settings.line === undefined) return;
    this.printed = new Promise((resolve) => {
      this.onPrinted = resolve;
    });
  }

  /**
   * Reserves the service's port. Throws if the port is taken, since the program that listens there would be mistaken
   * for the service.
   *
   * @param claimed The ports of other services, which may not be open yet.
   */
  async claimPort(claimed: Set<number | undefined>): Promise<void> {
    const { port } = this.settings;
    if (port === undefined) return;
    if (!(await isOpen(port)) && !claimed.has(port)) return void claimed.add(port);
    throw new CommandError(`its port ${port} is taken\n  Stop the program that listens there, or give it another.`);
  }

  readonly onOutput = (printed: Buffer): void => {
    const { line } = this.settings;
    if (!this.onPrinted || line === undefined) return;
    const lines = process
      .getBuiltinModule("node:util")
      .stripVTControlCharacters(printed.toString())
      .split(/\r?\n/)
      .slice(0, -1);
    if (
      !lines.some((printedLine) =>
        typeof line === "string" ? printedLine.includes(line) : printedLine.search(line) >= 0,
      )
    )
      return;
    this.onPrinted();
    this.onPrinted = undefined;
  };

  /**
   * Resolves when the service is ready, and rejects at the timeout. Once `signal` aborts, the promise stays pending.
   */
  wait(signal: AbortSignal): Promise<void> {
    const { port, line, timeout = DEFAULT_TIMEOUT } = this.settings;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        const problem = this.onPrinted ? `it has printed no line with ${line}` : `nothing listens on port ${port}`;
        reject(new CommandError(`it is not ready after ${timeout / 1000} s: ${problem}`));
      }, timeout);
      signal.addEventListener("abort", () => clearTimeout(timer));
      const poll = async () => {
        await this.printed;
        for (
          let pause = 10;
          port !== undefined && !(await isOpen(port));
          pause = Math.min(pause * 1.5, LONGEST_PAUSE)
        ) {
          await sleep(pause);
          if (signal.aborted) return;
        }
        clearTimeout(timer);
        resolve();
      };
      poll().catch(reject);
    });
  }
}

/** Whether a local port accepts connections. A server on `localhost` may listen on IPv4 or on IPv6. */
async function isOpen(port: number): Promise<boolean> {
  const probe = (host: string) =>
    new Promise<boolean>((resolve) => {
      const socket = process.getBuiltinModule("node:net").connect({ host, port, timeout: PROBE_TIMEOUT });
      const end = (open: boolean) => {
        socket.destroy();
        resolve(open);
      };
      // The system may assign the probed port to the probe itself, which then connects to itself.
      socket.on("connect", () => end(socket.localPort !== port));
      socket.on("error", () => end(false)).on("timeout", () => end(false));
    });
  return (await Promise.all(["127.0.0.1", "::1"].map(probe))).includes(true);
}

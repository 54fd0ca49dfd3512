import type { ChildProcess, StdioOptions } from "node:child_process";
import type { Socket } from "node:net";
import type { Host } from "../dispatch/host.js";
import type { Output } from "../system/streams.js";
import type { End } from "./children.js";
import { WholeLines } from "./whole-lines.js";

/** Where a line's output goes in place of the run's streams. */
export interface Writers {
  readonly stdout: Output;
  readonly stderr: Output;
}

/** What one line reads, and where what it prints goes. */
export class Wiring {
  readonly stdio: StdioOptions;
  private readonly captured: [Buffer[], Buffer[]] = [[], []];

  constructor(
    private readonly host: Host,
    private readonly writers: Writers | undefined,
    private readonly capture: boolean,
    reads: boolean,
  ) {
    const out = host.ownsProcess && !writers && !capture ? "inherit" : "pipe";
    this.stdio = [reads ? "inherit" : "ignore", out, out];
  }

  /** The texts that were captured. */
  get texts(): { stdout: string; stderr: string } {
    const [stdout = "", stderr = ""] = this.captured.map((chunks) => Buffer.concat(chunks).toString());
    return { stdout, stderr };
  }

  /** Passes a child's output on, and resolves when its line has ended. */
  async follow(child: ChildProcess): Promise<End> {
    const { host, writers, capture } = this;
    const targets = [writers?.stdout ?? host.stdoutStream, writers?.stderr ?? host.stderr];
    for (const [index, target] of targets.entries()) {
      const pipe = child.stdio[index + 1] as Socket | null;
      const lines = pipe && !capture ? new WholeLines(target, writers !== undefined) : undefined;
      pipe
        ?.on("data", (chunk) => (lines ? lines.write(chunk) : this.captured[index]?.push(chunk)))
        .on("end", () => lines?.flush());
    }
    return new Promise((resolve, reject) => child.on("close", (...end) => resolve(end)).on("error", reject));
  }
}

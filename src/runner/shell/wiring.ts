import type { ChildProcess, IOType } from "node:child_process";
import type { Socket } from "node:net";
import type { Host } from "../../core/dispatch/host/host.js";
import { childProcess, fs } from "../../support/system/node.js";
import type { Output } from "../../support/system/streams.js";
import type { End } from "./children.js";
import type { Fifo, Fifos } from "./fifos.js";
import { WholeLines } from "./whole-lines.js";

/** A pipe that is still open so long after a line has ended is held by a job in the background. */
const LINGER_MS = 50;

/** Where a line's output goes in place of the run's streams. */
export interface Writers {
  readonly stdout: Output;
  readonly stderr: Output;
}

/** What is wanted of a line's streams. */
interface StreamNeeds {
  readonly writers: Writers | undefined;
  readonly capture: boolean;
  readonly reads: boolean;
  /** Whether stderr goes with stdout, which keeps their order. */
  readonly joined: boolean;
  /** Whether what its background jobs print later still goes to the writers. */
  readonly keepsJobs: boolean;
}

/** What one line reads, and where what it prints goes. */
export class Wiring {
  readonly stdio: (IOType | number)[];
  private readonly fifos: (Fifo | undefined)[] = [];
  private readonly captured: [Buffer[], Buffer[]] = [[], []];

  constructor(
    private readonly host: Host,
    private readonly needs: StreamNeeds,
    source: Fifos,
  ) {
    const piped = !host.ownsProcess || needs.writers !== undefined || needs.capture;
    if (piped) this.fifos = source.take(needs.joined ? 1 : 2);
    const outs = [this.fifos[0], this.fifos.at(-1)].map((fifo) => fifo?.writer ?? (piped ? "pipe" : "inherit"));
    // Many servers end when their stdin does, so a service's stays open.
    this.stdio = [needs.reads ? "inherit" : needs.keepsJobs ? "pipe" : "ignore", ...outs];
  }

  /** Whether it takes a shell to send stderr with stdout. */
  get needsJoining(): boolean {
    return this.needs.joined && this.stdio[2] === "pipe";
  }

  /** The texts that were captured. */
  get texts(): { stdout: string; stderr: string } {
    const [stdout = "", stderr = ""] = this.captured.map((chunks) => Buffer.concat(chunks).toString());
    return { stdout, stderr };
  }

  /** Starts a child on these streams, passes its output on, and resolves when its line has ended. */
  connect(start: () => ChildProcess): [ChildProcess, Promise<End>] {
    try {
      const child = start();
      return [child, this.follow(child)];
    } catch (error) {
      for (const fifo of this.fifos) fifo?.reader.destroy();
      throw error;
    } finally {
      for (const fifo of this.fifos) if (fifo) fs.closeSync(fifo.writer);
    }
  }

  private async follow(child: ChildProcess): Promise<End> {
    const exited = new Promise<End>((resolve, reject) =>
      child.on("exit", (...end) => resolve(end)).on("error", reject),
    );
    const pipes = [child.stdout, child.stderr].flatMap((own, index) => {
      const pipe = this.fifos[index]?.reader ?? (own as Socket | null);
      return pipe ? this.read(pipe, index === 0 ? 1 : 2) : [];
    });
    const end = await exited;
    const closed = Promise.all(pipes.map(({ closed }) => closed));
    // Like `$(...)`, capturing waits for all who write.
    if (this.needs.capture) await closed;
    else if (pipes.length && !(await comesSoon(closed))) for (const { leave } of pipes) leave();
    return end;
  }

  private read(pipe: Socket, fd: 1 | 2) {
    const { host, needs } = this;
    const own = fd === 1 ? host.stdoutStream : host.stderr;
    let lines = new WholeLines(needs.writers?.[fd === 1 ? "stdout" : "stderr"] ?? own, needs.writers !== undefined);
    pipe.on("data", (chunk) => (needs.capture ? this.captured[fd - 1]?.push(chunk) : lines.write(chunk)));
    const closed = new Promise<void>((resolve) => {
      const close = () => resolve(lines.flush());
      pipe.on("end", close).on("error", close);
    });
    const leave = () => {
      if (pipe.destroyed) return;
      pipe.unref();
      if (needs.keepsJobs) return;
      lines.flush();
      lines = new WholeLines(own);
      if (host.ownsProcess && process.platform !== "win32") handOver(pipe, fd);
    };
    return { closed, leave };
  }
}

/** A job that outlives the runner would die of a pipe that nobody reads. `cat` reads it for as long as the job lives. */
function handOver(pipe: Socket, fd: number): void {
  const cat = childProcess().spawn("cat", { stdio: [pipe, fd, "ignore"], detached: true, cwd: "/" });
  cat.on("error", () => pipe.resume()).unref();
  if (cat.pid) pipe.destroy();
}

function comesSoon(event: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    // However late the timer is, pipes are read once more before an immediate.
    const timer = setTimeout(() => setImmediate(resolve, false), LINGER_MS);
    event.then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}

import type { ChildProcess, IOType } from "node:child_process";
import type { Socket } from "node:net";
import type { Host } from "../../core/dispatch/host/host.js";
import { childProcess, fs } from "../../support/system/node.js";
import type { Output } from "../../support/system/streams.js";
import type { ExitStatus } from "./children.js";
import type { Fifo, Fifos } from "./fifos.js";
import { WholeLines } from "./whole-lines.js";

/** If a pipe is still open this long after its line has exited, a background job must be holding it. */
const LINGER_MS = 50;

/** The streams that receive a line's output instead of the run's own. */
export interface Writers {
  readonly stdout: Output;
  readonly stderr: Output;
}

/** How to connect a line's streams. */
interface StreamOptions {
  readonly writers: Writers | undefined;
  readonly capture: boolean;
  readonly reads: boolean;
  /** Whether stderr shares stdout's pipe, which keeps their output in order. */
  readonly joined: boolean;
  /** Whether the line belongs to a service, whose background jobs keep printing to `writers` after the line exits. */
  readonly isService: boolean;
}

/** Connects the stdin, stdout and stderr of one shell line. */
export class Wiring {
  readonly stdio: (IOType | number)[];
  private readonly fifos: (Fifo | undefined)[] = [];
  private readonly captured: [Buffer[], Buffer[]] = [[], []];

  constructor(
    private readonly host: Host,
    private readonly options: StreamOptions,
    source: Fifos,
  ) {
    const piped = !host.ownsProcess || options.writers !== undefined || options.capture;
    if (piped) this.fifos = source.take(options.joined ? 1 : 2);
    const outs = [this.fifos[0], this.fifos.at(-1)].map((fifo) => fifo?.writer ?? (piped ? "pipe" : "inherit"));
    // Many servers exit when their stdin closes, so a service gets a pipe that stays open.
    this.stdio = [options.reads ? "inherit" : options.isService ? "pipe" : "ignore", ...outs];
  }

  /** Whether a shell has to redirect stderr to stdout, because there is no FIFO for the two to share. */
  get needsJoining(): boolean {
    return this.options.joined && this.stdio[2] === "pipe";
  }

  /** The captured output. */
  get texts(): { stdout: string; stderr: string } {
    const [stdout = "", stderr = ""] = this.captured.map((chunks) => Buffer.concat(chunks).toString());
    return { stdout, stderr };
  }

  /** Starts a child and forwards its output. Returns the child, and a promise for the end of the line. */
  connect(start: () => ChildProcess): [ChildProcess, Promise<ExitStatus>] {
    try {
      const child = start();
      return [child, this.forwardUntilExit(child)];
    } catch (error) {
      for (const fifo of this.fifos) fifo?.reader.destroy();
      throw error;
    } finally {
      for (const fifo of this.fifos) if (fifo) fs.closeSync(fifo.writer);
    }
  }

  private async forwardUntilExit(child: ChildProcess): Promise<ExitStatus> {
    const exited = new Promise<ExitStatus>((resolve, reject) =>
      child.on("exit", (...status) => resolve(status)).on("error", reject),
    );
    const pipes = [child.stdout, child.stderr].flatMap((childStream, index) => {
      const pipe = this.fifos[index]?.reader ?? (childStream as Socket | null);
      return pipe ? this.read(pipe, index === 0 ? 1 : 2) : [];
    });
    const status = await exited;
    const closed = Promise.all(pipes.map(({ closed }) => closed));
    // Like `$(...)`, capturing waits until every process has closed the pipes, background jobs included.
    if (this.options.capture) await closed;
    else if (pipes.length && !(await resolvesSoon(closed))) for (const { detach } of pipes) detach();
    return status;
  }

  private read(pipe: Socket, fd: 1 | 2) {
    const { host, options } = this;
    const hostStream = fd === 1 ? host.stdoutStream : host.stderr;
    let lines = new WholeLines(
      options.writers?.[fd === 1 ? "stdout" : "stderr"] ?? hostStream,
      options.writers !== undefined,
    );
    pipe.on("data", (chunk) => (options.capture ? this.captured[fd - 1]?.push(chunk) : lines.write(chunk)));
    const closed = new Promise<void>((resolve) => {
      const close = () => resolve(lines.flush());
      pipe.on("end", close).on("error", close);
    });
    const detach = () => {
      if (pipe.destroyed) return;
      pipe.unref();
      if (options.isService) return;
      lines.flush();
      lines = new WholeLines(hostStream);
      if (host.ownsProcess && process.platform !== "win32") forwardWithCat(pipe, fd);
    };
    return { closed, detach };
  }
}

/**
 * Has a detached `cat` read a pipe from now on. Otherwise a background job that outlives the runner would get SIGPIPE.
 */
function forwardWithCat(pipe: Socket, fd: number): void {
  const cat = childProcess().spawn("cat", { stdio: [pipe, fd, "ignore"], detached: true, cwd: "/" });
  cat.on("error", () => pipe.resume()).unref();
  if (cat.pid) pipe.destroy();
}

function resolvesSoon(event: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    // Node polls the pipes once more before an immediate, so a late timer cannot miss output that is waiting.
    const timer = setTimeout(() => setImmediate(resolve, false), LINGER_MS);
    event.then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}

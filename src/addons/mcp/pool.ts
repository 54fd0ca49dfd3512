import type { Readable } from "node:stream";
import { errorDataOf, INTERRUPTED, type JsonResult } from "../../core/dispatch/json/data.js";
import type { Env } from "../../support/system/env.js";
import { childProcess, exitCodeOfSignal } from "../../support/system/node.js";
import { type Message, signalWorker, WORKER, type WorkerJob } from "./jobs.js";

/** Each is a whole process. Further calls wait their turn. */
const MOST_AT_ONCE = 16;
/** How long a cancelled worker has for its `@after` hooks. */
const CLEAN_UP_MS = 10_000;
/** How long to read on after a worker's end. Something that it left running may keep its pipes open. */
const DRAIN_MS = 200;
/** How many characters are kept of each end of a stream. */
const KEPT = 128 * 1024;

export interface JobResult {
  readonly outcome: JsonResult;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs each job in a process of its own, so that all that it prints is its own, and none of it the protocol's. */
export class WorkerPool {
  private readonly running = new Set<Promise<JobResult>>();
  private readonly cwd = process.cwd();

  constructor(private readonly env: Env) {}

  async run(job: WorkerJob, signal: AbortSignal): Promise<JobResult> {
    while (this.running.size >= MOST_AT_ONCE) await Promise.race(this.running);
    if (signal.aborted) return { outcome: { error: INTERRUPTED }, stdout: "", stderr: "" };
    const done: Promise<JobResult> = this.start(job, signal).finally(() => this.running.delete(done));
    this.running.add(done);
    return done;
  }

  async idle(): Promise<void> {
    while (this.running.size) await Promise.allSettled(this.running);
  }

  private async start(job: WorkerJob, signal: AbortSignal): Promise<JobResult> {
    // A debugger's port is the server's.
    const flags = process.execArgv.filter((flag) => !flag.startsWith("--inspect"));
    const child = childProcess().spawn(process.execPath, [...flags, ...process.argv.slice(1)], {
      cwd: this.cwd,
      env: { ...this.env, [WORKER]: "1" },
      stdio: ["ignore", "pipe", "pipe", "ipc"],
      detached: process.platform !== "win32",
    });
    const [stdout, stderr] = [collect(child.stdout), collect(child.stderr)];
    let outcome: JsonResult | undefined;
    child.on("message", (message: Message | null) => {
      if (message?.thrud === "ready") child.send({ thrud: job } satisfies Message, () => {});
      else if (message?.thrud) outcome = message.thrud as JsonResult;
    });

    let timer: NodeJS.Timeout | undefined;
    const stop = () => {
      const { pid } = child;
      if (pid === undefined) return;
      signalWorker(pid, "SIGTERM");
      timer = setTimeout(signalWorker, CLEAN_UP_MS, pid, "SIGKILL");
    };
    signal.addEventListener("abort", stop);
    const ending = await new Promise<{ exitCode: number; error?: unknown }>((resolve) => {
      child.on("error", (error) => resolve({ exitCode: 1, error }));
      child.on("exit", (code, killer) => {
        const end = () => resolve({ exitCode: killer ? exitCodeOfSignal(killer) : (code ?? 1) });
        // A busy server may find the time up before it has read what was waiting.
        const drained = setTimeout(() => setImmediate(end), DRAIN_MS);
        child.on("close", () => {
          clearTimeout(drained);
          end();
        });
      });
    });
    signal.removeEventListener("abort", stop);
    clearTimeout(timer);

    // What a body leaves running may still fail, after it has returned.
    if (ending.exitCode && !(outcome && "error" in outcome)) outcome = { error: errorDataOf(ending, []) };
    return { outcome: outcome ?? { value: null }, stdout: stdout(), stderr: stderr() };
  }
}

/** Gives the function that ends the reading and gives the text. Of a long one it keeps the start and the end. */
function collect(stream: Readable | null | undefined): () => string {
  let [head, tail, length] = ["", "", 0];
  const take = (text: string) => {
    const room = Math.max(KEPT - head.length, 0);
    head += text.slice(0, room);
    tail = (tail + text.slice(room)).slice(-KEPT);
    length += text.length;
  };
  stream?.setEncoding("utf8").on("data", take);
  return () => {
    (stream?.off("data", take).resume() as { unref?(): void } | undefined)?.unref?.();
    const missing = length - head.length - tail.length;
    return missing ? `${head}\n[${missing} characters are left out here]\n${tail}` : head + tail;
  };
}

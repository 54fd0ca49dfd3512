import { errorDataOf, INTERRUPTED, type JsonResult } from "../../core/dispatch/json/data.js";
import type { Env } from "../../support/system/env.js";
import { childProcess, exitCodeOfSignal } from "../../support/system/node.js";
import { type Message, type ProgressUpdate, signalWorker, WORKER_VARIABLE, type WorkerJob } from "./jobs.js";
import { collect } from "./limits.js";

/** Each worker is a whole process, so further calls wait in a queue. */
const MAX_WORKERS = 16;
/** How long a cancelled worker has for its `@after` hooks. */
const CLEAN_UP_MS = 10_000;
/** How long to keep reading after a worker exits. A process that it left running may hold its pipes open. */
const DRAIN_MS = 200;

type ProgressListener = (update: ProgressUpdate) => void;

export interface JobResult {
  readonly result: JsonResult;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs each job in its own process, so that its output mixes neither with other jobs' nor with the protocol. */
export class WorkerPool {
  private readonly running = new Set<Promise<JobResult>>();
  private readonly cwd = process.cwd();

  constructor(private readonly env: Env) {}

  async run(job: WorkerJob, signal: AbortSignal, onProgress?: ProgressListener): Promise<JobResult> {
    while (this.running.size >= MAX_WORKERS) await Promise.race(this.running);
    if (signal.aborted) return { result: { error: INTERRUPTED }, stdout: "", stderr: "" };
    const done: Promise<JobResult> = this.start(job, signal, onProgress).finally(() => this.running.delete(done));
    this.running.add(done);
    return done;
  }

  async idle(): Promise<void> {
    while (this.running.size) await Promise.allSettled(this.running);
  }

  private async start(job: WorkerJob, signal: AbortSignal, onProgress?: ProgressListener): Promise<JobResult> {
    // The server already holds the debugger's port.
    const flags = process.execArgv.filter((flag) => !flag.startsWith("--inspect"));
    const child = childProcess().spawn(process.execPath, [...flags, ...process.argv.slice(1)], {
      cwd: this.cwd,
      env: { ...this.env, [WORKER_VARIABLE]: "1" },
      stdio: ["ignore", "pipe", "pipe", "ipc"],
      detached: process.platform !== "win32",
    });
    const [stdout, stderr] = [collect(child.stdout), collect(child.stderr)];
    let result: JsonResult | undefined;
    child.on("message", (message: Message | null) => {
      if (message?.thrud === "ready") child.send({ thrud: job } satisfies Message, () => {});
      else if (message?.thrudProgress) onProgress?.(message.thrudProgress);
      else if (message?.thrud) result = message.thrud as JsonResult;
    });

    let timer: NodeJS.Timeout | undefined;
    const stop = () => {
      const { pid } = child;
      if (pid === undefined) return;
      signalWorker(pid, "SIGTERM");
      timer = setTimeout(signalWorker, CLEAN_UP_MS, pid, "SIGKILL");
    };
    signal.addEventListener("abort", stop);
    const exit = await new Promise<{ exitCode: number; error?: unknown }>((resolve) => {
      child.on("error", (error) => resolve({ exitCode: 1, error }));
      child.on("exit", (code, exitSignal) => {
        const end = () => resolve({ exitCode: exitSignal ? exitCodeOfSignal(exitSignal) : (code ?? 1) });
        // On a busy server the timer can fire while output is still unread. Node polls the pipes before an immediate.
        const drained = setTimeout(() => setImmediate(end), DRAIN_MS);
        child.on("close", () => {
          clearTimeout(drained);
          end();
        });
      });
    });
    signal.removeEventListener("abort", stop);
    clearTimeout(timer);

    // Work that a command left running can still fail after the command has returned its result.
    if (exit.exitCode && !(result && "error" in result)) result = { error: errorDataOf(exit, []) };
    return { result: result ?? { value: null }, stdout: stdout(), stderr: stderr() };
  }
}

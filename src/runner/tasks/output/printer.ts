import type { Host } from "../../../core/dispatch/host/host.js";
import type { Output } from "../../../support/system/streams.js";
import { loadShell } from "../../shell/index.js";
import type { OutputStyle } from "../run/settings.js";

const { AsyncLocalStorage } = process.getBuiltinModule("node:async_hooks");
const { Writable } = process.getBuiltinModule("node:stream");

type StreamName = "stdout" | "stderr";
type TaskStream = InstanceType<typeof Writable>;

/** The output streams of one task. */
export interface TaskStreams extends Record<StreamName, TaskStream> {
  /** Receives thrud's own messages about the task, such as the echo of a shell line. */
  readonly echo: Output;
}

/** The settings for one task's output. */
export interface PrintSettings {
  readonly name: string;
  readonly style: OutputStyle;
  /** Called with each chunk of whole lines that the task prints. */
  readonly onOutput?: ((lines: Buffer, stream: StreamName) => void) | undefined;
}

/** Gives each task its own output streams. */
export class Printer {
  /** The streams of the task whose code is running, for as long as they are open. */
  private readonly current = new AsyncLocalStorage<{ streams: TaskStreams | undefined } | undefined>();
  private isRedirecting = false;
  /** For each running task in the "group" style, a function that prints its buffered output. */
  private readonly unfinished = new Set<() => void>();

  constructor(private readonly host: Host) {
    if (host.ownsProcess) process.on("exit", () => this.finishAll());
  }

  /** Where thrud's own messages go while the code of a task with its own streams is running. */
  get echo(): Output | undefined {
    return this.current.getStore()?.streams?.echo;
  }

  async withStreams<Result>({ name, style, onOutput }: PrintSettings, work: (streams: TaskStreams) => Promise<Result>) {
    const { WholeLines } = await loadShell();
    const { host, current } = this;
    const real = { stdout: new WholeLines(host.stdoutStream), stderr: new WholeLines(host.stderr) };
    const buffered: [StreamName, Buffer][] = [];
    const print = (to: StreamName, lines: Buffer) => current.run(undefined, () => real[to].write(lines));
    const finish = () => {
      this.unfinished.delete(finish);
      for (const [to, lines] of buffered.splice(0)) print(to, lines);
    };
    const createStream = (to: StreamName, listener?: PrintSettings["onOutput"]) => {
      const write = (lines: Buffer, _encoding: string, done: () => void) => {
        if (this.unfinished.has(finish)) buffered.push([to, lines]);
        else print(to, style === "prefix" ? withPrefix(`${name} | `, lines) : lines);
        listener?.(lines, to);
        done();
      };
      return new WholeLines(new Writable({ write }));
    };
    const streams = {
      stdout: createStream("stdout", onOutput),
      stderr: createStream("stderr", onOutput),
      echo: createStream("stderr"),
    };
    const open: { streams: TaskStreams | undefined } = { streams };
    if (style === "group") this.unfinished.add(finish);
    if (style !== "lines" || onOutput) this.redirect();
    try {
      return await (this.isRedirecting ? current.run(open, work, streams) : work(streams));
    } finally {
      open.streams = undefined;
      streams.stdout.flush();
      streams.stderr.flush();
      finish();
    }
  }

  private finishAll(): void {
    for (const finish of this.unfinished) finish();
  }

  /** Redirects `console.log` and writes to the process's streams to the streams of the task whose code is running. */
  private redirect(): void {
    if (this.isRedirecting || !this.host.ownsProcess) return;
    this.isRedirecting = true;
    for (const name of ["stdout", "stderr"] as const) {
      const stream = process[name];
      const { write } = stream;
      stream.write = (...args: unknown[]) => {
        const taskStream = this.current.getStore()?.streams?.[name];
        if (!taskStream) return Reflect.apply(write, stream, args);
        Reflect.apply(taskStream.write, taskStream, args);
        // The task's stream accepts everything at once. After `false`, the caller would wait for a "drain" that never
        // comes.
        return true;
      };
    }
  }
}

/** Puts a prefix before each line, without changing the bytes of the lines. */
function withPrefix(text: string, lines: Buffer): Buffer {
  const prefix = Buffer.from(text).toString("latin1");
  return Buffer.from(
    lines.toString("latin1").replace(/[^\n]*\n/g, (line) => prefix + line),
    "latin1",
  );
}

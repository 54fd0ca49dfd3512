import type { Host } from "../../../core/dispatch/host/host.js";
import type { Output } from "../../../support/system/streams.js";
import { loadShell } from "../../shell/index.js";
import type { OutputStyle } from "../run/settings.js";

const { AsyncLocalStorage } = process.getBuiltinModule("node:async_hooks");
const { Writable } = process.getBuiltinModule("node:stream");

type Name = "stdout" | "stderr";
type TaskStream = InstanceType<typeof Writable>;

/** Where one task prints. */
export interface Channels extends Record<Name, TaskStream> {
  /** Takes what thrud says of the task, such as the echo of a line. */
  readonly echo: Output;
}

/** How one task is to print. */
export interface Printing {
  readonly name: string;
  readonly style: OutputStyle;
  /** Is told each piece of whole lines that the task prints. */
  readonly onOutput?: ((text: string) => void) | undefined;
}

/** Gives each task streams of its own. */
export class Printer {
  /** The streams of the task whose code is running, for as long as they are open. */
  private readonly current = new AsyncLocalStorage<{ channels: Channels | undefined } | undefined>();
  private isDiverting = false;
  /** Prints what a group still holds. */
  private readonly unfinished = new Set<() => void>();

  constructor(private readonly host: Host) {
    if (host.ownsProcess) process.on("exit", () => this.finishAll());
  }

  async around<Result>({ name, style, onOutput }: Printing, work: (channels: Channels) => Promise<Result>) {
    const { WholeLines } = await loadShell();
    const { host, current } = this;
    const real = { stdout: new WholeLines(host.stdoutStream), stderr: new WholeLines(host.stderr) };
    const held: [Name, Buffer][] = [];
    const print = (to: Name, lines: Buffer) => current.run(undefined, () => real[to].write(lines));
    const finish = () => {
      this.unfinished.delete(finish);
      for (const [to, lines] of held.splice(0)) print(to, lines);
    };
    const channel = (to: Name, listener?: Printing["onOutput"]) => {
      const write = (lines: Buffer, _encoding: string, done: () => void) => {
        if (this.unfinished.has(finish)) held.push([to, lines]);
        else print(to, style === "prefix" ? behind(`${name} | `, lines) : lines);
        listener?.(lines.toString());
        done();
      };
      return new WholeLines(new Writable({ write }));
    };
    const channels = {
      stdout: channel("stdout", onOutput),
      stderr: channel("stderr", onOutput),
      echo: channel("stderr"),
    };
    const open: { channels: Channels | undefined } = { channels };
    if (style === "group") this.unfinished.add(finish);
    if (style !== "lines" || onOutput) this.divert();
    try {
      return await (this.isDiverting ? current.run(open, work, channels) : work(channels));
    } finally {
      open.channels = undefined;
      channels.stdout.flush();
      channels.stderr.flush();
      finish();
    }
  }

  private finishAll(): void {
    for (const finish of this.unfinished) finish();
  }

  /** From here on, what a task's code gives to `console.log` or the process's streams is that task's too. */
  private divert(): void {
    if (this.isDiverting || !this.host.ownsProcess) return;
    this.isDiverting = true;
    for (const name of ["stdout", "stderr"] as const) {
      const stream = process[name];
      const { write } = stream;
      stream.write = (...words: unknown[]) => {
        const own = this.current.getStore()?.channels?.[name];
        if (!own) return Reflect.apply(write, stream, words);
        Reflect.apply(own.write, own, words);
        // It takes all at once, and the process's stream would never say that it has drained.
        return true;
      };
    }
  }
}

/** Puts text before each line, and leaves the lines' bytes as they are. */
function behind(text: string, lines: Buffer): Buffer {
  const prefix = Buffer.from(text).toString("latin1");
  return Buffer.from(
    lines.toString("latin1").replace(/[^\n]*\n/g, (line) => prefix + line),
    "latin1",
  );
}

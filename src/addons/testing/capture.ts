import { Readable, Writable } from "node:stream";
import { Host } from "../../core/dispatch/host/host.js";
import { run } from "../../core/dispatch/run.js";
import type { CommandClass, Create } from "../../core/model/declared/settings.js";
import { withConsole } from "../../support/system/console.js";
import type { Env } from "../../support/system/env.js";

/** The settings of `capture`. */
export interface CaptureSettings {
  /** The whole environment. By default it is empty. */
  readonly env?: Env;
  /** The working folder. By default it is the process's. */
  readonly cwd?: string;
  /** The contents of stdin. Each prompt reads one line. */
  readonly stdin?: string | Uint8Array | AsyncIterable<string | Uint8Array>;
  /** The width that help is wrapped to. */
  readonly columns?: number;
  /** Replaces the root command's `create`, so that a test can construct commands with fake dependencies. */
  readonly create?: Create;
}

/** The result of `capture`. */
export interface Captured {
  /** The exit code that the program would have had. */
  readonly exitCode: number;
  /** What the program wrote to stdout, through the context or `console`. */
  readonly stdout: string;
  /** What the program wrote to stderr, including the message of an unhandled error. */
  readonly stderr: string;
  /** The error that ended the run, whether or not a handler caught it. */
  readonly error: unknown;
}

/**
 * Runs a program in this process and collects what it writes, through `this.context` or `console`. Captures may run
 * concurrently.
 *
 * @example const { exitCode, stdout } = await capture(App, ["install", "foo"]);
 */
export async function capture(
  app: CommandClass,
  argv: readonly string[],
  settings: CaptureSettings = {},
): Promise<Captured> {
  const { env, cwd, stdin = "", columns, create } = settings;
  const [stdout, stderr] = [new Collector(columns), new Collector(columns)];
  const chunks = typeof stdin === "string" || stdin instanceof Uint8Array ? [stdin] : stdin;
  const host = new Host(argv, {
    stdin: Readable.from(chunks, { objectMode: false }),
    stdout,
    stderr,
    env: { ...env },
    cwd,
    create,
  });
  const { exitCode, error } = await withConsole(stdout, stderr, () => run(app, host));
  return { exitCode, stdout: stdout.text(), stderr: stderr.text(), error };
}

class Collector extends Writable {
  private readonly chunks: Buffer[] = [];

  constructor(readonly columns: number | undefined) {
    super();
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    this.chunks.push(Buffer.from(chunk));
    done();
  }

  text(): string {
    return Buffer.concat(this.chunks).toString();
  }
}

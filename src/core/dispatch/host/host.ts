import type { Env } from "../../../support/system/env.js";
import type { Input, Output } from "../../../support/system/streams.js";
import type { Step } from "../../model/declared/declarations.js";
import type { Create } from "../../model/declared/settings.js";
import type { Surroundings } from "../../parse/paths.js";
import type { Io } from "../context.js";

/** The streams, environment and signals of a run. This class only passes `io` through; `start` uses `ProcessHost`. */
export class Host {
  /** Set once the root's env file has been read. */
  declare envFile?: Surroundings["envFile"];
  cwd: string;
  readonly env: Env;
  readonly create: Create | undefined;
  /** Releases the instances that `create` returned for the run. */
  release?: () => void;
  /** Whether a program or an agent wants the result as data. */
  json = false;
  /** Set during an MCP call. A spinner or a bar calls it as it starts, and reports its progress through the result. */
  declare followProgress?: (total: number | undefined) => (done: number, text: string) => void;
  /** A step that wraps every invoked command, outside that command's own steps. */
  calleeStep: Step | undefined;
  /** Implements `context.invoke`. The run assigns it, since importing it here would make an import cycle. */
  invoke!: (caller: object, command: unknown, values: object | undefined) => Promise<unknown>;
  private neverAborted: AbortSignal | undefined;

  constructor(
    readonly argv: readonly string[],
    private readonly io: Io = {},
  ) {
    this.env = io.env ?? process.env;
    this.create = io.create;
    this.cwd = io.cwd ?? currentFolder();
  }

  // These are getters because Node creates each standard stream on first access, which a run may never need.
  get stdin(): Input {
    return this.io.stdin ?? process.stdin;
  }

  get stdout(): Output {
    return this.io.stdout ?? process.stdout;
  }

  /** The stdout that user code gets. It is a real stream, while `stdout` may be only a lightweight writer. */
  get stdoutStream(): Output {
    return this.stdout;
  }

  get stderr(): Output {
    return this.io.stderr ?? process.stderr;
  }

  get signal(): AbortSignal {
    this.neverAborted ??= this.io.signal ?? new AbortController().signal;
    return this.neverAborted;
  }

  /** Whether the run was told to stop. Unlike `signal`, this getter installs no signal listeners. */
  get aborted(): boolean {
    return this.io.signal?.aborted === true;
  }

  /** Whether the run owns the process, and so its signals and its terminal. */
  get ownsProcess(): boolean {
    return false;
  }

  /**
   * Starts listening for SIGINT, SIGTERM and one optional other signal, because there will be something to clean up.
   */
  listen(_other?: NodeJS.Signals): void {}

  /**
   * Awaits user code. Rejects if the grace period after an interruption ends first, or if the code can never finish.
   */
  watch<Result>(work: Result, _path: readonly string[]): Result | Promise<Awaited<Result>> {
    return work;
  }

  /** Like `watch`, but for clean-up code, which an interruption waits for without a time limit. */
  hold<Result>(work: Result, _path: readonly string[]): Result | Promise<Awaited<Result>> {
    return work;
  }

  say(text: string): void {
    this.stdout.write(text);
  }
}

/** Returns the working folder. Help and errors should still work if that folder has been deleted. */
function currentFolder(): string {
  try {
    return process.cwd();
  } catch {
    return process.env.PWD ?? "/";
  }
}

import type { Env } from "../../../support/system/env.js";
import type { Input, Output } from "../../../support/system/streams.js";
import type { Step } from "../../model/declared/declarations.js";
import type { Create } from "../../model/declared/settings.js";
import type { Io } from "../context.js";

/** What a run sees of the world. This one only passes `io` through; `start` has one that also minds the process. */
export class Host {
  cwd: string;
  readonly env: Env;
  readonly create: Create | undefined;
  /** Gives back the instances that `create` has made for the run. */
  release?: () => void;
  /** Whether a program or an agent wants the result as data. */
  json = false;
  /** Goes round every command that another invokes, ahead of its own steps. */
  calleeStep: Step | undefined;
  /** Answers `context.invoke`. The run puts it here, since it needs all of dispatch. */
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

  // Node sets each standard stream up when it is first read, which a run that does not use it should not pay for.
  get stdin(): Input {
    return this.io.stdin ?? process.stdin;
  }

  get stdout(): Output {
    return this.io.stdout ?? process.stdout;
  }

  /** What users' code gets as stdout: a whole stream, where `stdout` may only stand for one. */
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

  /** Whether the run was told to stop. Unlike reading `signal`, asking starts no listening. */
  get aborted(): boolean {
    return this.io.signal?.aborted === true;
  }

  /** Whether the run owns the process, and so its signals and its terminal. */
  get ownsProcess(): boolean {
    return false;
  }

  /** Says that there will be something to clean up, should SIGINT, SIGTERM or this other signal come. */
  listen(_other?: NodeJS.Signals): void {}

  /** Awaits the user's code, unless an interruption's time runs out first or it can never settle. */
  watch<Result>(work: Result, _path: readonly string[]): Result | Promise<Awaited<Result>> {
    return work;
  }

  /** Like `watch`, for clean-up, which an interruption waits for. */
  hold<Result>(work: Result, _path: readonly string[]): Result | Promise<Awaited<Result>> {
    return work;
  }

  say(text: string): void {
    this.stdout.write(text);
  }
}

/** Help and errors should still work in a folder that has been deleted. */
function currentFolder(): string {
  try {
    return process.cwd();
  } catch {
    return process.env.PWD ?? "/";
  }
}

import type { Env } from "../../support/system/env.js";
import type { Input, Output } from "../../support/system/streams.js";
import { DefinitionError, type Source } from "../errors/index.js";
import type { CommandClass, Create } from "../model/declared/settings.js";
import { ATTACH } from "./keys.js";

/** Node's type for a stream if the project has Node's types, or else `Fallback`. So thrud's types work without them. */
type NodeStream<Name extends string, Fallback> = typeof globalThis extends { process: Record<Name, infer Own> }
  ? Own
  : Fallback;

/** The streams, environment and folder of a run. Anything that is left out comes from the process. */
export interface Io {
  /** What prompts and `context.stdin` read. */
  readonly stdin?: Input;
  /** Receives help and the command's output. */
  readonly stdout?: Output;
  /** Receives errors, warnings and prompts. */
  readonly stderr?: Output;
  /** The whole environment. */
  readonly env?: Env;
  /** The folder that paths and the search for a config file start from. */
  readonly cwd?: string;
  /** Becomes `context.signal`. */
  readonly signal?: AbortSignal;
  /** Creates the commands' instances, in place of the root's `create`. */
  readonly create?: Create;
}

type AnyFunction = (...args: never) => unknown;
type Fields<Instance> = { [Key in keyof Instance as Instance[Key] extends AnyFunction ? never : Key]?: Instance[Key] };
type Dotted<Instance> = {
  [Key in keyof Instance & string]: Instance[Key] extends string | readonly unknown[] | URL | AnyFunction
    ? never
    : `${Key}.${keyof Fields<Instance[Key]> & string}`;
}[keyof Instance & string];
type AtDot<Instance, Key> = Key extends `${infer Set extends keyof Instance & string}.${infer Inner}`
  ? Instance[Set][Inner & keyof Instance[Set]]
  : never;

/**
 * A command's fields by key, with the fields of an included set as `"set.key"`. A class without fields takes no values.
 */
type ValuesOf<Instance, Own = Omit<Instance, "context">> = [keyof Fields<Own>] extends [never]
  ? Record<string, never>
  : Fields<Own> & { [Key in Dotted<Own> & string]?: AtDot<Own, Key> };

type ResultOf<Instance> = Instance extends { run(...args: never): infer Result } ? Awaited<Result> : unknown;

/** Everything about the current run. Using it rather than `process` is what lets `capture` test a command. */
export interface Context<Parent = unknown> {
  /** The path of the command being run, starting with the program's name: `["app", "install"]`. */
  readonly path: readonly string[];
  /** The program's command-line arguments. */
  readonly argv: readonly string[];
  /** The folder that the user ran the program from. */
  readonly cwd: string;
  /** The run's environment, with the variables of the `envFile`. */
  readonly env: Env;
  /** The run's input. */
  readonly stdin: NodeStream<"stdin", Input>;
  /** The run's output. Under `--json`, it writes to stderr. */
  readonly stdout: NodeStream<"stdout", Output>;
  /** The run's stream for errors and warnings. */
  readonly stderr: NodeStream<"stderr", Output>;
  /** Whether the caller wants the body's return value rather than text. True under `--json` and in a tool call. */
  readonly json: boolean;
  /** Aborts on SIGINT, SIGTERM or a closed stdout. */
  readonly signal: AbortSignal;
  /** The instance of the parent command, or `undefined` on the root. */
  readonly parent: Parent;
  /** Returns where the value of an option or argument came from, or `undefined` if it has no value. */
  source(key: string): Source | undefined;
  /** Resolves to the help of the command being run, as `--help` would print it. */
  help(): Promise<string>;
  /**
   * Runs another command, with its checks and hooks, and resolves to what its body returned. The invoked command gets
   * this command's values for the options that they share. An error that its handlers do not handle is thrown here.
   *
   * @param values Values by key, which are checked but not converted.
   * @example const file = await this.context.invoke(Backup, { to: "before.sql" });
   */
  invoke<Instance extends object>(
    command: CommandClass<Instance>,
    values?: NoInfer<ValuesOf<Instance>>,
  ): Promise<ResultOf<Instance>>;
  /**
   * Runs another command from words, as they would be typed after the program's name.
   *
   * @example await this.context.invoke(["db", "migrate", "--to", "3"]);
   */
  invoke(words: readonly string[]): Promise<unknown>;
  /** Writes a line to stdout. */
  say(line?: string): void;
  /** Writes a line to stderr. */
  warn(line?: string): void;
}

/**
 * An optional base for commands, which gives them `this.context`.
 *
 * @typeParam Parent The type of `this.context.parent`.
 */
export abstract class Command<Parent = unknown> {
  #context: Context<Parent> | undefined;

  /** @internal Sets the context. */
  [ATTACH](context: Context<Parent>): void {
    this.#context = context;
  }

  /** The current run. It is available as soon as the constructor has returned. */
  get context(): Context<Parent> {
    if (this.#context) return this.#context;
    throw new DefinitionError(
      `${this.constructor.name}.context: it was read outside a run, or while constructing. Read it in run() or a hook.`,
    );
  }
}

import type { Env } from "../../support/system/env.js";
import type { Input, Output } from "../../support/system/streams.js";
import { DefinitionError, type Source } from "../errors/index.js";
import type { CommandClass, Create } from "../model/declared/settings.js";

/** @internal */
export const ATTACH = Symbol.for("thrud.context");

/** Node's own type for a stream where the project has Node's types, so that thrud's do not depend on them. */
type NodeStream<Name extends string, Least> = typeof globalThis extends { process: Record<Name, infer Own> }
  ? Own
  : Least;

/** The surroundings of a run. Whatever is left out is the process's own. */
export interface Io {
  /** What prompts and `context.stdin` read. */
  readonly stdin?: Input;
  /** Gets help, and what the command says. */
  readonly stdout?: Output;
  /** Gets errors, warnings and prompts. */
  readonly stderr?: Output;
  /** The whole environment. */
  readonly env?: Env;
  /** The folder that paths and the search for a config file start from. */
  readonly cwd?: string;
  /** Becomes `context.signal`. */
  readonly signal?: AbortSignal;
  /** Makes the commands' instances, in place of the root's `create`. */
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

/** A command's fields by key, with those of an included set as `"set.key"`. A class without any takes none. */
type ValuesOf<Instance, Own = Omit<Instance, "context">> = [keyof Fields<Own>] extends [never]
  ? Record<string, never>
  : Fields<Own> & { [Key in Dotted<Own> & string]?: AtDot<Own, Key> };

type ResultOf<Instance> = Instance extends { run(...args: never): infer Result } ? Awaited<Result> : unknown;

/** Everything about the current run. Using it rather than `process` is what lets `capture` test a command. */
export interface Context<Parent = unknown> {
  /** The names of the command being run, the program's first: `["app", "install"]`. */
  readonly path: readonly string[];
  /** The words that the program was given. */
  readonly argv: readonly string[];
  /** The folder that the user stood in. */
  readonly cwd: string;
  /** The run's environment, with the variables of the `envFile`. */
  readonly env: Env;
  /** The run's input. */
  readonly stdin: NodeStream<"stdin", Input>;
  /** The run's output. Under `--json` it leads to stderr. */
  readonly stdout: NodeStream<"stdout", Output>;
  /** The run's stream for errors and warnings. */
  readonly stderr: NodeStream<"stderr", Output>;
  /** Whether the caller wants what the body returns rather than text: under `--json`, and in a tool call. */
  readonly json: boolean;
  /** Aborts on SIGINT, SIGTERM or a closed stdout. */
  readonly signal: AbortSignal;
  /** The instance of the command above; `undefined` on the root. */
  readonly parent: Parent;
  /** Where the value of an option or argument came from; `undefined` if it has none. */
  source(key: string): Source | undefined;
  /** Resolves to the help of the command being run, as `--help` would print it. */
  help(): Promise<string>;
  /**
   * Runs another command, with its checks and hooks, and resolves to what its body returned. It gets this command's
   * values for the options that they share. An error that its handlers leave is thrown here.
   *
   * @param values Final values by key, which are checked but not converted.
   * @example const file = await this.context.invoke(Backup, { to: "before.sql" });
   */
  invoke<Instance extends object>(
    command: CommandClass<Instance>,
    values?: NoInfer<ValuesOf<Instance>>,
  ): Promise<ResultOf<Instance>>;
  /**
   * The same, for words as they would be typed after the program's name.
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

  /** @internal How dispatch hands the context over, whichever copy of thrud it is from. */
  [ATTACH](context: Context<Parent>): void {
    this.#context = context;
  }

  /** The current run. It is there from the moment that the constructor has returned. */
  get context(): Context<Parent> {
    if (this.#context) return this.#context;
    throw new DefinitionError(
      `${this.constructor.name}.context: it was read outside a run, or while constructing. Read it in run() or a hook.`,
    );
  }
}

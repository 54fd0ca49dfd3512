import type { Env } from "../../support/system/env.js";

type Word = string | number | bigint | boolean | URL;

/** Options for `toArgv`. */
export type Flags = Readonly<Record<string, Word | readonly Word[] | undefined | null>>;

/** A value in a `sh` template: one word, an array of words, or an object that becomes flags. */
export type ShValue = Word | readonly Word[] | Flags;

/** How `sh` runs a line. */
export interface ShSettings {
  /** Collects stdout and stderr in the result instead of showing them. */
  readonly capture?: boolean;
  /** With `false`, a non-zero exit is a result rather than an error. */
  readonly check?: boolean;
  /** Stops at the first command that fails, in a pipe too, as `set -e -o pipefail` does. */
  readonly strict?: boolean;
  /** Does not echo the line. */
  readonly quiet?: boolean;
  /** The working folder, relative to the task file's folder, which is also the default. */
  readonly cwd?: string;
  /** Variables to add to the run's environment. `undefined` unsets a variable. */
  readonly env?: Env;
  /** @internal The package of a workspace that the line belongs to. Its paths start from the task file's folder. */
  readonly inPackage?: { readonly name: string; readonly folder: string; readonly root: string };
}

/** The result of a shell line. `stdout` and `stderr` are empty without `capture`. */
export interface ShResult {
  /** Always 0 unless `check` is `false`. If a signal ended the line, this is 128 plus the signal's number. */
  readonly exitCode: number;
  /** Everything that the line wrote to stdout, including the final line break. */
  readonly stdout: string;
  /** Everything that the line wrote to stderr. */
  readonly stderr: string;
}

/** A template tag that runs a shell line. Calling it with settings returns a new tag. */
export interface Sh {
  /** Runs the line. No value is read as shell syntax. A non-zero exit rejects with a `CommandError`. */
  (line: TemplateStringsArray, ...values: readonly ShValue[]): Promise<ShResult>;
  /** Returns a tag that uses these settings on top of the current ones. */
  (settings: ShSettings): Sh;
}

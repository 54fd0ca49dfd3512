import type { Env } from "../../support/system/env.js";

type Word = string | number | bigint | boolean | URL;

/** Options for `toArgv`. */
export type Flags = Readonly<Record<string, Word | readonly Word[] | undefined | null>>;

/** What may be put in a shell line: one word, several, or an object that becomes flags. */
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
  /** Relative to the task file's folder, which is the default. */
  readonly cwd?: string;
  /** Added to the run's environment. `undefined` unsets a variable. */
  readonly env?: Env;
}

/** How a shell line ended. The texts are empty without `capture`. */
export interface ShResult {
  /** Only with `check: false` can it be other than 0. For a line that a signal ended, it is 128 plus the signal's number. */
  readonly exitCode: number;
  /** All that the line wrote to stdout, its last line break included. */
  readonly stdout: string;
  /** All that the line wrote to stderr. */
  readonly stderr: string;
}

/** A template tag that runs a shell line; called with settings, it gives another. */
export interface Sh {
  /** Runs the line. No value is read as shell syntax. A non-zero exit rejects with a `CommandError`. */
  (line: TemplateStringsArray, ...values: readonly ShValue[]): Promise<ShResult>;
  /** Gives a tag with these settings on top of its own. */
  (settings: ShSettings): Sh;
}

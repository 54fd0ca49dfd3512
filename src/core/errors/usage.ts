import { brand, ThrudError } from "./base.js";

/** Where a value came from. */
export type Source = "argv" | "env" | "config" | "default";

/** What a {@link UsageError} knows about the mistake. */
export interface UsageFacts {
  /** The names of the commands that were reached, the program's first. */
  readonly path?: readonly string[];
  /** The key of the option or argument at fault. */
  readonly key?: string;
  /** The flag at fault. */
  readonly flag?: string;
  /** The word or value at fault. Never a secret, nor the value typed with an unknown flag. */
  readonly word?: string;
  /** Where the value at fault came from. */
  readonly source?: Source;
  /** What the user may have meant, the likeliest first. */
  readonly suggestions?: readonly string[];
  /** A sentence on what to do, printed below the message. */
  readonly remedy?: string;
}

/** A mistake by the program's user. Unhandled, it prints its message, a remedy and the help command, and exits 2. */
export class UsageError extends ThrudError implements UsageFacts {
  /** The kind of mistake, such as `"unknown-option"`. */
  readonly code: string = "usage";
  /** What the program exits with. */
  readonly exitCode: number = 2;
  readonly path: readonly string[] = [];
  readonly suggestions: readonly string[] = [];
  declare readonly key?: string;
  declare readonly flag?: string;
  declare readonly word?: string;
  declare readonly source?: Source;
  declare readonly remedy?: string;

  constructor(message: string, facts?: UsageFacts) {
    super(message);
    Object.assign(this, facts);
  }
}

/** A word names no subcommand. */
export class UnknownCommandError extends UsageError {
  override readonly code = "unknown-command";
}

/** A flag belongs to no option, or was typed before the command that declares it. */
export class UnknownOptionError extends UsageError {
  override readonly code = "unknown-option";
}

/** An abbreviation fits several commands or options; `suggestions` lists them. */
export class AmbiguousNameError extends UsageError {
  override readonly code = "ambiguous-name";
}

/** An option that needs a value was typed without one. */
export class MissingValueError extends UsageError {
  override readonly code = "missing-value";
}

/** A value does not fit its type or choices. */
export class InvalidValueError extends UsageError {
  override readonly code = "invalid-value";
}

/** A required option has no value from any source. */
export class MissingOptionError extends UsageError {
  override readonly code = "missing-option";
}

/** A required argument has no value. */
export class MissingArgumentError extends UsageError {
  override readonly code = "missing-argument";
}

/** There are more words than the command has arguments. */
export class UnexpectedArgumentError extends UsageError {
  override readonly code = "unexpected-argument";
}

/** The options break a `conflicts`, `requires` or `atLeastOne` rule. */
export class ConstraintError extends UsageError {
  override readonly code = "constraint";
}

/** A config or env file is missing, too large, or cannot be read for certain. */
export class ConfigError extends UsageError {
  override readonly code = "config";
}

brand({
  UsageError,
  UnknownCommandError,
  UnknownOptionError,
  AmbiguousNameError,
  MissingValueError,
  InvalidValueError,
  MissingOptionError,
  MissingArgumentError,
  UnexpectedArgumentError,
  ConstraintError,
  ConfigError,
});

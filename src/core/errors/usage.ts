import { brand, ThrudError } from "./base.js";

/** Where a value came from. */
export type Source = "argv" | "env" | "config" | "default";

/** The details that a {@link UsageError} carries. */
export interface UsageDetails {
  /** The names of the commands that were reached, starting with the program's name. */
  readonly path?: readonly string[];
  /** The key of the option or argument that caused the error. */
  readonly key?: string;
  /** The flag that caused the error. */
  readonly flag?: string;
  /** The word or value that caused the error. It is never a secret, nor the value typed with an unknown flag. */
  readonly word?: string;
  /** Where the offending value came from. */
  readonly source?: Source;
  /** What the user may have meant, the likeliest first. */
  readonly suggestions?: readonly string[];
  /** A sentence that tells the user what to do, printed below the message. */
  readonly remedy?: string;
}

/**
 * A mistake by the program's user. If no handler catches it, thrud prints the message, a remedy and the help command,
 * and exits with code 2.
 */
export class UsageError extends ThrudError implements UsageDetails {
  /** The kind of mistake, such as `"unknown-option"`. */
  readonly code: string = "usage";
  /** The program's exit code. */
  readonly exitCode: number = 2;
  readonly path: readonly string[] = [];
  readonly suggestions: readonly string[] = [];
  declare readonly key?: string;
  declare readonly flag?: string;
  declare readonly word?: string;
  declare readonly source?: Source;
  declare readonly remedy?: string;

  constructor(message: string, details?: UsageDetails) {
    super(message);
    Object.assign(this, details);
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

/** A config or env file is missing, too large or malformed. */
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

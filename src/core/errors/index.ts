// Every export here is public, because the build makes the other files import these classes from the main entry point.
export { CommandError, DefinitionError } from "./base.js";
export {
  AmbiguousNameError,
  ConfigError,
  ConstraintError,
  InvalidValueError,
  MissingArgumentError,
  MissingOptionError,
  MissingValueError,
  type Source,
  UnexpectedArgumentError,
  UnknownCommandError,
  UnknownOptionError,
  UsageError,
} from "./usage.js";

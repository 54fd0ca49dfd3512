// Everything here is public: the build has the other files take these classes from the main entry point.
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

export { command, desc, lazy } from "./decorators/commands.js";
export { decorate } from "./decorators/decorate.js";
export { after, before, helpSection, onError } from "./decorators/methods.js";
export { argument, defaultTo, include, option, reopen, required, without } from "./decorators/parameters.js";
// A package that exports `option(...)` has to name its type in its own declarations, and so all that the type is made of.
export type {
  ArgumentValue,
  Decorator,
  Gives,
  GoesOn,
  Handles,
  Holds,
  KeyOf,
  Names,
  NeverAbsent,
  OptionValue,
  Reflects,
  Takes,
} from "./decorators/types.js";
export { Command, type Context, type Io } from "./dispatch/context.js";
export { dispatch, parse, start } from "./dispatch/entry.js";
export * from "./errors/index.js";
export { type Resume, resume } from "./errors/resume.js";
export type {
  ArgumentSettings,
  CommandClass,
  CommandSettings,
  CommandSource,
  LazyCommand,
  OptionSettings,
  ValueType,
} from "./model/declared/settings.js";

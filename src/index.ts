export { command, desc, lazy } from "./core/decorators/commands.js";
export { decorate } from "./core/decorators/decorate.js";
export { after, before, helpSection, onError } from "./core/decorators/methods.js";
export { argument, defaultTo, include, option, reopen, required, without } from "./core/decorators/parameters.js";
// A package that exports the result of `option(...)` names these types in its own declaration files.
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
} from "./core/decorators/types.js";
export { Command, type Context, type Io } from "./core/dispatch/context.js";
export { dispatch, parse, start } from "./core/dispatch/entry.js";
export * from "./core/errors/index.js";
export { type Resume, resume } from "./core/errors/resume.js";
export type {
  ArgumentSettings,
  CommandClass,
  CommandSettings,
  CommandSource,
  LazyCommand,
  OptionSettings,
  ValueType,
} from "./core/model/declared/settings.js";

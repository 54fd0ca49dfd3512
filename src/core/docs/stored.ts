import type { ProgramDescription } from "../model/descriptions/description.js";

export const FORMAT_VERSION = 1;
/** The built-in commands to assume when a description has no `builtinCommands`. */
export const DEFAULT_BUILTIN_COMMANDS: readonly string[] = ["help", "completion"];

/** Validates a description, which may have come from a file, and returns it. */
export function checkDescription(description: ProgramDescription): ProgramDescription {
  const { formatVersion, commands } = Object(description);
  if (formatVersion > FORMAT_VERSION) {
    throw new TypeError(`This description has format version ${formatVersion}. Upgrade thrud to read it.`);
  }
  const isComplete = (command: unknown) =>
    ["path", "options", "arguments"].every((key) => Array.isArray(Object(command)[key]));
  if (formatVersion !== FORMAT_VERSION || !Array.isArray(commands) || !commands.length || !commands.every(isComplete)) {
    throw new TypeError(
      'This is no description of a program. Pass what describe() gives, or parsed "help --format json".',
    );
  }
  return description;
}

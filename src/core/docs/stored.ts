import type { ProgramDescription } from "../model/descriptions/description.js";

export const FORMAT_VERSION = 1;
/** The built-in commands of a description that lists none. */
export const USUAL_COMMANDS: readonly string[] = ["help", "completion"];

/** A description may come from a file, so it is checked before it is read. */
export function checked(description: ProgramDescription): ProgramDescription {
  const { formatVersion, commands } = Object(description);
  if (formatVersion > FORMAT_VERSION) {
    throw new TypeError(`This description has format version ${formatVersion}. Upgrade thrud to read it.`);
  }
  const whole = (command: unknown) =>
    ["path", "options", "arguments"].every((key) => Array.isArray(Object(command)[key]));
  if (formatVersion !== FORMAT_VERSION || !Array.isArray(commands) || !commands.length || !commands.every(whole)) {
    throw new TypeError(
      'This is no description of a program. Pass what describe() gives, or parsed "help --format json".',
    );
  }
  return description;
}

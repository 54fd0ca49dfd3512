import type { RootSettings } from "../model/declared/settings.js";
import { describeCommand } from "../model/descriptions/describe.js";
import type { CommandDescription, ProgramDescription } from "../model/descriptions/description.js";
import { type Maker, withSpecimens } from "../model/instances/specimens.js";
import { completionName } from "../model/routes/builtins.js";
import type { Warned } from "../model/routes/finder.js";
import type { Route } from "../model/routes/route.js";
import { routesUnder } from "../model/routes/tree.js";

export const FORMAT_VERSION = 1;
export const USUAL_COMMANDS: readonly string[] = ["help", "completion"];

export interface Describer extends Maker {
  /** The run that is warned of a plugin which cannot be loaded. */
  readonly host?: Warned;
}

/** Describes a route and all below it, loading the lazy commands. */
export async function describeTree(top: Route, maker: Describer): Promise<ProgramDescription> {
  const { version, config, envFile, abbreviations = false, doubleDash = "arguments", external = false } = top.program;
  const commands: CommandDescription[] = [];
  for (const route of await routesUnder(top, { lazy: true, host: maker.host })) {
    commands.push(await withSpecimens(route, maker, (instances) => describeCommand(route, instances)));
  }
  const description: ProgramDescription = {
    formatVersion: FORMAT_VERSION,
    name: top.root.listing.name,
    version,
    config: typeof config === "object" ? config.name : config,
    envFile,
    abbreviations,
    doubleDash,
    external,
    builtinCommands: unusualCommands(top.program),
    commands,
  };
  // Equal to what a stored copy reads back as, and sharing nothing with the definitions.
  return JSON.parse(JSON.stringify(description));
}

function unusualCommands(program: RootSettings): string[] | undefined {
  const names = [program.builtins?.help !== false && "help", completionName(program)].filter((name) => name !== false);
  return names.join() === USUAL_COMMANDS.join() ? undefined : names;
}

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

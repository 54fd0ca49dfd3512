import type { RootSettings } from "../model/declared/settings.js";
import { describeCommand } from "../model/descriptions/describe.js";
import type { CommandDescription, ProgramDescription } from "../model/descriptions/description.js";
import { type SampleSettings, withSampleInstances } from "../model/instances/specimens.js";
import { completionName } from "../model/routes/builtins.js";
import type { WarningTarget } from "../model/routes/finder.js";
import type { Route } from "../model/routes/route.js";
import { routesUnder } from "../model/routes/tree.js";
import { isLayered } from "../parse/precedence.js";
import { DEFAULT_BUILTIN_COMMANDS, FORMAT_VERSION } from "./stored.js";

export interface DescribeSettings extends SampleSettings {
  /** Where to warn about a plugin that cannot be loaded. */
  readonly host?: WarningTarget;
}

/** Describes a command and all its subcommands, loading the lazy ones. */
export async function describeTree(top: Route, settings: DescribeSettings): Promise<ProgramDescription> {
  const { version, config, envFile, abbreviations = false, doubleDash = "arguments", external = false } = top.program;
  const commands: CommandDescription[] = [];
  for (const route of await routesUnder(top, { lazy: true, host: settings.host })) {
    commands.push(await withSampleInstances(route, settings, (instances) => describeCommand(route, instances)));
  }
  const description: ProgramDescription = {
    formatVersion: FORMAT_VERSION,
    name: top.root.listing.name,
    version,
    config: typeof config === "object" ? config.name : config,
    layeredConfig: isLayered(top.program) || undefined,
    envFile,
    abbreviations,
    colons: top.program.colons || undefined,
    doubleDash,
    external,
    builtinCommands: customBuiltinCommands(top.program),
    commands,
  };
  // The round trip makes the result equal to a stored copy, and keeps it from sharing objects with the definitions.
  return JSON.parse(JSON.stringify(description));
}

function customBuiltinCommands(program: RootSettings): string[] | undefined {
  const names = [program.builtins?.help !== false && "help", completionName(program)].filter((name) => name !== false);
  return names.join() === DEFAULT_BUILTIN_COMMANDS.join() ? undefined : names;
}

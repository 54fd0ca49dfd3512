import type { RootSettings } from "../model/declared/settings.js";
import { describeCommand } from "../model/descriptions/describe.js";
import type { CommandDescription, ProgramDescription } from "../model/descriptions/description.js";
import { type InstanceMaker, withSpecimens } from "../model/instances/specimens.js";
import { completionName } from "../model/routes/builtins.js";
import type { Warned } from "../model/routes/finder.js";
import type { Route } from "../model/routes/route.js";
import { routesUnder } from "../model/routes/tree.js";
import { FORMAT_VERSION, USUAL_COMMANDS } from "./stored.js";

export interface Describer extends InstanceMaker {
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

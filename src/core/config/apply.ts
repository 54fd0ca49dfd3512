import type { Output } from "../../support/system/streams.js";
import { ConfigError } from "../errors/index.js";
import { opposite } from "../model/declared/syntax.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import type { ParseIssue } from "../parse/issue.js";
import { absolute, type Surroundings } from "../parse/paths.js";
import type { Values } from "../parse/values.js";
import { type ConfigFile, findConfig, readConfig } from "./file.js";
import { ConfigKeys } from "./keys.js";
import { cannotRead } from "./read.js";

/** The files read and the warnings printed, by host, so that a run of many tasks does each only once. */
const runs = new WeakMap<object, { files: Map<string, Promise<ConfigFile>>; warned: Set<string> }>();

/** Adds the config file to the sources of a command's values. Resolves to an issue if the file cannot be read. */
export async function applyConfig(
  values: Values,
  route: Route,
  host: Surroundings & { readonly stderr: Output },
): Promise<ParseIssue | undefined> {
  const { config = "" } = route.program;
  const settings = typeof config === "string" ? { name: config } : config;
  const raw = values.winning(route.slots.find((slot) => slot.parameter.builtin === "config") as Slot)?.[0];
  values.sources.config = [];
  if (raw?.negated) return raw.text === undefined ? undefined : negationTakesNoFile(raw.where, route);
  const named = raw?.text;
  const file =
    named === undefined ? findConfig(settings, host.cwd, host.env) : absolute(named === "-" ? "./-" : named, host);
  if (file === undefined) return undefined;
  values.sources.configFile = file;

  const run = runs.get(host) ?? { files: new Map(), warned: new Set() };
  runs.set(host, run);
  try {
    run.files.set(file, run.files.get(file) ?? readConfig(file, settings));
    const { table, warnings } = await run.files.get(file);
    const keys = await ConfigKeys.of(table, route, file);
    values.sources.config = route.slots.map((slot) => keys.lookUp(slot));
    await keys.warnOfNearMisses();
    for (const warning of [...warnings, ...keys.warnings]) {
      if (!run.warned.has(warning)) host.stderr.write(warning);
      run.warned.add(warning);
    }
    return undefined;
  } catch (error) {
    values.sources.config = undefined;
    return { code: "config", error: cannotRead("config", file, error, route.path) };
  }
}

function negationTakesNoFile(flag: string, { path }: Route): ParseIssue {
  const details = { path, flag, remedy: `To name one, write ${opposite(flag)} <file>.` };
  return { code: "config", error: new ConfigError(`"${flag}" takes no file`, details) };
}

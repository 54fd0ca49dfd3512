import type { Output } from "../../support/system/streams.js";
import { ConfigError } from "../errors/index.js";
import { opposite } from "../model/declared/syntax.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import type { ParseIssue } from "../parse/issue.js";
import { absolute, type Surroundings } from "../parse/paths.js";
import type { Values } from "../parse/values.js";
import { type ConfigFile, findConfig, readConfig } from "./file.js";
import { Keys } from "./keys.js";
import { cannotRead } from "./read.js";

/** A run of many tasks reads each file, and gives each warning, once. */
const runs = new WeakMap<object, { files: Map<string, Promise<ConfigFile>>; warned: Set<string> }>();

/** Gives a run's values what the config file says, or resolves to why it cannot be read. */
export async function applyConfig(
  values: Values,
  route: Route,
  host: Surroundings & { readonly stderr: Output },
): Promise<ParseIssue | undefined> {
  const { config = "" } = route.program;
  const settings = typeof config === "string" ? { name: config } : config;
  const given = values.winning(route.slots.find((slot) => slot.parameter.builtin === "config") as Slot)?.[0];
  values.sources.config = [];
  if (given?.negated) return given.text === undefined ? undefined : takesNoFile(given.where, route);
  const named = given?.text;
  const file =
    named === undefined ? findConfig(settings, host.cwd, host.env) : absolute(named === "-" ? "./-" : named, host);
  if (file === undefined) return undefined;

  const run = runs.get(host) ?? { files: new Map(), warned: new Set() };
  runs.set(host, run);
  try {
    run.files.set(file, run.files.get(file) ?? readConfig(file, settings));
    const { table, warnings } = await run.files.get(file);
    const keys = await Keys.of(table, route, file);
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

function takesNoFile(flag: string, { path }: Route): ParseIssue {
  const facts = { path, flag, remedy: `To name one, write ${opposite(flag)} <file>.` };
  return { code: "config", error: new ConfigError(`"${flag}" takes no file`, facts) };
}

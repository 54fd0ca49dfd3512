import type { Output } from "../../support/system/streams.js";
import { echoPath } from "../../support/text/escape.js";
import { ConfigError } from "../errors/index.js";
import { opposite } from "../model/declared/syntax.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import type { ParseIssue } from "../parse/issue.js";
import { absolute, type Surroundings } from "../parse/paths.js";
import { sinceLastNegation } from "../parse/precedence.js";
import type { RawValue } from "../parse/raw-value.js";
import type { Offer } from "../parse/resolved-value.js";
import type { Values } from "../parse/values.js";
import { type ConfigFile, findConfigs, readConfig } from "./file.js";
import { ConfigKeys } from "./keys.js";
import { cannotRead } from "./read.js";

/** The files read and the warnings printed, by host, so that a run of many tasks does each only once. */
const runs = new WeakMap<object, { files: Map<string, Promise<ConfigFile>>; warned: Set<string> }>();

/** Adds the config files to the sources of a command's values. Resolves to an issue if one cannot be read. */
export async function applyConfig(
  values: Values,
  route: Route,
  host: Surroundings & { readonly stderr: Output },
): Promise<ParseIssue | undefined> {
  const { config = "" } = route.program;
  const settings = typeof config === "string" ? { name: config } : config;
  const run = runs.get(host) ?? { files: new Map<string, Promise<ConfigFile>>(), warned: new Set() };
  runs.set(host, run);
  const warn = (warning: string) => {
    if (!run.warned.has(warning)) host.stderr.write(warning);
    run.warned.add(warning);
  };

  const slot = route.slots.find(({ parameter }) => parameter.builtin === "config") as Slot;
  const named = values.winning(slot) ?? [];
  const [first] = named;
  values.sources.config = [];
  if (first?.negated) return first.text === undefined ? undefined : negationTakesNoFile(first.where, route);
  if (!settings.layered) droppedFileWarnings(values.line.typed.get(slot.parameter.origin) ?? []).forEach(warn);
  const files = first
    ? named.map(({ text = "" }) => absolute(text === "-" ? "./-" : text, host))
    : findConfigs(settings, host.cwd, host.env);
  values.sources.configFiles = files;

  let offers: (Offer | undefined)[] = [];
  for (const [layer, file] of files.entries()) {
    try {
      const reading = run.files.get(file) ?? readConfig(file, settings);
      run.files.set(file, reading);
      const { table, warnings } = await reading;
      const keys = await ConfigKeys.of(table, route, file, layer);
      offers = route.slots.map((option) => keys.lookUp(option) ?? offers[option.index]);
      await keys.warnOfUnusedKeys();
      [...warnings, ...keys.warnings].forEach(warn);
    } catch (error) {
      values.sources.config = undefined;
      const given = settings.layered && first?.source === "argv" ? named[layer] : undefined;
      return { code: "config", error: cannotRead("config", file, error, route.path), given };
    }
  }
  values.sources.config = offers;
  return undefined;
}

/** Without `layered`, only the last `--config` is read. Returns a warning for each other file that was typed. */
function droppedFileWarnings(typed: readonly RawValue[]): string[] {
  const files = sinceLastNegation(typed);
  const last = files.at(-1);
  // A value without a flag comes from a handler that has replaced the file.
  if (!last?.where) return [];
  const remedy = `This program reads one config file, the last: ${echoPath(last.text ?? "")}.`;
  return files
    .filter(({ text }) => text !== last.text)
    .map(({ text = "" }) => `warning: the config file ${echoPath(text)} is not read\n  ${remedy}\n`);
}

function negationTakesNoFile(flag: string, { path }: Route): ParseIssue {
  const details = { path, flag, remedy: `To name one, write ${opposite(flag)} <file>.` };
  return { code: "config", error: new ConfigError(`"${flag}" takes no file`, details) };
}

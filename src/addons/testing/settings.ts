import type {
  ArgumentSettings,
  BuiltinSettings,
  CommandSettings,
  ConfigSettings,
  IncludeSettings,
  ListingSettings,
  MethodSettings,
  OptionSettings,
  ToolSettings,
} from "../../core/model/declared/settings.js";
import { quote, series } from "../../support/text/escape.js";
import { suggest } from "../../support/text/suggest.js";

/** Every key of a settings type. The compiler reports a key that is missing from a table. */
type Known<Settings> = Record<keyof Settings, true>;

const ARGUMENT: Known<ArgumentSettings> = {
  desc: true,
  type: true,
  exists: true,
  required: true,
  default: true,
  defaultFrom: true,
  choices: true,
  min: true,
  max: true,
  env: true,
  split: true,
  conflicts: true,
  requires: true,
  secret: true,
  hidden: true,
  deprecated: true,
  complete: true,
};
const OPTION: Known<OptionSettings> = {
  ...ARGUMENT,
  implied: true,
  implies: true,
  forces: true,
  shared: true,
  oldFlags: true,
  greedy: true,
  group: true,
};
const LISTING: Known<ListingSettings> = { aliases: true, hidden: true, group: true, deprecated: true };
const METHOD: Known<MethodSettings> = {
  ...LISTING,
  examples: true,
  atLeastOne: true,
  passthrough: true,
  keepUnknown: true,
  tool: true,
};
const CLASS: Known<CommandSettings> = {
  ...METHOD,
  subcommands: true,
  default: true,
  version: true,
  envPrefix: true,
  envFile: true,
  config: true,
  create: true,
  json: true,
  builtins: true,
  abbreviations: true,
  colons: true,
  autoShort: true,
  doubleDash: true,
  external: true,
};

const KNOWN = {
  "@argument": ARGUMENT,
  "@option": OPTION,
  "@reopen": { ...OPTION, flags: true },
  "@include": { prefix: true } satisfies Known<IncludeSettings>,
  "@command": CLASS,
  "@command on a method": METHOD,
  "lazy()": LISTING,
  config: { name: true, layered: true, loaders: true } satisfies Known<ConfigSettings>,
  tool: { readOnly: true, destructive: true, idempotent: true } satisfies Known<ToolSettings>,
  builtins: {
    help: true,
    version: true,
    config: true,
    json: true,
    explain: true,
    completion: true,
  } satisfies Known<BuiltinSettings>,
};

/** Returns a message for each unknown setting, which a run would silently ignore. */
export function unknownSettings(kind: keyof typeof KNOWN, settings: unknown): string[] {
  if (settings === undefined) return [];
  if (typeof settings !== "object")
    return [`${kind} takes its settings as an object, not a ${typeof settings}. Write { name: value }.`];
  const known = Object.keys(KNOWN[kind]);
  return Object.entries(settings ?? {})
    .filter(([key, value]) => value !== undefined && !known.includes(key))
    .map(([key]) => {
      const suggestions = suggest(key, known).map(quote);
      return `${kind} has no setting ${quote(key)}. ${suggestions.length ? `Did you mean ${series(suggestions)}?` : "Remove it."}`;
    });
}

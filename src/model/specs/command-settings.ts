import { declarationsOf, stated } from "../declared/declarations.js";
import type { Class, CommandSettings } from "../declared/settings.js";

type Key = keyof CommandSettings;

/** The settings that a subclass inherits from any `@command`. */
const ALWAYS_INHERITED: readonly Key[] = [
  "atLeastOne",
  "passthrough",
  "keepUnknown",
  "version",
  "envPrefix",
  "envFile",
  "config",
  "create",
  "json",
  "builtins",
  "abbreviations",
  "autoShort",
  "doubleDash",
  "external",
];

/** The further settings that it inherits from a `@command` without a name. */
const INHERITED_IF_NAMELESS: readonly Key[] = ["hidden", "group", "deprecated", "examples"];

/** A base class whose `@command` has no name, and so exists to give its subclasses settings. */
export interface NamelessBase {
  readonly owner: Class;
  readonly settings: CommandSettings;
}

/** The nameless bases of a class, the farthest first. */
export function namelessBasesOf(type: Class): NamelessBase[] {
  const bases: NamelessBase[] = [];
  for (let owner = Object.getPrototypeOf(type); owner.prototype; owner = Object.getPrototypeOf(owner)) {
    const command = stated(declarationsOf(owner).get(undefined)?.statements ?? [], "command");
    if (command && command.usage === undefined) bases.unshift({ owner, settings: command.settings });
  }
  return bases;
}

/** A class's own settings, laid over those of its nameless bases. It is enough for listing the class in help. */
export function listingSettings(bases: readonly NamelessBase[], own: CommandSettings | undefined): CommandSettings {
  return Object.assign({}, ...bases.map(({ settings }) => pick(settings, INHERITED_IF_NAMELESS)), own);
}

/** A class's own settings, laid over all that it inherits. */
export function mergeSettings(
  inherited: CommandSettings,
  bases: readonly NamelessBase[],
  own: CommandSettings | undefined,
): CommandSettings {
  const settings = { ...pick(inherited, ALWAYS_INHERITED), ...listingSettings(bases, own) };
  const lists = own?.atLeastOne;
  if (!lists?.length || !inherited.atLeastOne) return settings;
  const isReplaced = (keys: readonly string[]) => lists.some((list) => list.some((key) => keys.includes(key)));
  return { ...settings, atLeastOne: [...inherited.atLeastOne.filter((keys) => !isReplaced(keys)), ...lists] };
}

function pick(settings: CommandSettings, keys: readonly Key[]): CommandSettings {
  return Object.fromEntries(keys.filter((key) => key in settings).map((key) => [key, settings[key]]));
}

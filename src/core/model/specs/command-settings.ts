import { declarationsOf, findAnnotation } from "../declared/declarations.js";
import type { Class, CommandSettings } from "../declared/settings.js";

type Key = keyof CommandSettings;
type Lists = readonly (readonly string[])[];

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
  "colons",
  "autoShort",
  "doubleDash",
  "external",
];

/** The settings that a subclass inherits only from a `@command` without a name. */
const INHERITED_IF_NAMELESS: readonly Key[] = ["hidden", "group", "deprecated", "examples"];

/** A base class whose `@command` has no name, and so exists only to pass settings to its subclasses. */
export interface NamelessBase {
  readonly owner: Class;
  readonly settings: CommandSettings;
}

/** Returns the nameless bases of a class, the most distant first. */
export function namelessBasesOf(type: Class): NamelessBase[] {
  const bases: NamelessBase[] = [];
  for (let owner = Object.getPrototypeOf(type); owner.prototype; owner = Object.getPrototypeOf(owner)) {
    const command = findAnnotation(declarationsOf(owner).get(undefined)?.statements ?? [], "command");
    if (command && command.usage === undefined) bases.unshift({ owner, settings: command.settings });
  }
  return bases;
}

/** Merges a class's own settings over those of its nameless bases, which is enough to list the class in help. */
export function listingSettings(bases: readonly NamelessBase[], own: CommandSettings | undefined): CommandSettings {
  if (!bases.length) return own ?? {};
  return Object.assign({}, ...bases.map(({ settings }) => pick(settings, INHERITED_IF_NAMELESS)), own);
}

/** Merges a class's own settings over all that it inherits. */
export function mergeSettings(
  inherited: CommandSettings,
  bases: readonly NamelessBase[],
  own: CommandSettings | undefined,
): CommandSettings {
  const settings = { ...pick(inherited, ALWAYS_INHERITED), ...listingSettings(bases, own) };
  if (own?.atLeastOne?.length && inherited.atLeastOne)
    settings.atLeastOne = mergeAtLeastOne(inherited.atLeastOne, own.atLeastOne);
  return settings;
}

/** Returns the default subcommand from the nearest nameless base that names one. */
export function inheritedDefault(bases: readonly NamelessBase[] = []): string | undefined {
  return bases.findLast((base) => base.settings.default)?.settings.default;
}

/** A subclass's `atLeastOne` replaces only those lists of its base with which it shares a key. */
function mergeAtLeastOne(inherited: Lists, own: Lists): Lists {
  const isReplaced = (keys: readonly string[]) => own.some((list) => list.some((key) => keys.includes(key)));
  return [...inherited.filter((keys) => !isReplaced(keys)), ...own];
}

function pick(settings: CommandSettings, keys: readonly Key[]): CommandSettings {
  const picked: Record<string, unknown> = {};
  for (const key of keys) if (key in settings) picked[key] = settings[key];
  return picked;
}

// How the options of a set are renamed for the class that includes it.

import { dashCase } from "../declared/names.js";
import type { OptionSettings } from "../declared/settings.js";
import { isLong, type Syntax } from "../declared/syntax.js";
import { oldFlagsOf, type Parameter } from "./spec.js";

type Declared = Syntax & Pick<Parameter, "key" | "settings">;

/**
 * Returns a set's parameter under the names that it has in the including class.
 *
 * @param field The field that holds the set. It goes before each key.
 * @param prefix The word that goes before each flag and variable, if there is one.
 */
export function renamedForIncluder(parameter: Parameter, field: string, prefix: string | undefined): Parameter {
  const settingsOf = (settings: OptionSettings) => {
    const renamed = withKeysUnder(field, settings);
    return prefix ? withNamesAfter(prefix, renamed) : renamed;
  };
  const rename = <Form extends Declared>(form: Form): Form => ({
    ...form,
    ...(prefix && prefixedSyntax(prefix, form)),
    key: `${field}.${form.key}`,
    settings: settingsOf(form.settings),
  });
  const { declared, changes } = parameter;
  return {
    ...rename(parameter),
    declared: declared && rename(declared),
    changes: changes?.map((change) => ({
      ...change,
      settings: settingsOf(change.settings),
      flags: prefix && change.flags ? prefixedFlags(prefix, change.flags) : change.flags,
    })),
  };
}

/** Rewrites the keys in an option's rules, so that they match the keys in the including class. */
function withKeysUnder(field: string, settings: OptionSettings): OptionSettings {
  const { conflicts, requires, implies, forces } = settings;
  const keys = (list: readonly string[]) => list.map((key) => `${field}.${key}`);
  const values = (table: object) =>
    Object.fromEntries(Object.entries(table).map(([key, value]) => [`${field}.${key}`, value]));
  return {
    ...settings,
    ...(conflicts && { conflicts: keys(conflicts) }),
    ...(requires && { requires: keys(requires) }),
    ...(implies && { implies: values(implies) }),
    ...(forces && { forces: values(forces) }),
  };
}

function withNamesAfter(prefix: string, settings: OptionSettings): OptionSettings {
  const { env, oldFlags } = settings;
  const start = prefix.replaceAll("-", "_").toUpperCase();
  return {
    ...settings,
    ...(env && { env: [env].flat().map((name) => `${start}_${name}`) }),
    ...(oldFlags && { oldFlags: prefixedFlags(prefix, oldFlagsOf({ settings })).join(", ") || undefined }),
  };
}

function prefixedSyntax(prefix: string, { flags, negations, name, placeholder, key }: Declared): Partial<Syntax> {
  if (!flags.length) {
    return { name: `${prefix}-${name}`, placeholder: `${placeholder[0]}${prefix}-${placeholder.slice(1)}` };
  }
  // An option that has only a short flag is named after its field, or else it could not be typed.
  const longs = flags.some(isLong) ? flags : [`--${dashCase(key).replaceAll("#", "").replaceAll(".", "-")}`];
  const renamed = prefixedFlags(prefix, longs);
  return { flags: renamed, name: renamed[0]?.slice(2), negations: negations && prefixedFlags(prefix, negations) };
}

/** Gives `--from-host` for `--host` and `--no-from-tls` for `--no-tls`, and drops short flags. */
function prefixedFlags(prefix: string, flags: readonly string[]): string[] {
  return flags.filter(isLong).map((flag) => flag.replace(/^--(no-)?/, `$&${prefix}-`));
}

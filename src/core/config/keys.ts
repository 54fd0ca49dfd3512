import { echoPath, quote } from "../../support/text/escape.js";
import { nearMisses } from "../../support/text/suggest.js";
import { camelCase } from "../model/declared/names.js";
import { isLong, opposite } from "../model/declared/syntax.js";
import { type Flag, flagsOf } from "../model/routes/flags.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { routesUnder } from "../model/routes/tree.js";
import { isSwitch, type Parameter } from "../model/specs/spec.js";
import { rawValuesFromData } from "../parse/data.js";
import { sectionOffer } from "../parse/precedence.js";
import type { RawValue } from "../parse/raw-value.js";
import type { Offer } from "../parse/resolved-value.js";
import { isTable, type Table } from "./file.js";
import { remedyForMisplacedKey } from "./misnamed.js";
import { commandAt, type Section, sectionsFor } from "./sections.js";
import { normaliseKey, spellingsIn } from "./spellings.js";

/** Keys such as `$schema`, `_comment` and `//`, which people use for notes in JSON. */
const COMMENT_KEY = /^[$_#/]/;

/** Matches the keys of one config file to the options of one command. */
export class ConfigKeys {
  /** Complete messages, including their line ends. */
  readonly warnings: string[] = [];
  private sections: readonly Section[] = [];
  /** The keys of the command's options, as their flags spell them. */
  private readonly exact: ReadonlySet<string>;

  private constructor(
    private readonly route: Route,
    private readonly file: string,
    private readonly layer: number,
  ) {
    this.exact = new Set(keysAt(route));
  }

  /** @param layer How many config files lie below this one. */
  static async of(top: Table, route: Route, file: string, layer: number): Promise<ConfigKeys> {
    const keys = new ConfigKeys(route, file, layer);
    keys.sections = await sectionsFor(route, top, (spellings, prefix) => keys.firstKey(spellings, prefix));
    return keys;
  }

  /** Returns an option's values from the innermost section that sets it. */
  lookUp(slot: Slot): Offer | undefined {
    const { parameter } = slot;
    const own = keysOf(slot, this.route);
    const negations = new Set([...own].filter(([, negated]) => negated).map(([key]) => normaliseKey(key)));
    for (const [depth, section] of [...this.sections.entries()].reverse()) {
      const { table, prefix } = section;
      const isOptionsKey = (key: string) =>
        table[key] !== null && (own.has(key) || !this.exact.has(key)) && !isSubsection(section, key, parameter);
      const key = this.firstKey(spellingsIn(table, [...own.keys()]).filter(isOptionsKey), prefix);
      if (key === undefined) continue;
      const negated = own.get(key) ?? negations.has(normaliseKey(key));
      const rawValues = rawValuesFromData(parameter, table[key], {
        source: "config",
        where: prefix + key,
        at: -1,
        file: this.file,
        negated,
      });
      if (!rawValues) continue;
      const replacement = replacementOf(key, slot, this.route);
      if (replacement) (rawValues[0] as RawValue).replacement = prefix + replacement;
      return sectionOffer(rawValues, this.route.path.slice(1, depth + 1), this.layer);
    }
    return undefined;
  }

  /**
   * Warns about each key that looks like a misspelt option or section of this command and that no command knows, and
   * about any unknown key in a section that only this command reads.
   */
  async warnOfUnusedKeys(): Promise<void> {
    const { exact, route } = this;
    const known = new Set([...exact].map(normaliseKey));
    let elsewhere: Set<string> | undefined;
    for (const [depth, section] of this.sections.entries()) {
      const isOwn = depth > 0 && depth === route.path.length - 1 && !route.hasCommands;
      for (const key of Object.keys(section.table)) {
        const plain = normaliseKey(key);
        if (known.has(plain)) continue;
        if (isOwn && !COMMENT_KEY.test(key) && !isTable(section.table[key])) {
          this.warn(`unknown key ${quote(section.prefix + key)}`, this.remedyForOwnKey(key, plain));
          continue;
        }
        const misplaced = remedyForMisplacedKey(key, section, route.path.slice(depth + 1), known);
        const remedy = misplaced ?? (commandAt(section, key) ? undefined : this.remedyForKey(key, plain));
        if (remedy === undefined) continue;
        elsewhere ??= new Set(
          (await routesUnder(route.root, { lazy: false, onError: () => {} })).flatMap(keysAt).map(normaliseKey),
        );
        const kind = misplaced && isTable(section.table[key]) ? "section" : "key";
        if (!elsewhere.has(plain)) this.warn(`unknown ${kind} ${quote(section.prefix + key)}`, remedy);
      }
    }
  }

  private remedyForOwnKey(key: string, plain: string): string {
    const { slots, path } = this.route;
    const command = quote(path.join(" "));
    const argument = slots.find(
      ({ parameter }) => parameter.kind === "argument" && normaliseKey(parameter.name) === plain,
    );
    if (argument)
      return `${argument.parameter.placeholder} is an argument of ${command}, and only options are read here.`;
    return this.remedyForKey(key, plain) ?? `${command} has no such option. Remove the key.`;
  }

  private remedyForKey(key: string, plain: string): string | undefined {
    const current = [...this.exact].filter((name) => !this.route.flags.get(`--${normaliseKey(name)}`)?.replacement);
    const meant = nearMisses(key, current)[0] ?? (plain === key ? undefined : nearMisses(plain, current)[0]);
    return meant && `Did you mean ${quote(meant)}?`;
  }

  /** Returns the first of several keys that mean the same, and warns that the others are ignored. */
  private firstKey([key, other]: readonly string[], prefix: string): string | undefined {
    if (other !== undefined) {
      const [used, ignored] = [quote(prefix + key), quote(prefix + other)];
      this.warn(`both ${used} and ${ignored} are set`, `Only ${used} counts. Remove one.`);
    }
    return key;
  }

  private warn(problem: string, remedy: string): void {
    this.warnings.push(`warning: ${problem} in ${echoPath(this.file)}\n  ${remedy}\n`);
  }
}

/** Whether a key names a subcommand's section. An alias does not, so a `pairs` option may have an alias as its key. */
function isSubsection(section: Section, key: string, parameter: Parameter): boolean {
  const name = commandAt(section, key);
  return name !== undefined && (normaliseKey(name) === normaliseKey(key) || parameter.settings.type !== "pairs");
}

/** If a key comes from an option's `oldFlags`, returns the key to use instead. */
function replacementOf(key: string, slot: Slot, { flags }: Route): string | undefined {
  const spelling = `--${normaliseKey(key)}`;
  const typed = flags.get(spelling);
  return (typed?.slot === slot ? typed : ownFlagsOf(slot).get(spelling))?.replacement?.replace(/^--?/, "");
}

/** The flags of an option with `oldFlags`. Its keys work even where a subcommand has taken those flags for itself. */
function ownFlagsOf(slot: Slot): ReadonlyMap<string, Flag> {
  return flagsOf(slot.parameter.settings.oldFlags ? [slot] : []);
}

function keysAt(route: Route): string[] {
  return route.slots.flatMap((slot) => [...keysOf(slot, route).keys()]);
}

/** Maps each config key of an option to whether it is a negated spelling, such as `no-color`. */
function keysOf(slot: Slot, { flags }: Route): Map<string, boolean> {
  const { parameter, changes } = slot;
  if (parameter.kind === "argument" || parameter.builtin) return new Map();
  const longs = parameter.flags.filter(isLong);
  const keys = (spellings: readonly string[], negated: boolean) =>
    spellings.flatMap((flag) => [flag.slice(2), camelCase(flag.slice(2))]).map((key) => [key, negated] as const);
  // A parent group may have added flags.
  const added = changes ? [...flags].filter(([flag, found]) => found.slot === slot && isLong(flag)) : [];
  const old = [...ownFlagsOf(slot)].filter(([flag, { replacement }]) => replacement && isLong(flag));
  return new Map([
    ...keys(longs, false),
    ...keys(isSwitch(parameter) ? longs.map(opposite) : (parameter.negations ?? []), true),
    ...[...added, ...old].flatMap(([flag, { negated }]) => keys([flag], negated)),
  ]);
}

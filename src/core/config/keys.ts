import { echoPath, quote } from "../../support/text/escape.js";
import { nearMisses } from "../../support/text/suggest.js";
import { camelCase } from "../model/declared/names.js";
import { isLong, opposite } from "../model/declared/syntax.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { routesUnder } from "../model/routes/tree.js";
import { isSwitch, type Parameter } from "../model/specs/spec.js";
import { rawValuesFromData } from "../parse/data.js";
import { sectionOffer } from "../parse/precedence.js";
import type { Offer } from "../parse/resolved-value.js";
import { isTable, type Table } from "./file.js";
import { remedyForPlace } from "./misnamed.js";
import { commandAt, type Section, sectionsFor } from "./sections.js";
import { plainKey, spellingsIn } from "./spellings.js";

/** What one config file says to one command. */
export class Keys {
  /** Each is whole, with its line ends. */
  readonly warnings: string[] = [];
  private sections: readonly Section[] = [];
  /** The keys of the command's options, as their flags spell them. */
  private readonly exact: ReadonlySet<string>;

  private constructor(
    private readonly route: Route,
    private readonly file: string,
  ) {
    this.exact = new Set(keysAt(route));
  }

  static async of(top: Table, route: Route, file: string): Promise<Keys> {
    const keys = new Keys(route, file);
    keys.sections = await sectionsFor(route, top, (spellings, prefix) => keys.first(spellings, prefix));
    return keys;
  }

  /** What the deepest section that names an option gives it. */
  lookUp(slot: Slot): Offer | undefined {
    const { parameter } = slot;
    const own = keysOf(slot, this.route);
    const negations = new Set([...own].filter(([, negated]) => negated).map(([key]) => plainKey(key)));
    for (const [depth, section] of [...this.sections.entries()].reverse()) {
      const { table, prefix } = section;
      const isIts = (key: string) =>
        table[key] !== null && (own.has(key) || !this.exact.has(key)) && !isSubsection(section, key, parameter);
      const key = this.first(spellingsIn(table, [...own.keys()]).filter(isIts), prefix);
      if (key === undefined) continue;
      const negated = own.get(key) ?? negations.has(plainKey(key));
      const givens = rawValuesFromData(parameter, table[key], {
        source: "config",
        where: prefix + key,
        at: -1,
        file: this.file,
        negated,
      });
      if (givens) return sectionOffer(givens, this.route.path.slice(1, depth + 1));
    }
    return undefined;
  }

  /** Warns of each key that seems meant as an option or a section of this command, and is no command's option. */
  async warnOfNearMisses(): Promise<void> {
    const { exact, route } = this;
    const known = new Set([...exact].map(plainKey));
    let elsewhere: Set<string> | undefined;
    for (const [depth, section] of this.sections.entries()) {
      for (const key of Object.keys(section.table)) {
        const plain = plainKey(key);
        if (known.has(plain)) continue;
        const misplaced = remedyForPlace(key, section, route.path.slice(depth + 1), known);
        const remedy = misplaced ?? (commandAt(section, key) ? undefined : this.remedyForKey(key, plain));
        if (remedy === undefined) continue;
        elsewhere ??= new Set(
          (await routesUnder(route.root, { lazy: false, onError: () => {} })).flatMap(keysAt).map(plainKey),
        );
        const kind = misplaced && isTable(section.table[key]) ? "section" : "key";
        if (!elsewhere.has(plain)) this.warn(`unknown ${kind} ${quote(section.prefix + key)}`, remedy);
      }
    }
  }

  private remedyForKey(key: string, plain: string): string | undefined {
    const meant = nearMisses(key, this.exact)[0] ?? (plain === key ? undefined : nearMisses(plain, this.exact)[0]);
    return meant && `Did you mean ${quote(meant)}?`;
  }

  /** The first of several keys that mean the same, with a warning that the others do not count. */
  private first([key, other]: readonly string[], prefix: string): string | undefined {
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

/** An alias names no section, so an option that takes an object may have it. */
function isSubsection(section: Section, key: string, parameter: Parameter): boolean {
  const name = commandAt(section, key);
  return name !== undefined && (plainKey(name) === plainKey(key) || parameter.settings.type !== "pairs");
}

function keysAt(route: Route): string[] {
  return route.slots.flatMap((slot) => [...keysOf(slot, route).keys()]);
}

/** An option's keys, and whether each is the opposite spelling of a switch. */
function keysOf(slot: Slot, { flags }: Route): Map<string, boolean> {
  const { parameter, changes } = slot;
  if (parameter.kind === "argument" || parameter.builtin) return new Map();
  const longs = parameter.flags.filter(isLong);
  const keys = (spellings: readonly string[], negated: boolean) =>
    spellings.flatMap((flag) => [flag.slice(2), camelCase(flag.slice(2))]).map((key) => [key, negated] as const);
  // A group above may have added flags.
  const added = changes ? [...flags].filter(([flag, meaning]) => meaning.slot === slot && isLong(flag)) : [];
  return new Map([
    ...keys(longs, false),
    ...keys(isSwitch(parameter) ? longs.map(opposite) : (parameter.negations ?? []), true),
    ...added.flatMap(([flag, { negated }]) => keys([flag], negated)),
  ]);
}

import { camelCase } from "../model/declared/names.js";
import { isLong, opposite } from "../model/declared/syntax.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slots.js";
import { routesUnder } from "../model/routes/tree.js";
import { isSwitch, type Parameter } from "../model/specs/spec.js";
import { givensFromData } from "../parse/data.js";
import type { Given } from "../parse/given.js";
import { echoPath, quote } from "../text/escape.js";
import { nearMisses } from "../text/suggest.js";
import { isTable, type Table } from "./file.js";
import { remedyForSection } from "./misnamed.js";
import { plainKey, spellingsIn } from "./spellings.js";

/** The part of a file that speaks to one command on the path. `prefix` is how messages name its keys. */
interface Section {
  readonly table: Table;
  readonly prefix: string;
  /** The plain names of the subcommands whose sections it may hold. */
  readonly below: ReadonlySet<string>;
}

/** What one config file says to one command. */
export class Keys {
  /** Each is whole, with its line ends. */
  readonly warnings: string[] = [];
  /** The top of the file, then the object under each subcommand's name. */
  private readonly sections: Section[] = [];
  /** The keys of the command's options, as their flags spell them. */
  private readonly exact: ReadonlySet<string>;

  constructor(
    top: Table,
    private readonly route: Route,
    private readonly file: string,
  ) {
    this.exact = new Set(keysAt(route));
    let [table, prefix] = [top, ""];
    for (const [depth, step] of route.trail.entries()) {
      this.sections.push({ table, prefix, below: new Set([...step.subcommands.keys()].map(plainKey)) });
      const name = route.path[depth + 1];
      const isIts = (key: string) => isTable(table[key]) && (key === name || !step.subcommands.has(key));
      const key = name && this.first(spellingsIn(table, [name, camelCase(name)]).filter(isIts), prefix);
      if (!key) break;
      [table, prefix] = [table[key] as Table, `${prefix}${key}.`];
    }
  }

  /** What the deepest section that names an option gives it. */
  lookUp({ parameter }: Slot): Given[] | undefined {
    const own = keysOf(parameter);
    const negations = new Set([...own].filter(([, negated]) => negated).map(([key]) => plainKey(key)));
    for (const section of this.sections.toReversed()) {
      const { table, prefix } = section;
      const isIts = (key: string) =>
        table[key] !== null && (own.has(key) || !this.exact.has(key)) && !isSubsection(section, key);
      const key = this.first(spellingsIn(table, [...own.keys()]).filter(isIts), prefix);
      if (key === undefined) continue;
      const negated = own.get(key) ?? negations.has(plainKey(key));
      const givens = givensFromData(parameter, table[key], {
        source: "config",
        where: prefix + key,
        at: -1,
        file: this.file,
        negated,
      });
      if (givens) return givens;
    }
    return undefined;
  }

  /** Whether a value that another command got is from a section which speaks to this one too. */
  includes({ source, file, where }: Given): boolean {
    const holds = ({ table, prefix }: Section) =>
      where.startsWith(prefix) && Object.hasOwn(table, where.slice(prefix.length));
    return source === "config" && file === this.file && this.sections.some(holds);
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
        const asSection = isTable(section.table[key]) ? remedyForSection(key, route, depth) : undefined;
        const remedy = asSection ?? (isSubsection(section, key) ? undefined : this.remedyForKey(key, plain));
        if (remedy === undefined) continue;
        elsewhere ??= new Set(
          (await routesUnder(route.root, { lazy: false, onError: () => {} })).flatMap(keysAt).map(plainKey),
        );
        if (!elsewhere.has(plain))
          this.warn(`unknown ${asSection ? "section" : "key"} ${quote(section.prefix + key)}`, remedy);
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

function isSubsection({ table, below }: Section, key: string): boolean {
  return isTable(table[key]) && below.has(plainKey(key));
}

function keysAt(route: Route): string[] {
  return route.slots.flatMap((slot) => [...keysOf(slot.parameter).keys()]);
}

/** An option's keys, and whether each is the opposite spelling of a switch. */
function keysOf(parameter: Parameter): Map<string, boolean> {
  if (parameter.kind === "argument" || parameter.builtin) return new Map();
  const longs = parameter.flags.filter(isLong);
  const keys = (flags: readonly string[], negated: boolean) =>
    flags.flatMap((flag) => [flag.slice(2), camelCase(flag.slice(2))]).map((key) => [key, negated] as const);
  return new Map([
    ...keys(longs, false),
    ...keys(isSwitch(parameter) ? longs.map(opposite) : (parameter.negations ?? []), true),
  ]);
}

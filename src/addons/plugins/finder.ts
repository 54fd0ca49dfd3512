import { DefinitionError } from "../../core/errors/index.js";
import type { Finder, LoadErrorListener, Position, WarningTarget } from "../../core/model/routes/finder.js";
import { groupSpec } from "../../core/model/routes/groups.js";
import type { Route } from "../../core/model/routes/route.js";
import type { Subcommand } from "../../core/model/specs/spec.js";
import { reporter } from "./problems.js";
import type { CommandProvider, FoundCommand, ProblemReporter } from "./source.js";

/** A command provider, with the path (`above`) from the command that lists it down to the current route. */
interface Mount {
  readonly source: CommandProvider;
  readonly above: readonly string[];
}

/** Finds the subcommands of one route, in its own providers and in its parents'. */
export class SourceFinder implements Finder {
  constructor(
    private readonly route: Route,
    readonly mounts: readonly Mount[],
    readonly inherited: boolean,
  ) {}

  below(route: Route): Finder | undefined {
    const { subcommands, spec, listing } = route;
    // If a command has a body and no subcommands, the words after it are arguments, so there is nothing to find.
    const mayHaveSubcommands =
      subcommands.size > 0 || (listing.found ? listing.found.hasBelow : spec.body === undefined);
    const mounts = this.mounts.map(({ source, above }) => ({ source, above: [...above, listing.name] }));
    return mayHaveSubcommands ? new SourceFinder(route, mounts, true) : undefined;
  }

  async seek(position: Position, listener?: LoadErrorListener): Promise<void> {
    const { subcommands, program } = this.route;
    const typed = position.words[position.at] ?? "";
    for (const word of typed.startsWith("-") ? this.wordsAfter(typed, position) : [typed]) {
      if (this.isFree(word)) await this.add(word, reporter(listener));
      if (subcommands.has(word)) return;
      if (program.abbreviations && this.isFree(word)) await this.list(listener, word);
    }
  }

  async list(listener?: LoadErrorListener, start = ""): Promise<void> {
    const report = reporter(listener);
    const names = (await this.allNames(report)).filter((name) => name.startsWith(start));
    for (const name of names) {
      // Reinsert a command that an earlier lookup added, so that the table ends up in sorted order.
      const known = this.table.get(name);
      if (known?.found && this.table.delete(name)) this.table.set(name, known);
      else if (this.isFree(name)) await this.add(name, report).catch(report);
    }
  }

  async names(): Promise<string[]> {
    return (await this.allNames(() => {})).filter((name) => this.isFree(name));
  }

  warn(run: WarningTarget, problem: unknown): void {
    reporter(run)(problem);
  }

  private async allNames(report: ProblemReporter): Promise<string[]> {
    const lists = await Promise.all(this.mounts.map(({ source, above }) => source.names(above, report)));
    return [...new Set(lists.flat())].sort();
  }

  private get table(): Map<string, Subcommand> {
    return this.route.subcommands as Map<string, Subcommand>;
  }

  /** Whether a name is not yet taken by a subcommand or a built-in command. */
  private isFree(name: string): boolean {
    const { subcommands, parent, program } = this.route;
    const { help, completion = "completion" } = program.builtins ?? {};
    return (
      name !== "" &&
      !subcommands.has(name) &&
      (name !== "help" || help === false) &&
      (name !== completion || parent !== undefined)
    );
  }

  /** Returns the words after a flag that are its values unless they name a command, and so must be looked up. */
  private wordsAfter(word: string, { words, at }: Position): string[] {
    const [typed = ""] = word.split("=");
    let maxValues = 0;
    for (const [flag, { slot }] of this.route.flags) {
      const { value, attached, settings } = slot.parameter;
      const valueCount = settings.greedy ? Infinity : Number(value === "optional" && !attached && typed === word);
      const isBundled = flag[1] !== "-" && word[1] !== "-" && typed.includes(flag.slice(1));
      if (isBundled || (typed.length > 2 && flag.startsWith(typed))) maxValues = Math.max(maxValues, valueCount);
    }
    const after = maxValues ? words.slice(at + 1, at + 1 + maxValues).filter((next) => next !== undefined) : [];
    const end = after.findIndex((next) => next.startsWith("-"));
    return end < 0 ? after : after.slice(0, end);
  }

  private async add(name: string, report: ProblemReporter): Promise<void> {
    const { route, table } = this;
    const results = await Promise.all(this.mounts.map(({ source, above }) => source.at(above, name, report)));
    const [match, duplicate] = results.flatMap((result) => result.commands);
    const found = { hasBelow: results.some((result) => result.hasBelow) };
    if (match && duplicate) throw duplicateError([...route.path, name], match, duplicate);
    if (!match) {
      if (found.hasBelow) table.set(name, this.groupOf(name));
    } else if (match.name === name) {
      const spec = route.specOf(await match.load());
      const settings = { ...spec.settings, aliases: match.aliases };
      if (!table.has(name)) table.set(name, { name, summary: spec.summary, settings, spec: () => spec, found });
    } else {
      if (this.isFree(match.name)) await this.add(match.name, report);
      const command = table.get(match.name);
      if (command?.found) table.set(name, command);
    }
  }

  private groupOf(name: string): Subcommand {
    const spec = groupSpec(this.route.spec, name);
    return { name, summary: undefined, settings: {}, spec: () => spec, found: { hasBelow: true } };
  }
}

function duplicateError(path: readonly string[], first: FoundCommand, second: FoundCommand): Error {
  const problem = `"${path.join(" ")}" is a command of both ${first.origin} and ${second.origin}`;
  return new DefinitionError(`${problem}. Remove one, or declare the one that you want among the subcommands.`);
}

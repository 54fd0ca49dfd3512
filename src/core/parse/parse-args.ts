import { completionName, SHELLS } from "../model/routes/builtins.js";
import type { LoadErrorListener } from "../model/routes/finder.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { passthroughStart, type Subcommand } from "../model/specs/spec.js";
import { findFlags, looksLikeOption, type Miss, pastedFlag, takeFlag, withoutValue } from "./flags.js";
import { ParsedArgs, type Words } from "./parsed-args.js";

/** How a caller shapes a walk. */
export interface ParseSettings {
  /** The position to start at. */
  readonly from?: number;
  /** Leaves out the commands and flags that thrud would answer itself. */
  readonly valuesOnly?: boolean;
  /** Lets no word name a subcommand. */
  readonly optionsOnly?: boolean;
  /** Sees each word that is neither option nor subcommand, and may end the walk before it or pass over it. */
  readonly claim?: (word: string, line: ParsedArgs) => Promise<"stop" | "skip" | undefined>;
  /** Hears of the plugins that cannot be loaded. */
  readonly listener?: LoadErrorListener;
  /** Further words that an optional value leaves alone, as it does a subcommand's name. */
  readonly isCommand?: (word: string) => boolean;
}

/** A step is a promise only when it has to wait, so that a million words do not cost a million promises. */
type MaybePromise = Promise<void> | void;

/** Reads the words once, left to right, resolving commands, reading options and noting faults. */
export async function parseArgs(start: Route, words: Words, rules: ParseSettings = {}): Promise<ParsedArgs> {
  const walker = new ArgsParser(new ParsedArgs(start, words, rules.from), rules);
  const { line } = walker;
  while (line.at < words.length) {
    const word = words[line.at];
    const step = word === undefined ? undefined : walker.read(word);
    if (step) await step;
    if (walker.stopped) break;
    line.at++;
  }
  if (line.route.fallback && !line.request && !walker.lost && !line.asks("help") && !line.asks("version")) {
    await walker.enterDefault((route) => !route.fallback);
  }
  if (line.route.idle.length) walker.refuseRemoved();
  if (line.route.varied) line.cutAgain();
  if (line.faults.length > 1) line.faults.sort((one, other) => one.at - other.at);
  return line;
}

/** The subcommands that a word names: one by its name or alias, or with `abbreviations`, all that it is a prefix of. */
export function subcommandsNamed(word: string, route: Route): Subcommand[] {
  const exact = route.subcommands.get(word);
  if (exact || !route.program.abbreviations || !/^[^-]/.test(word)) return exact ? [exact] : [];
  const matches = [...route.subcommands].filter(([name, { settings }]) => name.startsWith(word) && !settings.hidden);
  return [...new Set(matches.map(([, subcommand]) => subcommand))];
}

class ArgsParser {
  stopped = false;
  /** After an unknown command, the words that follow cannot be judged. */
  lost = false;
  private optionsAfterDashes: boolean;
  /** The position of the last word that the finders have seen. */
  private sought = -1;
  /** The first flag that only the default command knew. A subcommand's name after it shows that it came too early. */
  private presumed: { word: string; at: number } | undefined;

  constructor(
    readonly line: ParsedArgs,
    private readonly rules: ParseSettings,
  ) {
    line.naming = !rules.optionsOnly;
    this.optionsAfterDashes = line.route.program.doubleDash === "options";
  }

  read(word: string): MaybePromise {
    const { line } = this;
    const { route } = line;
    if (word === "--" && (!line.rest || this.tailMayStart)) return this.dashes();
    if (line.rest === "tail") return line.giveWord(route.tail as Slot, word);
    if (line.rest) return this.positional(word);

    const subcommand = line.naming ? (line.named.subcommands.get(word) ?? route.subcommands.get(word)) : undefined;
    if (subcommand) return this.enter(subcommand);
    if (line.naming && (route.finder || line.named.finder) && this.sought !== line.at) return this.seek(word);
    if (looksLikeOption(word, route)) return this.option(word);
    if (pastedFlag(word, route)) return line.fault("unknown-option", withoutValue(word));
    if (this.lost) return;
    const kind = line.naming && !this.rules.valuesOnly && this.builtinCommand(word);
    if (kind) {
      line.request = { kind, at: line.at };
      this.stopped = true;
      return;
    }
    return this.rules.claim ? this.offer(word) : this.other(word);
  }

  /** Moves down the chain of default commands to the first that `accepts`, if there is one. */
  async enterDefault(accepts: (route: Route) => boolean): Promise<boolean> {
    for (let { route } = this.line; route.fallback; ) {
      route = await route.enter(route.fallback);
      await route.finder?.seek(this.line, this.rules.listener);
      if (!accepts(route)) continue;
      this.line.route = route;
      return true;
    }
    return false;
  }

  /** A subcommand may have removed an option that was still its parent's where it was typed. */
  refuseRemoved(): void {
    const { line } = this;
    const { route } = line;
    for (const { parameter } of route.idle) {
      if (route.slotOf(parameter)) continue;
      for (const given of line.typed.get(parameter.origin) ?? []) line.fault("unknown-option", given.where, given.at);
      line.typed.delete(parameter.origin);
    }
  }

  /** A passthrough command's positionals end at the first `--` only if it has a tail. */
  private get tailMayStart(): boolean {
    return this.line.rest === "positionals" && this.line.route.tail !== undefined;
  }

  private async seek(word: string): Promise<void> {
    const { line, rules } = this;
    this.sought = line.at;
    await line.named.finder?.seek(line, rules.listener);
    if (line.route !== line.named) await line.route.finder?.seek(line, rules.listener);
    return this.read(word);
  }

  private dashes(): MaybePromise {
    const { line } = this;
    if (line.route.fallback && !this.lost) {
      return this.enterDefault((route) => !route.fallback).then(() => this.dashes());
    }
    line.naming = false;
    if (this.optionsAfterDashes && !line.rest) this.optionsAfterDashes = false;
    else line.rest = line.route.tail ? "tail" : "positionals";
  }

  private enter(subcommand: Subcommand): MaybePromise {
    const { line, presumed } = this;
    const passedOver = line.named !== line.route && line.named.subcommands.get(subcommand.name) === subcommand;
    if (passedOver) line.route = line.named;
    if (passedOver && presumed) line.fault("unknown-option", presumed.word, presumed.at);
    this.presumed = undefined;
    line.commandsAt.push(line.at);
    const arrive = (route: Route) => {
      line.named = line.route = route;
    };
    const route = line.route.enter(subcommand);
    return route instanceof Promise ? route.then(arrive) : arrive(route);
  }

  private option(word: string): MaybePromise {
    const { line, rules } = this;
    const found = findFlags(word, line.route);
    if (!Array.isArray(found)) return this.unknownOption(word, found);
    for (const one of found) {
      const { builtin } = one.flag.slot.parameter;
      if (!rules.valuesOnly || !builtin || builtin === "config") takeFlag(line, one, rules.isCommand);
      else if (found.length === 1 && this.keeps(line.route)) this.keep(word);
      else line.fault("unknown-option", one.spelling);
    }
  }

  private unknownOption(word: string, { word: flag, candidates }: Miss): MaybePromise {
    const { line } = this;
    const miss = () => {
      if (!candidates && this.keeps(line.route)) this.keep(word);
      else line.fault(candidates ? "ambiguous-name" : "unknown-option", flag, line.at, candidates);
    };
    if (this.lost) return;
    if (!line.route.fallback) return miss();
    const takesWord = (below: Route) => Array.isArray(findFlags(word, below)) || (!below.fallback && this.keeps(below));
    return this.enterDefault(takesWord).then((entered) => {
      if (!entered) return miss();
      this.presumed ??= { word: withoutValue(word), at: line.at };
      return this.option(word);
    });
  }

  /** Whether an unknown option would stay among the arguments there. It needs one with room for it. */
  private keeps(route: Route): boolean {
    const { line, rules } = this;
    if (!route.spec.settings.keepUnknown || rules.optionsOnly) return false;
    return (route === line.route ? line.nextArgument : route.positionals[0]) !== undefined;
  }

  private keep(word: string): void {
    this.line.naming = false;
    this.line.takePositional(word);
  }

  private builtinCommand(word: string): "help" | "completion" | false {
    const { named: route, words, at } = this.line;
    if (word === "help") return route.hasCommands && route.program.builtins?.help !== false && "help";
    if (word !== completionName(route.program) || route.parent) return false;
    // Without subcommands the word may be an argument, so only the exact lines that the shell scripts use count.
    const exact = at === 0 && SHELLS.includes(words[1] ?? "") && (words[2] ?? "--") === "--";
    return (route.hasCommands || exact) && "completion";
  }

  private async offer(word: string): Promise<void> {
    const claim = await this.rules.claim?.(word, this.line);
    if (claim === "stop") this.stopped = true;
    if (!claim) await this.other(word);
  }

  /** A word that is neither an option nor exactly a subcommand's name. */
  private other(word: string): MaybePromise {
    const { line } = this;
    const { route } = line;
    return line.naming && route.hasCommands ? this.amongCommands(word, route) : this.positional(word);
  }

  /** Such a word where a subcommand could stand: an abbreviation, an argument, or the default command's. */
  private amongCommands(word: string, route: Route): MaybePromise {
    const [match, ...more] = subcommandsNamed(word, route);
    if (match) return more.length ? this.lose(word, [match, ...more]) : this.enter(match);
    if (route.positionals.length) return this.positional(word);
    const takesWord = (below: Route) =>
      below.positionals.length > 0 || subcommandsNamed(word, below).length > 0 || looksLikeOption(word, below);
    return this.enterDefault(takesWord).then((entered) => (entered ? this.read(word) : this.lose(word)));
  }

  private lose(word: string, matches?: readonly Subcommand[]): void {
    const { line } = this;
    line.fault(
      matches ? "ambiguous-name" : "unknown-command",
      word,
      line.at,
      matches?.map(({ name }) => name),
    );
    this.lost = true;
    line.naming = false;
  }

  private positional(word: string): void {
    const { line } = this;
    line.naming = false;
    if (line.positionals.length + 1 >= passthroughStart(line.route.spec)) line.rest = "positionals";
    if (!this.lost) line.takePositional(word);
  }
}

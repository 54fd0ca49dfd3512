import { completionName, SHELLS } from "../model/routes/builtins.js";
import type { LoadErrorListener } from "../model/routes/finder.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { passthroughStart, type Subcommand } from "../model/specs/spec.js";
import { routeJoinedIn, startsWithCommand } from "./colons.js";
import { findFlags, looksLikeOption, pastedFlag, takeFlag, type UnmatchedFlag, withoutValue } from "./flags.js";
import { ParsedArgs, type Words } from "./parsed-args.js";

/** The settings of `parseArgs`. */
export interface ParseSettings {
  /** The position to start at. */
  readonly from?: number;
  /** Turns off the built-in commands and flags, except `--config`. */
  readonly valuesOnly?: boolean;
  /** Prevents any word from naming a subcommand. */
  readonly optionsOnly?: boolean;
  /**
   * Called for each word that is neither an option nor a subcommand. It may stop parsing before the word, or skip it.
   */
  readonly claim?: (word: string, args: ParsedArgs) => Promise<"stop" | "skip" | undefined>;
  /** Where to report the plugins that cannot be loaded. */
  readonly listener?: LoadErrorListener;
  /** Recognises other words that, like a subcommand's name, are never taken as an option's optional value. */
  readonly isCommand?: (word: string) => boolean;
}

type MaybePromise = Promise<void> | void;

/** Reads the words once, from left to right. It resolves commands, reads options and records issues. */
export async function parseArgs(start: Route, words: Words, settings: ParseSettings = {}): Promise<ParsedArgs> {
  const parser = new ArgsParser(new ParsedArgs(start, words, settings.from), settings);
  const { args } = parser;
  while (args.at < words.length) {
    const word = words[args.at];
    if (word !== undefined) await parser.read(word);
    if (parser.stopped) break;
    args.at++;
  }
  if (
    args.route.fallback &&
    !args.request &&
    !parser.sawUnknownCommand &&
    !args.asks("help") &&
    !args.asks("version")
  ) {
    await parser.enterDefault((route) => !route.fallback);
  }
  parser.refuseRemoved();
  if (args.route.varied) args.cutAgain();
  args.faults.sort((first, second) => first.at - second.at);
  return args;
}

/** Returns the subcommand with this name or alias or, with `abbreviations`, all the subcommands that start with it. */
export function subcommandsNamed(word: string, route: Route): Subcommand[] {
  const exact = route.subcommands.get(word);
  if (exact || !route.program.abbreviations || !/^[^-]/.test(word)) return exact ? [exact] : [];
  const matches = [...route.subcommands].filter(([name, { settings }]) => name.startsWith(word) && !settings.hidden);
  return [...new Set(matches.map(([, subcommand]) => subcommand))];
}

class ArgsParser {
  stopped = false;
  /** Set after an unknown command, since the words that follow it cannot be checked. */
  sawUnknownCommand = false;
  private optionsAfterDashes: boolean;
  /** The position of the last word that the finders were asked about. */
  private searchedAt = -1;
  /**
   * The first flag that only the default command knew. If a subcommand's name follows, the flag was typed too early.
   */
  private earlyFlag: { word: string; at: number } | undefined;

  constructor(
    readonly args: ParsedArgs,
    private readonly settings: ParseSettings,
  ) {
    args.naming = !settings.optionsOnly;
    this.optionsAfterDashes = args.route.program.doubleDash === "options";
  }

  read(word: string): MaybePromise {
    const { args } = this;
    const { route } = args;
    if (word === "--" && (!args.rest || this.tailMayStart)) return this.readDoubleDash();
    if (args.rest === "tail") return args.giveWord(route.tail as Slot, word);
    if (args.rest) return this.readPositional(word);

    const subcommand = args.naming ? (args.named.subcommands.get(word) ?? route.subcommands.get(word)) : undefined;
    if (subcommand) return this.enter(subcommand);
    if (args.naming && (route.finder || args.named.finder) && this.searchedAt !== args.at)
      return this.searchFinders(word);
    if (looksLikeOption(word, route)) return this.readOption(word);
    if (pastedFlag(word, route)) return args.fault("unknown-option", withoutValue(word));
    if (this.sawUnknownCommand) return;
    const kind = args.naming && !this.settings.valuesOnly && this.builtinCommand(word);
    if (kind) {
      args.request = { kind, at: args.at };
      this.stopped = true;
      return;
    }
    return this.settings.claim ? this.offerToCaller(word) : this.readOtherWord(word);
  }

  /** Follows the chain of default commands to the first that `accepts` approves. Returns whether there was one. */
  async enterDefault(accepts: (route: Route) => boolean): Promise<boolean> {
    for (let { route } = this.args; route.fallback; ) {
      route = await route.enter(route.fallback);
      await route.finder?.seek(this.args, this.settings.listener);
      if (!accepts(route)) continue;
      this.args.route = route;
      return true;
    }
    return false;
  }

  /** Reports the options that were typed for a parent, but that a subcommand later on the line has removed. */
  refuseRemoved(): void {
    const { args } = this;
    const { route } = args;
    for (const { parameter } of route.idle) {
      if (route.slotOf(parameter)) continue;
      for (const raw of args.typed.get(parameter.origin) ?? []) args.fault("unknown-option", raw.where, raw.at);
      args.typed.delete(parameter.origin);
    }
  }

  /**
   * Whether a `--` would start the tail of a passthrough command. Without a tail, `--` is an ordinary argument there.
   */
  private get tailMayStart(): boolean {
    return this.args.rest === "positionals" && this.args.route.tail !== undefined;
  }

  private async searchFinders(word: string): Promise<void> {
    const { args, settings } = this;
    this.searchedAt = args.at;
    await args.named.finder?.seek(args, settings.listener);
    if (args.route !== args.named) await args.route.finder?.seek(args, settings.listener);
    return this.read(word);
  }

  private readDoubleDash(): MaybePromise {
    const { args } = this;
    if (args.route.fallback && !this.sawUnknownCommand) {
      return this.enterDefault((route) => !route.fallback).then(() => this.readDoubleDash());
    }
    args.naming = false;
    if (this.optionsAfterDashes && !args.rest) this.optionsAfterDashes = false;
    else args.rest = args.route.tail ? "tail" : "positionals";
  }

  private enter(subcommand: Subcommand): MaybePromise {
    const { args, earlyFlag } = this;
    const passedOver = args.named !== args.route && args.named.subcommands.get(subcommand.name) === subcommand;
    if (passedOver) args.route = args.named;
    if (passedOver && earlyFlag) args.fault("unknown-option", earlyFlag.word, earlyFlag.at);
    this.earlyFlag = undefined;
    args.commandsAt.push(args.at);
    const arrive = (route: Route) => {
      args.named = args.route = route;
    };
    const route = args.route.enter(subcommand);
    return route instanceof Promise ? route.then(arrive) : arrive(route);
  }

  private readOption(word: string): MaybePromise {
    const { args, settings } = this;
    const found = findFlags(word, args.route);
    if (!Array.isArray(found)) return this.unknownOption(word, found);
    for (const foundFlag of found) {
      const { builtin } = foundFlag.flag.slot.parameter;
      if (!settings.valuesOnly || !builtin || builtin === "config") takeFlag(args, foundFlag, settings.isCommand);
      else if (found.length === 1 && this.keepsUnknown(args.route)) this.keepAsArgument(word);
      else args.fault("unknown-option", foundFlag.spelling);
    }
  }

  private unknownOption(word: string, { word: flag, candidates }: UnmatchedFlag): MaybePromise {
    const { args } = this;
    const reportUnknown = () => {
      if (!candidates && this.keepsUnknown(args.route)) this.keepAsArgument(word);
      else args.fault(candidates ? "ambiguous-name" : "unknown-option", flag, args.at, candidates);
    };
    if (this.sawUnknownCommand) return;
    if (!args.route.fallback) return reportUnknown();
    const takesWord = (below: Route) =>
      Array.isArray(findFlags(word, below)) || (!below.fallback && this.keepsUnknown(below));
    return this.enterDefault(takesWord).then((entered) => {
      if (!entered) return reportUnknown();
      this.earlyFlag ??= { word: withoutValue(word), at: args.at };
      return this.readOption(word);
    });
  }

  /** Whether an unknown option would be kept as an argument of `route`. That needs an argument with room for it. */
  private keepsUnknown(route: Route): boolean {
    const { args, settings } = this;
    if (!route.spec.settings.keepUnknown || settings.optionsOnly) return false;
    return (route === args.route ? args.nextArgument : route.positionals[0]) !== undefined;
  }

  private keepAsArgument(word: string): void {
    this.args.naming = false;
    this.args.takePositional(word);
  }

  private builtinCommand(word: string): "help" | "completion" | false {
    const { named: route, words, at } = this.args;
    if (word === "help") return route.hasCommands && route.program.builtins?.help !== false && "help";
    if (word !== completionName(route.program) || route.parent) return false;
    // Without subcommands, the word may be an argument, so only the exact lines that the shell scripts use are matched.
    const exact = at === 0 && SHELLS.includes(words[1] ?? "") && (words[2] ?? "--") === "--";
    return (route.hasCommands || exact) && "completion";
  }

  private async offerToCaller(word: string): Promise<void> {
    const claim = await this.settings.claim?.(word, this.args);
    if (claim === "stop") this.stopped = true;
    if (!claim) await this.readOtherWord(word);
  }

  /** Reads a word that is neither an option nor the exact name of a subcommand. */
  private readOtherWord(word: string): MaybePromise {
    const { args } = this;
    const { route } = args;
    if (args.naming && route.program.colons && word.includes(":")) return this.readJoinedNames(word);
    return args.naming && route.hasCommands ? this.readAmongCommands(word, route) : this.readPositional(word);
  }

  private async readJoinedNames(word: string): Promise<void> {
    const { args, settings } = this;
    for (const route of new Set([args.named, args.route])) {
      const found = await routeJoinedIn(word, route, settings.listener);
      for (const { listing } of found?.trail.slice(route.trail.length) ?? []) await this.enter(listing as Subcommand);
      if (found) return;
      if (startsWithCommand(word, route)) return this.reportUnknownCommand(word);
    }
    return args.route.hasCommands ? this.readAmongCommands(word, args.route) : this.readPositional(word);
  }

  /** Reads a word where a subcommand could be: it is an abbreviation, an argument, or meant for the default command. */
  private readAmongCommands(word: string, route: Route): MaybePromise {
    const [match, ...more] = subcommandsNamed(word, route);
    if (match) return more.length ? this.reportUnknownCommand(word, [match, ...more]) : this.enter(match);
    if (route.positionals.length) return this.readPositional(word);
    const takesWord = (below: Route) =>
      below.positionals.length > 0 ||
      subcommandsNamed(word, below).length > 0 ||
      startsWithCommand(word, below) ||
      looksLikeOption(word, below);
    return this.enterDefault(takesWord).then((entered) =>
      entered ? this.read(word) : this.reportUnknownCommand(word),
    );
  }

  private reportUnknownCommand(word: string, matches?: readonly Subcommand[]): void {
    const { args } = this;
    args.fault(
      matches ? "ambiguous-name" : "unknown-command",
      word,
      args.at,
      matches?.map(({ name }) => name),
    );
    this.sawUnknownCommand = true;
    args.naming = false;
  }

  private readPositional(word: string): void {
    const { args } = this;
    args.naming = false;
    if (args.positionals.length + 1 >= passthroughStart(args.route.spec)) args.rest = "positionals";
    if (!this.sawUnknownCommand) args.takePositional(word);
  }
}

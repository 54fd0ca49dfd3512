import { isLong } from "../model/declared/syntax.js";
import type { Flag } from "../model/routes/flags.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { startsWithCommand } from "./colons.js";
import type { ParsedArgs } from "./parsed-args.js";
import type { RawValue } from "./raw-value.js";

/** One flag found in a word, with the value attached to it. */
interface FoundFlag {
  readonly spelling: string;
  readonly flag: Flag;
  readonly text: string | undefined;
}

/** A flag that is unknown or ambiguous. `word` leaves out any attached value, which may be a secret. */
export interface UnmatchedFlag {
  readonly word: string;
  readonly candidates?: readonly string[];
}

/** Whether a word is to be read as flags. `-`, `-7`, `-.5`, `---` and the empty word are values. */
export function looksLikeOption(word: string, route: Route): boolean {
  if (word[0] !== "-") return false;
  const next = word[isLong(word) ? 2 : 1];
  if (next === undefined || next === "-" || next === " ") return false;
  if (isLong(word)) return true;
  return next >= "0" && next <= "9" ? route.flags.has(`-${next}`) : next !== ".";
}

/** Returns the long flag that a word stood for before a word processor turned its `--` into an en or em dash. */
export function pastedFlag(word: string, route: Route): string | undefined {
  if (word[0] !== "–" && word[0] !== "—") return undefined;
  const flag = withoutValue(word).replace(/^.[-\u2013\u2014]?/, "--");
  return route.flags.has(flag) ? flag : undefined;
}

export function withoutValue(word: string): string {
  const cut = word.indexOf("=");
  return cut < 0 ? word : word.slice(0, cut);
}

/** Returns the flags in a word that looks like an option. */
export function findFlags(word: string, route: Route): FoundFlag[] | UnmatchedFlag {
  const whole = route.flags.get(word);
  if (whole) return [{ spelling: word, flag: whole, text: undefined }];
  return isLong(word) ? findLong(word, route) : findBundle(word, route);
}

function findLong(word: string, route: Route): FoundFlag[] | UnmatchedFlag {
  const typed = withoutValue(word);
  const text = typed === word ? undefined : word.slice(typed.length + 1);
  const flag = route.flags.get(typed);
  if (flag) return [{ spelling: typed, flag, text }];

  const candidates = route.program.abbreviations && typed !== "--" ? expansions(typed, route) : [];
  const [spelling] = candidates;
  if (spelling === undefined) return { word: typed };
  return candidates.length > 1
    ? { word: typed, candidates }
    : [{ spelling, flag: route.flags.get(spelling) as Flag, text }];
}

function findBundle(word: string, route: Route): FoundFlag[] | UnmatchedFlag {
  const found: FoundFlag[] = [];
  let end = 1;
  for (const letter of word.slice(1)) {
    const spelling = `-${letter}`;
    const flag = route.flags.get(spelling);
    if (!flag) return lacksDash(word, route) ?? { word: spelling };
    end += letter.length;
    const equals = word[end] === "=";
    const attached = equals || (takesValue(flag) && end < word.length);
    found.push({ spelling, flag, text: attached ? word.slice(equals ? end + 1 : end) : undefined });
    if (attached) return (equals ? undefined : lacksDash(word, route)) ?? found;
  }
  return found;
}

export function takesValue({ slot, negated }: Flag): boolean {
  return !negated && slot.parameter.value !== "none";
}

/** `-target` is a typo for `--target` far more often than it means `-t arget`. */
function lacksDash(word: string, route: Route): UnmatchedFlag | undefined {
  const typed = withoutValue(word);
  return route.flags.has(`-${typed}`) ? { word: typed } : undefined;
}

/** Returns the long flags that start with a prefix, one for each distinct meaning. */
function expansions(prefix: string, route: Route): string[] {
  const meanings = new Map<string, string>();
  for (const [spelling, { slot, negated, replacement }] of route.flags) {
    // Every switch has an automatic `--no-` flag, which must not make `--n` ambiguous.
    const isUnwantedNegation =
      negated && spelling.startsWith("--no-") && (slot.parameter.builtin || !prefix.startsWith("--no-"));
    const meaning = `${slot.index} ${negated}`;
    if (
      spelling.startsWith(prefix) &&
      !isUnwantedNegation &&
      !replacement &&
      !slot.parameter.settings.hidden &&
      !meanings.has(meaning)
    ) {
      meanings.set(meaning, spelling);
    }
  }
  return [...meanings.values()];
}

/** Records a flag in `args`, and consumes the following words that are its values. */
export function takeFlag(
  args: ParsedArgs,
  { spelling, flag, text }: FoundFlag,
  isCommand?: (word: string) => boolean,
): void {
  const { slot, negated, group, replacement } = flag;
  const { parameter } = slot;
  const { at } = args;
  let value = text;
  if (value === undefined && takesValue(flag) && !parameter.attached) {
    value = takeValue(args, slot, parameter.value === "optional", isCommand);
  }
  if (value === undefined && !negated && parameter.value === "required") args.fault("missing-value", spelling);
  else {
    do {
      const raw: RawValue = { text: value, source: "argv", where: spelling, at, negated };
      if (replacement) raw.replacement = replacement;
      args.give(parameter, raw);
      if (group) args.give(group.parameter, { ...raw });
      value = parameter.settings.greedy && value !== undefined ? takeValue(args, slot, true, isCommand) : undefined;
    } while (value !== undefined);
  }
}

/** Consumes and returns the next word, if that word can be an option's value. */
function takeValue(
  args: ParsedArgs,
  slot: Slot,
  optional: boolean,
  isCommand?: (word: string) => boolean,
): string | undefined {
  const { words, route } = args;
  let next = args.at + 1;
  while (next < words.length && words[next] === undefined) next++;
  const word = words[next];
  if (word === undefined) args.open = slot;
  if (word === undefined || word === "--" || looksLikeOption(word, route)) return undefined;
  if (optional && (namesCommand(word, args) || isCommand?.(word))) return undefined;
  args.at = next;
  return word;
}

function namesCommand(word: string, { naming, named, route }: ParsedArgs): boolean {
  return naming && [named, route].some((at) => at.subcommands.has(word) || startsWithCommand(word, at));
}

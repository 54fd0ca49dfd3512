import type { CompletionContext } from "../model/declared/settings.js";
import { isLong } from "../model/declared/syntax.js";
import { builtinCommands, SHELLS } from "../model/routes/builtins.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { isSwitch, type Parameter } from "../model/specs/spec.js";
import { withoutValue } from "../parse/flags.js";
import { parseArgs } from "../parse/parse-args.js";
import type { ParsedArgs } from "../parse/parsed-args.js";
import { pathsFor } from "./paths.js";

export interface Candidate {
  readonly value: string;
  readonly desc?: string;
  /** Marks a path, which a shell may prefer to complete itself. */
  readonly isPath?: boolean;
}

export interface Asking extends CompletionContext {
  /** Further commands at a route, beside its subcommands. */
  readonly moreCommands?: (route: Route) => readonly string[];
}

/** What may stand where `word` is being typed, after the words of a line. Faults in those do not matter. */
export async function candidatesFor(line: ParsedArgs, word: string, asking: Asking): Promise<Candidate[]> {
  return (await allCandidates(line, word, asking)).filter(({ value }) => value.startsWith(word));
}

async function allCandidates(line: ParsedArgs, word: string, asking: Asking): Promise<Candidate[]> {
  const { route, named, request, open } = line;
  if (request) {
    const rest = line.words.slice(request.at + 1);
    if (request.kind === "completion") return rest.length ? [] : SHELLS.map((value) => ({ value }));
    const topic = await parseArgs(named, rest, { valuesOnly: true });
    return topic.naming ? commandsOf(topic.named, word, asking) : [];
  }

  const isFlag = word.startsWith("-") && !line.rest;
  if (isFlag && word.includes("=")) {
    const flag = withoutValue(word);
    const { slot, negated } = route.flags.get(flag) ?? {};
    if (slot && negated && !isSwitch(slot.parameter)) return [];
    const values = await valuesOf(slot?.parameter, word.slice(flag.length + 1), asking);
    return values.map((candidate) => ({ ...candidate, value: `${flag}=${candidate.value}` }));
  }
  const commands = line.naming ? await commandsOf(named, word, asking) : [];
  if (isFlag) return [...flagsOf(route, word), ...commands];

  const values = await valuesOf(open?.parameter, word, asking);
  if (open && open.parameter.value === "required") return values;
  const args = await Promise.all(argumentsAt(line).map((slot) => valuesOf(slot?.parameter, word, asking)));
  return [...values, ...commands, ...args.flat()];
}

/** Until the line has ended, a word after the start of a list may be for the list or for an argument after it. */
function argumentsAt(line: ParsedArgs): (Slot | undefined)[] {
  const { tail, positionals } = line.route;
  if (line.rest === "tail") return [tail];
  const next = line.nextArgument;
  const list = positionals.findIndex((slot) => slot.parameter.list);
  const reached = next && list >= 0 ? positionals.indexOf(next) : -1;
  if (reached < Math.max(list, 0)) return [next];
  return positionals.slice(list, reached === list && line.positionals.length > list ? undefined : reached + 1);
}

async function commandsOf(route: Route, word: string, asking: Asking): Promise<Candidate[]> {
  if (!word.startsWith("-")) await route.finder?.list(undefined, word);
  const shown = [...route.subcommands].filter(([name, subcommand]) => {
    // An alias is offered only where its command's name would not be.
    const wanted = name === subcommand.name || !subcommand.name.startsWith(word);
    return wanted && !subcommand.settings.hidden;
  });
  return [
    ...shown.map(([value, { summary }]) => ({ value, desc: summary })),
    ...builtinCommands(route).map(([value, desc]) => ({ value, desc })),
    ...(asking.moreCommands?.(route) ?? []).map((value) => ({ value })),
  ];
}

function flagsOf(route: Route, word: string): Candidate[] {
  return [...route.flags]
    .filter(([spelling, { slot, negated }]) => {
      const { settings, negations, builtin } = slot.parameter;
      const offered = !negated || word.startsWith("--no") || (!builtin && negations?.includes(spelling));
      if (settings.hidden || !offered) return false;
      return isLong(spelling) || spelling === word || !slot.parameter.flags.some(isLong);
    })
    .map(([value, { slot, negated }]) => ({ value, desc: negated ? undefined : slot.parameter.settings.desc }));
}

async function valuesOf(parameter: Parameter | undefined, word: string, asking: Asking): Promise<Candidate[]> {
  if (!parameter) return [];
  const { split } = parameter.settings;
  const done = split && word.includes(split) ? word.slice(0, word.lastIndexOf(split) + split.length) : "";
  const values = await itemsOf(parameter, word.slice(done.length), asking);
  return done ? values.map(({ value, desc }) => ({ value: done + value, desc })) : values;
}

async function itemsOf(parameter: Parameter, word: string, { argv, cwd, env }: Asking): Promise<Candidate[]> {
  const { complete, choices, type, secret } = parameter.settings;
  if (complete) {
    const offered = await complete(word, { argv, cwd, env });
    return offered.map((one) => (typeof one === "object" ? one : { value: String(one) }));
  }
  if (choices && !secret) return choices.map((choice) => ({ value: String(choice) }));
  if (isSwitch(parameter)) return [{ value: "true" }, { value: "false" }];
  return type === "path" ? pathsFor(word, cwd, env).map((value) => ({ value, isPath: true })) : [];
}

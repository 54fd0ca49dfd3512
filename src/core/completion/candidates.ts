import type { CompletionContext } from "../model/declared/settings.js";
import { isLong } from "../model/declared/syntax.js";
import { builtinCommands, SHELLS } from "../model/routes/builtins.js";
import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { isSwitch, type Parameter } from "../model/specs/spec.js";
import { routeJoinedIn } from "../parse/colons.js";
import { withoutValue } from "../parse/flags.js";
import { parseArgs } from "../parse/parse-args.js";
import type { ParsedArgs } from "../parse/parsed-args.js";
import type { Surroundings } from "../parse/paths.js";
import { pathsFor } from "./paths.js";
import { valuesReader } from "./values.js";

export interface Candidate {
  readonly value: string;
  readonly desc?: string;
  /** Marks a path, which a shell may prefer to complete itself, and says which paths fit. */
  readonly among?: "files" | "folders";
}

export interface CandidateContext extends CompletionContext, Surroundings {
  /** Returns the names of commands that are available at a route besides its subcommands. */
  readonly moreCommands?: (route: Route) => readonly string[];
}

interface LineContext extends CandidateContext {
  /** The words before the one being completed, parsed. */
  readonly args: ParsedArgs;
}

/** Returns the completions of `word`, which follows the words in `args`. Errors in those earlier words are ignored. */
export async function candidatesFor(args: ParsedArgs, word: string, context: CandidateContext): Promise<Candidate[]> {
  return (await allCandidates(word, { ...context, args })).filter(({ value }) => value.startsWith(word));
}

async function allCandidates(word: string, context: LineContext): Promise<Candidate[]> {
  const line = context.args;
  const { route, named, request, open } = line;
  if (request) {
    const rest = line.words.slice(request.at + 1);
    if (request.kind === "completion") return rest.length ? [] : SHELLS.map((value) => ({ value }));
    const topic = await parseArgs(named, rest, { valuesOnly: true });
    return topic.naming ? commandsOf(topic.named, word, context) : [];
  }

  const isFlag = word.startsWith("-") && !line.rest;
  if (isFlag && word.includes("=")) {
    const flag = withoutValue(word);
    const { slot, negated } = route.flags.get(flag) ?? {};
    if (slot && negated && !isSwitch(slot.parameter)) return [];
    const values = await valuesOf(slot?.parameter, word.slice(flag.length + 1), context);
    return values.map((candidate) => ({ ...candidate, value: `${flag}=${candidate.value}` }));
  }
  const commands = line.naming ? await commandsOf(named, word, context) : [];
  if (isFlag) return [...flagsOf(route, word), ...commands];

  const values = await valuesOf(open?.parameter, word, context);
  if (open && open.parameter.value === "required") return values;
  const args = await Promise.all(argumentsAt(line).map((slot) => valuesOf(slot?.parameter, word, context)));
  return [...values, ...commands, ...args.flat()];
}

/**
 * The arguments that the next word could fill. After the start of a list, a word may belong to the list or to a later
 * argument, depending on how many words follow.
 */
function argumentsAt(args: ParsedArgs): (Slot | undefined)[] {
  const { tail, positionals } = args.route;
  if (args.rest === "tail") return [tail];
  const next = args.nextArgument;
  const list = positionals.findIndex((slot) => slot.parameter.list);
  const reached = next && list >= 0 ? positionals.indexOf(next) : -1;
  if (reached < Math.max(list, 0)) return [next];
  return positionals.slice(list, reached === list && args.positionals.length > list ? undefined : reached + 1);
}

async function commandsOf(route: Route, word: string, context: CandidateContext): Promise<Candidate[]> {
  const start = route.program.colons ? word.slice(0, word.lastIndexOf(":") + 1) : "";
  const group = start ? await routeJoinedIn(start.slice(0, -1), route) : undefined;
  const nested = group ? await subcommandsOf(group, word.slice(start.length)) : [];
  return [
    ...(await subcommandsOf(route, word)),
    ...nested.map(({ value, desc }) => ({ value: start + value, desc })),
    ...builtinCommands(route).map(([value, desc]) => ({ value, desc })),
    ...(context.moreCommands?.(route) ?? []).map((value) => ({ value })),
  ];
}

async function subcommandsOf(route: Route, word: string): Promise<Candidate[]> {
  if (!word.startsWith("-")) await route.finder?.list(undefined, word);
  const shown = [...route.subcommands].filter(([name, subcommand]) => {
    // An alias is offered only if its command's own name does not match.
    const wanted = name === subcommand.name || !subcommand.name.startsWith(word);
    return wanted && !subcommand.settings.hidden;
  });
  return shown.map(([value, { summary }]) => ({ value, desc: summary }));
}

function flagsOf(route: Route, word: string): Candidate[] {
  return [...route.flags]
    .filter(([spelling, { slot, negated, replacement }]) => {
      const { settings, negations, builtin } = slot.parameter;
      const offered = !negated || word.startsWith("--no") || (!builtin && negations?.includes(spelling));
      if (settings.hidden || replacement || !offered) return false;
      return isLong(spelling) || spelling === word || !slot.parameter.flags.some(isLong);
    })
    .map(([value, { slot, negated }]) => ({ value, desc: negated ? undefined : slot.parameter.settings.desc }));
}

async function valuesOf(parameter: Parameter | undefined, word: string, context: LineContext): Promise<Candidate[]> {
  if (!parameter) return [];
  const { split } = parameter.settings;
  const done = split && word.includes(split) ? word.slice(0, word.lastIndexOf(split) + split.length) : "";
  const values = await itemsOf(parameter, word.slice(done.length), context);
  return done ? values.map(({ value, desc }) => ({ value: done + value, desc })) : values;
}

async function itemsOf(parameter: Parameter, word: string, context: LineContext): Promise<Candidate[]> {
  const { argv, cwd, env } = context;
  const { complete, choices, type, exists, secret } = parameter.settings;
  if (complete) {
    const readValues = await valuesReader(context.args, context);
    const offered = await complete(word, {
      argv,
      cwd,
      env,
      get values() {
        return readValues();
      },
    });
    return offered.map((completion) => (typeof completion === "object" ? completion : { value: String(completion) }));
  }
  if (choices && !secret) return choices.map((choice) => ({ value: String(choice) }));
  if (isSwitch(parameter)) return [{ value: "true" }, { value: "false" }];
  if (type !== "path") return [];
  // Folders are offered for a file too, since they lead to files.
  const among = exists === "directory" ? "folders" : "files";
  return pathsFor(word, cwd, env).flatMap((value) =>
    among === "files" || value.endsWith("/") ? { value, among } : [],
  );
}

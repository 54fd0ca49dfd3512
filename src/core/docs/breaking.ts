import type {
  CommandDescription,
  ParameterDescription,
  ProgramDescription,
} from "../model/descriptions/description.js";
import { rangeText } from "../model/specs/range.js";
import { checkDescription, DEFAULT_BUILTIN_COMMANDS } from "./stored.js";

/** One way in which a script that worked could fail, or do something else. */
export interface BreakingChange {
  /** Whether something was removed, is now required, accepts fewer values, or has a different meaning. */
  readonly kind: "removed" | "required" | "narrowed" | "changed";
  /** The command's path, starting with the program's name. */
  readonly path: readonly string[];
  /** One line that names the command and the change. */
  readonly message: string;
}

type FoundChange = readonly [BreakingChange["kind"], string];

/**
 * Compares two descriptions of a program, and lists the changes that would break its users' scripts. Additions that
 * affect no working command line are not listed.
 *
 * @example expect(breakingChanges(released, await describe(App))).toEqual([]);
 */
export function breakingChanges(before: ProgramDescription, after: ProgramDescription): BreakingChange[] {
  const [oldRoot, ...oldCommands] = checkDescription(before).commands as [CommandDescription, ...CommandDescription[]];
  const newRoot = checkDescription(after).commands[0] as CommandDescription;
  const changes: BreakingChange[] = [];
  const add = ({ path }: CommandDescription, found: Iterable<FoundChange>) => {
    for (const [kind, what] of found) changes.push({ kind, path, message: `${path.join(" ")}: ${what}` });
  };
  const byName = new Map<string, CommandDescription>();
  const keyOf = (parent: readonly string[], name: string) => JSON.stringify([...parent, name]);
  for (const command of after.commands) {
    for (const name of namesOf(command)) byName.set(keyOf(command.path.slice(0, -1), name), command);
  }

  add(oldRoot, programChanges(before, after));
  add(oldRoot, commandChanges(oldRoot, newRoot));
  const successors = new Map([[oldRoot.path.join(" "), newRoot]]);
  for (const old of oldCommands) {
    const parent = successors.get(old.path.slice(0, -1).join(" "));
    if (!parent) continue;
    // A renamed command that keeps its old name as an alias breaks nothing.
    const [current, ...byAlias] = namesOf(old).map((name) => byName.get(keyOf(parent.path, name)));
    if (!current) add(old, [["removed", "the command was removed"]]);
    else {
      successors.set(old.path.join(" "), current);
      add(
        old,
        old.aliases
          .filter((_, index) => byAlias[index] !== current)
          .map((alias) => ["removed", `the alias "${alias}" was removed`]),
      );
      add(old, commandChanges(old, current));
    }
  }
  return changes;
}

function namesOf({ path, aliases }: CommandDescription): string[] {
  return [...path.slice(-1), ...aliases];
}

function* programChanges(old: ProgramDescription, current: ProgramDescription): Generator<FoundChange> {
  yield* differences(old, current, ["name", "doubleDash"], "the program");
  if (old.config !== undefined) yield* differences(old, current, ["config", "layeredConfig"], "the program");
  if (old.envFile !== undefined) yield* differences(old, current, ["envFile"], "the program");
  if (old.abbreviations && !current.abbreviations) yield ["removed", "abbreviations are no longer accepted"];
  if (old.colons && !current.colons) yield ["removed", "commands joined by colons are no longer accepted"];
  if (old.external && !current.external) yield ["removed", "external commands are no longer run"];
  for (const name of old.builtinCommands ?? DEFAULT_BUILTIN_COMMANDS) {
    if (!(current.builtinCommands ?? DEFAULT_BUILTIN_COMMANDS).includes(name))
      yield ["removed", `the command "${name}" was removed`];
  }
}

function* commandChanges(old: CommandDescription, current: CommandDescription): Generator<FoundChange> {
  if (old.runs && !current.runs && !current.default) yield ["removed", "it no longer runs without a subcommand"];
  if (old.tool && !current.tool) yield ["removed", "it is no longer a tool"];
  const passing = (item: CommandDescription) => ({ passthrough: item.passthroughFrom ?? item.passthrough });
  yield* differences(passing(old), passing(current), ["passthrough"], "the command");
  if (old.default !== undefined) yield* differences(old, current, ["default"], "the command");
  if (old.keepUnknown && old.arguments.length) yield* forwardingChanges(old, current);

  const successors = new Map<ParameterDescription, ParameterDescription>();
  for (const option of old.options) {
    const spellings = spellingsOf(option);
    const ownerOf = (flag: string) => current.options.find((item) => spellingsOf(item).includes(flag));
    const successor = [option.label, ...spellings].map(ownerOf).find(Boolean);
    if (successor) successors.set(option, successor);
    const lost = spellings.filter((flag) => ownerOf(flag) !== successor);
    // If --force was removed, the loss of --no-force is not reported as well.
    const isNegation = (flag: string) =>
      option.negations.includes(flag) || (!option.flags.includes(flag) && flag.startsWith("--no-"));
    const named = lost.every(isNegation) ? lost : lost.filter((flag) => !isNegation(flag));
    if (!successor) yield ["removed", `the option ${option.label} was removed`];
    for (const flag of named) yield ["removed", `the flag ${flag} of ${option.label} was removed`];
  }
  for (const [index, argument] of old.arguments.entries()) {
    const successor = argument.tail ? current.arguments.find((item) => item.tail) : current.arguments[index];
    if (successor?.tail === argument.tail) successors.set(argument, successor);
    else yield ["removed", `the argument ${argument.label} was removed`];
  }
  const [fromEnd, currentFromEnd] = [old, current].map(wordsAfterList);
  if (fromEnd !== undefined && currentFromEnd !== undefined && fromEnd !== currentFromEnd) {
    yield ["changed", `the number of arguments after the list changed from ${fromEnd} to ${currentFromEnd}`];
  }

  const newLabels = new Map([...successors].map(([from, to]) => [from.label, to.label]));
  const relabel = (labels: readonly string[]) => labels.map((label) => newLabels.get(label) ?? label);
  for (const [from, to] of successors) yield* parameterChanges(from, to, relabel, [...newLabels.values()]);

  const alreadyRequired = [...successors].filter(([from]) => from.required).map(([, to]) => to.label);
  for (const item of [...current.arguments, ...current.options]) {
    if (item.required && !alreadyRequired.includes(item.label)) yield ["required", `${item.label} is now required`];
  }
  const assured = [...old.atLeastOne.map(relabel), ...alreadyRequired.map((label) => [label])];
  for (const rule of current.atLeastOne) {
    if (!assured.some((known) => known.every((label) => rule.includes(label)))) {
      yield ["required", `one of ${rule.join(", ")} is now required`];
    }
  }
}

function spellingsOf({ flags, negations, oldFlags = [] }: ParameterDescription): string[] {
  return [...flags, ...negations, ...oldFlags];
}

/** Under `keepUnknown`, a new flag is a breaking change, because it is no longer forwarded with the arguments. */
function* forwardingChanges(old: CommandDescription, current: CommandDescription): Generator<FoundChange> {
  const flagsOf = ({ options }: CommandDescription) => options.flatMap((option) => option.flags);
  if (!current.keepUnknown) yield ["narrowed", "unknown options are no longer kept"];
  else {
    const known = new Set(flagsOf(old));
    for (const flag of flagsOf(current))
      if (!known.has(flag)) yield ["changed", `${flag} no longer stays among the arguments`];
  }
}

function wordsAfterList(command: CommandDescription): number | undefined {
  const at = command.arguments
    .filter((argument) => !argument.tail)
    .reverse()
    .findIndex((argument) => argument.list);
  return at < 0 ? undefined : at;
}

function* parameterChanges(
  old: ParameterDescription,
  current: ParameterDescription,
  relabel: (labels: readonly string[]) => string[],
  existing: readonly string[],
): Generator<FoundChange> {
  const { label } = old;
  const isOption = old.flags.length > 0;
  yield* differences(
    old,
    current,
    isOption ? ["type", "split", "value", "attached", "list", "greedy", "implied"] : ["type", "split"],
    label,
  );
  if (!isOption && old.list && !current.list) yield ["narrowed", `${label} now takes one word`];
  // Defaults are not compared for a value that was required (scripts always passed it), that is now required (reported
  // elsewhere), or that is secret (its default is unknown).
  if (!old.required && !current.required && !old.secret && !current.secret) {
    const [from, to] = [old, current].map((version) => ({
      default: version.computedDefault ? "(computed)" : (version.default ?? absentSwitch(version, old, current)),
    }));
    yield* differences(
      from as Pick<ParameterDescription, "default">,
      to as Pick<ParameterDescription, "default">,
      ["default"],
      label,
    );
  }
  yield* variableChanges(old, current);

  const dropped = current.choices && old.choices?.filter((choice) => !current.choices?.includes(choice));
  if (dropped?.length) yield ["narrowed", `${label} no longer accepts ${dropped.join(", ")}`];
  if (current.choices && !old.choices) yield ["narrowed", `${label} now accepts only ${current.choices.join(", ")}`];
  if (current.exists && current.exists !== old.exists)
    yield ["narrowed", `${label} must now be an existing ${current.exists}`];
  const end = (limit: number | string | undefined, open: number) =>
    typeof limit === "string" ? BigInt(limit) : (limit ?? open);
  if (end(current.min, -Infinity) > end(old.min, -Infinity) || end(current.max, Infinity) < end(old.max, Infinity)) {
    yield ["narrowed", `${label} must now be ${rangeText(current)}`];
  }
  for (const other of current.requires) {
    if (!relabel(old.requires).includes(other)) yield ["required", `${label} now needs ${other}`];
  }
  for (const rule of ["implies", "forces"] as const) {
    const before = new Map(
      Object.entries(old[rule] ?? {}).map(([other, value]) => [relabel([other])[0] as string, value]),
    );
    for (const other of new Set([...before.keys(), ...Object.keys(current[rule] ?? {})])) {
      // A value implied or forced for a new or removed option affects no command line that worked.
      if (!existing.includes(other)) continue;
      yield* differences(
        { [rule]: before.get(other) },
        { [rule]: current[rule]?.[other] },
        [rule],
        `${label} for ${other}`,
      );
    }
  }
  for (const other of current.conflicts) {
    if (existing.includes(other) && !relabel(old.conflicts).includes(other)) {
      yield ["narrowed", `${label} now conflicts with ${other}`];
    }
  }
}

/** Reports the variables that are no longer read, and a new order among those that still are. */
function* variableChanges(old: ParameterDescription, current: ParameterDescription): Generator<FoundChange> {
  const [before, after] = [old, current].map(({ env = [], otherEnv = [], oldEnv = [] }) =>
    [env, otherEnv, oldEnv].flat(),
  ) as [string[], string[]];
  for (const env of before.filter((name) => !after.includes(name))) {
    yield* differences<{ env?: string }>({ env }, { env: current.env }, ["env"], old.label);
  }
  const kept = (names: string[], others: string[]) => ({ env: names.filter((name) => others.includes(name)) });
  yield* differences(kept(before, after), kept(after, before), ["env"], old.label);
}

/** Returns an ordinary switch's default of `false`, but only for a comparison with a `--[no-]` switch. */
function absentSwitch(parameter: ParameterDescription, ...both: ParameterDescription[]): false | undefined {
  const isThreeWay = ({ type, negatable }: ParameterDescription) => type === "boolean" && negatable === "bracketed";
  return parameter.type === "boolean" && !isThreeWay(parameter) && both.some(isThreeWay) ? false : undefined;
}

function* differences<Description>(
  old: Description,
  current: Description,
  keys: readonly (keyof Description & string)[],
  subject: string,
): Generator<FoundChange> {
  for (const key of keys) {
    const [from, to] = [old[key], current[key]].map((value) => JSON.stringify(value) ?? "none");
    if (from !== to) yield ["changed", `"${key}" of ${subject} changed from ${from} to ${to}`];
  }
}

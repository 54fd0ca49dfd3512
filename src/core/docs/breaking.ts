import type {
  CommandDescription,
  ParameterDescription,
  ProgramDescription,
} from "../model/descriptions/description.js";
import { rangeText } from "../model/specs/range.js";
import { checked, USUAL_COMMANDS } from "./stored.js";

/** One way in which a script that worked could fail, or do something else. */
export interface BreakingChange {
  /** Whether something is gone, has to be given now, accepts less, or means something else. */
  readonly kind: "removed" | "required" | "narrowed" | "changed";
  /** The command, the program's name first. */
  readonly path: readonly string[];
  /** One line that names the command and the change. */
  readonly message: string;
}

type FoundChange = readonly [BreakingChange["kind"], string];

/**
 * Compares two descriptions of a program, and lists what would break its users' scripts. Additions that leave every
 * working line as it was are not listed.
 *
 * @example expect(breakingChanges(released, await describe(App))).toEqual([]);
 */
export function breakingChanges(before: ProgramDescription, after: ProgramDescription): BreakingChange[] {
  const [oldRoot, ...oldCommands] = checked(before).commands as [CommandDescription, ...CommandDescription[]];
  const newRoot = checked(after).commands[0] as CommandDescription;
  const changes: BreakingChange[] = [];
  const add = ({ path }: CommandDescription, findings: Iterable<FoundChange>) => {
    for (const [kind, what] of findings) changes.push({ kind, path, message: `${path.join(" ")}: ${what}` });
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
    const [now, ...byAlias] = namesOf(old).map((name) => byName.get(keyOf(parent.path, name)));
    if (!now) add(old, [["removed", "the command was removed"]]);
    else {
      successors.set(old.path.join(" "), now);
      add(
        old,
        old.aliases
          .filter((_, index) => byAlias[index] !== now)
          .map((alias) => ["removed", `the alias "${alias}" was removed`]),
      );
      add(old, commandChanges(old, now));
    }
  }
  return changes;
}

function namesOf({ path, aliases }: CommandDescription): string[] {
  return [...path.slice(-1), ...aliases];
}

function* programChanges(old: ProgramDescription, now: ProgramDescription): Generator<FoundChange> {
  yield* differences(old, now, ["name", "doubleDash"], "the program");
  if (old.config !== undefined) yield* differences(old, now, ["config"], "the program");
  if (old.envFile !== undefined) yield* differences(old, now, ["envFile"], "the program");
  if (old.abbreviations && !now.abbreviations) yield ["removed", "abbreviations are no longer accepted"];
  if (old.external && !now.external) yield ["removed", "external commands are no longer run"];
  for (const name of old.builtinCommands ?? USUAL_COMMANDS) {
    if (!(now.builtinCommands ?? USUAL_COMMANDS).includes(name)) yield ["removed", `the command "${name}" was removed`];
  }
}

function* commandChanges(old: CommandDescription, now: CommandDescription): Generator<FoundChange> {
  if (old.runs && !now.runs && !now.default) yield ["removed", "it no longer runs without a subcommand"];
  if (old.tool && !now.tool) yield ["removed", "it is no longer a tool"];
  const passing = (one: CommandDescription) => ({ passthrough: one.passthroughFrom ?? one.passthrough });
  yield* differences(passing(old), passing(now), ["passthrough"], "the command");
  if (old.default !== undefined) yield* differences(old, now, ["default"], "the command");
  if (old.keepUnknown && old.arguments.length) yield* forwardingChanges(old, now);

  const successors = new Map<ParameterDescription, ParameterDescription>();
  for (const option of old.options) {
    const spellings = [...option.flags, ...option.negations];
    const ownerOf = (flag: string) =>
      now.options.find((one) => one.flags.includes(flag) || one.negations.includes(flag));
    const successor = [option.label, ...spellings].map(ownerOf).find(Boolean);
    if (successor) successors.set(option, successor);
    const lost = spellings.filter((flag) => ownerOf(flag) !== successor);
    // That --no-force went with --force needs no saying.
    const named = lost.some((flag) => option.flags.includes(flag))
      ? lost.filter((flag) => option.flags.includes(flag))
      : lost;
    if (!successor) yield ["removed", `the option ${option.label} was removed`];
    for (const flag of named) yield ["removed", `the flag ${flag} of ${option.label} was removed`];
  }
  for (const [index, argument] of old.arguments.entries()) {
    const successor = argument.tail ? now.arguments.find((one) => one.tail) : now.arguments[index];
    if (successor?.tail === argument.tail) successors.set(argument, successor);
    else yield ["removed", `the argument ${argument.label} was removed`];
  }
  const [fromEnd, nowFromEnd] = [old, now].map(wordsAfterList);
  if (fromEnd !== undefined && nowFromEnd !== undefined && fromEnd !== nowFromEnd) {
    yield ["changed", `the number of arguments after the list changed from ${fromEnd} to ${nowFromEnd}`];
  }

  const newLabels = new Map([...successors].map(([from, to]) => [from.label, to.label]));
  const relabel = (labels: readonly string[]) => labels.map((label) => newLabels.get(label) ?? label);
  for (const [from, to] of successors) yield* parameterChanges(from, to, relabel, [...newLabels.values()]);

  const alreadyRequired = [...successors].filter(([from]) => from.required).map(([, to]) => to.label);
  for (const one of [...now.arguments, ...now.options]) {
    if (one.required && !alreadyRequired.includes(one.label)) yield ["required", `${one.label} is now required`];
  }
  const assured = [...old.atLeastOne.map(relabel), ...alreadyRequired.map((label) => [label])];
  for (const rule of now.atLeastOne) {
    if (!assured.some((known) => known.every((label) => rule.includes(label)))) {
      yield ["required", `one of ${rule.join(", ")} is now required`];
    }
  }
}

/** Where unknown options are forwarded, a new flag takes one away from whatever they are forwarded to. */
function* forwardingChanges(old: CommandDescription, now: CommandDescription): Generator<FoundChange> {
  const flagsOf = ({ options }: CommandDescription) => options.flatMap((one) => one.flags);
  if (!now.keepUnknown) yield ["narrowed", "unknown options are no longer kept"];
  else {
    const known = new Set(flagsOf(old));
    for (const flag of flagsOf(now))
      if (!known.has(flag)) yield ["changed", `${flag} no longer stays among the arguments`];
  }
}

function wordsAfterList(command: CommandDescription): number | undefined {
  const at = command.arguments
    .filter((one) => !one.tail)
    .reverse()
    .findIndex((one) => one.list);
  return at < 0 ? undefined : at;
}

function* parameterChanges(
  old: ParameterDescription,
  now: ParameterDescription,
  relabel: (labels: readonly string[]) => string[],
  existing: readonly string[],
): Generator<FoundChange> {
  const { label } = old;
  const isOption = old.flags.length > 0;
  yield* differences(
    old,
    now,
    isOption ? ["type", "split", "value", "attached", "list", "greedy", "implied"] : ["type", "split"],
    label,
  );
  if (!isOption && old.list && !now.list) yield ["narrowed", `${label} now takes one word`];
  // A script always gave a required value, a newly required one is listed as such, and a secret's default is unknown.
  if (!old.required && !now.required && !old.secret && !now.secret) {
    const [from, to] = [old, now].map((one) => ({ default: one.default ?? absentSwitch(one, old, now) }));
    yield* differences(
      from as Pick<ParameterDescription, "default">,
      to as Pick<ParameterDescription, "default">,
      ["default"],
      label,
    );
  }
  const variables = [now.env, ...(now.otherEnv ?? [])];
  for (const env of [old.env, ...(old.otherEnv ?? [])]) {
    if (env !== undefined && !variables.includes(env))
      yield* differences<{ env?: string }>({ env }, { env: now.env }, ["env"], label);
  }

  const dropped = now.choices && old.choices?.filter((choice) => !now.choices?.includes(choice));
  if (dropped?.length) yield ["narrowed", `${label} no longer accepts ${dropped.join(", ")}`];
  if (now.choices && !old.choices) yield ["narrowed", `${label} now accepts only ${now.choices.join(", ")}`];
  const end = (given: number | string | undefined, open: number) =>
    typeof given === "string" ? BigInt(given) : (given ?? open);
  if (end(now.min, -Infinity) > end(old.min, -Infinity) || end(now.max, Infinity) < end(old.max, Infinity)) {
    yield ["narrowed", `${label} must now be ${rangeText(now)}`];
  }
  for (const other of now.requires) {
    if (!relabel(old.requires).includes(other)) yield ["required", `${label} now needs ${other}`];
  }
  for (const rule of ["implies", "forces"] as const) {
    const before = new Map(
      Object.entries(old[rule] ?? {}).map(([other, value]) => [relabel([other])[0] as string, value]),
    );
    for (const other of new Set([...before.keys(), ...Object.keys(now[rule] ?? {})])) {
      // What it gives an option that is new, or gone, changes no line that worked.
      if (!existing.includes(other)) continue;
      yield* differences(
        { [rule]: before.get(other) },
        { [rule]: now[rule]?.[other] },
        [rule],
        `${label} for ${other}`,
      );
    }
  }
  for (const other of now.conflicts) {
    if (existing.includes(other) && !relabel(old.conflicts).includes(other)) {
      yield ["narrowed", `${label} now conflicts with ${other}`];
    }
  }
}

/** An ordinary switch is false when absent, which needs saying only beside one that is undefined then. */
function absentSwitch(one: ParameterDescription, ...both: ParameterDescription[]): false | undefined {
  const isThreeWay = ({ type, negatable }: ParameterDescription) => type === "boolean" && negatable === "bracketed";
  return one.type === "boolean" && !isThreeWay(one) && both.some(isThreeWay) ? false : undefined;
}

function* differences<Facts>(
  old: Facts,
  now: Facts,
  keys: readonly (keyof Facts & string)[],
  subject: string,
): Generator<FoundChange> {
  for (const key of keys) {
    const [from, to] = [old[key], now[key]].map((value) => JSON.stringify(value) ?? "none");
    if (from !== to) yield ["changed", `"${key}" of ${subject} changed from ${from} to ${to}`];
  }
}

import type { OptionSettings, RootSettings } from "../declared/settings.js";
import { readFlags, type Syntax, syntaxOf } from "../declared/syntax.js";
import { type MistakeReporter, mistake, placeOf } from "../specs/mistakes.js";
import type { CommandSpec, Parameter } from "../specs/spec.js";

export const SHELLS = ["bash", "zsh", "fish"];

type Builtin = Parameter["builtin"] & string;

/**
 * The options that thrud gives a program. A user's own flag takes precedence over any of theirs.
 *
 * @param mounted Whether another tool runs the commands. It has no one result to give.
 */
export function builtinOptions({ config, version, json }: RootSettings, mounted: boolean): Parameter[] {
  const options = [
    builtin("help", syntaxOf(["-h", "--help"], "help", ""), { desc: "Show this help", env: false }),
    builtin("explain", syntaxOf(["--explain-options"], "explain-options", ""), { hidden: true, env: false }),
  ];
  if (version !== undefined) {
    options.push(builtin("version", syntaxOf(["--version"], "version", ""), { desc: "Show the version", env: false }));
  }
  if (json && !mounted) {
    options.unshift(
      builtin("json", syntaxOf(["--json"], "json", ""), { desc: "Print the result as JSON", env: false }),
    );
  }
  if (config) {
    const syntax = withNegation(syntaxOf(["--config"], "config", "<file>"));
    options.unshift(builtin("config", syntax, { desc: "Read this config file", type: "path" }));
  }
  return options;
}

function builtin(key: Builtin, syntax: Syntax, settings: OptionSettings): Parameter {
  return { ...syntax, kind: "option", key, settings, origin: {}, history: [], builtin: key };
}

/** The built-in options as the root's `builtins` spells them. */
export function respell(options: readonly Parameter[], root: CommandSpec, report: MistakeReporter): Parameter[] {
  const complain = (problem: string) => report(mistake(placeOf(root.blueprint.type), problem));
  const completion = completionName(root.settings);
  if (completion !== false && (typeof completion !== "string" || !/^\w[\w:-]*$/.test(completion))) {
    complain("builtins.completion does not name a command. Give it one word, or false.");
  }
  const respelled = options.map((option) => {
    const { key, name, flags, placeholder } = option;
    const spelled = root.settings.builtins?.[key as Builtin];
    if (spelled === undefined) return option;
    if (spelled === false) return { ...option, ...syntaxOf([], name, placeholder) };
    const read = typeof spelled === "string" ? readFlags(spelled) : undefined;
    if (read && !read.negations && (!read.placeholder || (placeholder && read.value === "required"))) {
      return { ...option, ...withNegation(syntaxOf(read.flags, read.name, read.placeholder || placeholder)) };
    }
    complain(`builtins.${key} does not describe flags. Write it like "${flags.join(", ")}", or false.`);
    return option;
  });
  const twice = respelled.flatMap((option) => option.flags).find((flag, index, all) => all.indexOf(flag) < index);
  if (twice) complain(`its builtins give ${twice} to two options. Change one.`);
  return respelled;
}

/** A built-in option that takes a value can be turned off. */
function withNegation(syntax: Syntax): Syntax {
  const negatable = syntax.placeholder && syntax.flags.includes(`--${syntax.name}`);
  return negatable ? { ...syntax, negations: [`--no-${syntax.name}`], threeWay: true } : syntax;
}

/** The name of the command that answers for Tab, if the program has one. */
export function completionName({ builtins }: RootSettings): string | false {
  return builtins?.completion ?? "completion";
}

/** The names and summaries of the commands that thrud adds at a place. A user's own takes precedence here too. */
export function builtinCommands(at: {
  hasCommands: boolean;
  path: readonly string[];
  program: RootSettings;
  subcommands: ReadonlyMap<string, unknown>;
}) {
  const commands: [name: string, summary: string][] = [];
  const completion = at.path.length === 1 && completionName(at.program);
  if (at.program.builtins?.help !== false) commands.push(["help", "Show a command's help"]);
  if (completion) commands.push([completion, "Print the Tab script for bash, zsh or fish"]);
  return commands.filter(([name]) => at.hasCommands && !at.subcommands.has(name));
}

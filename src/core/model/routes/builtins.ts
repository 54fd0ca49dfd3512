import type { OptionSettings, RootSettings } from "../declared/settings.js";
import { readFlags, type Syntax, syntaxOf } from "../declared/syntax.js";
import { type MistakeReporter, mistake, placeOf } from "../specs/mistakes.js";
import type { CommandSpec, Parameter } from "../specs/spec.js";

export const SHELLS = ["bash", "zsh", "fish", "powershell"];

type Builtin = Parameter["builtin"] & string;

/**
 * Returns the built-in options of a program. A user's own flag takes precedence over a built-in flag.
 *
 * @param mounted Whether another tool runs the commands. Such a run has no single result, so it gets no `--json`.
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

/** Applies the root's `builtins` setting, which renames or removes built-in options. */
export function renameBuiltins(options: readonly Parameter[], root: CommandSpec, report: MistakeReporter): Parameter[] {
  const reportMistake = (problem: string) => report(mistake(placeOf(root.blueprint.type), problem));
  const completion = completionName(root.settings);
  if (completion !== false && (typeof completion !== "string" || !/^\w[\w:-]*$/.test(completion))) {
    reportMistake("builtins.completion does not name a command. Give it one word, or false.");
  }
  const renamed = options.map((option) => {
    const { key, name, flags, placeholder } = option;
    const spelled = root.settings.builtins?.[key as Builtin];
    if (spelled === undefined) return option;
    if (spelled === false) return { ...option, ...syntaxOf([], name, placeholder) };
    const syntax = typeof spelled === "string" ? readFlags(spelled) : undefined;
    if (syntax && !syntax.negations && (!syntax.placeholder || (placeholder && syntax.value === "required"))) {
      return { ...option, ...withNegation(syntaxOf(syntax.flags, syntax.name, syntax.placeholder || placeholder)) };
    }
    reportMistake(`builtins.${key} does not describe flags. Write it like "${flags.join(", ")}", or false.`);
    return option;
  });
  const duplicate = renamed.flatMap((option) => option.flags).find((flag, index, all) => all.indexOf(flag) < index);
  if (duplicate) reportMistake(`its builtins give ${duplicate} to two options. Change one.`);
  return renamed;
}

/** Adds a `--no-` flag to a built-in option that takes a value. */
function withNegation(syntax: Syntax): Syntax {
  const negatable = syntax.placeholder && syntax.flags.includes(`--${syntax.name}`);
  return negatable ? { ...syntax, negations: [`--no-${syntax.name}`], threeWay: true } : syntax;
}

/** The name of the built-in completion command, or `false` if the program has removed it. */
export function completionName({ builtins }: RootSettings): string | false {
  return builtins?.completion ?? "completion";
}

/** Returns the name and summary of each built-in command at a route, unless a user's subcommand has that name. */
export function builtinCommands(route: {
  hasCommands: boolean;
  path: readonly string[];
  program: RootSettings;
  subcommands: ReadonlyMap<string, unknown>;
}) {
  const commands: [name: string, summary: string][] = [];
  const completion = route.path.length === 1 && completionName(route.program);
  if (route.program.builtins?.help !== false) commands.push(["help", "Show a command's help"]);
  if (completion) commands.push([completion, "Print the Tab script for a shell"]);
  return commands.filter(([name]) => route.hasCommands && !route.subcommands.has(name));
}

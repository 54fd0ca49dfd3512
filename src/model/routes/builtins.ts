import type { OptionSettings, RootSettings } from "../declared/settings.js";
import { readFlags, type Syntax, syntaxOf } from "../declared/syntax.js";
import type { Parameter } from "../specs/spec.js";

export const SHELLS = ["bash", "zsh", "fish"];

/**
 * The options that thrud gives a program. A user's own flag takes precedence over any of theirs.
 *
 * @param complain Hears what is wrong with the root's `builtins`.
 */
export function builtinOptions(program: RootSettings, complain: (problem: string) => void): Parameter[] {
  const { config, version, builtins } = program;
  const options: Parameter[] = [];
  const add = (key: Parameter["builtin"] & string, flags: string[], settings: OptionSettings, placeholder = "") => {
    const spelled = builtins?.[key];
    let syntax = syntaxOf(spelled === false ? [] : flags, key, placeholder);
    if (spelled !== undefined && spelled !== false) {
      const read = typeof spelled === "string" ? readFlags(spelled) : undefined;
      const taken = read?.flags.find((flag) => options.some((other) => other.flags.includes(flag)));
      if (taken) complain(`its builtins give ${taken} to two options. Change one.`);
      else if (read && !read.negations && (!read.placeholder || (placeholder && read.value === "required"))) {
        syntax = syntaxOf(read.flags, read.name, read.placeholder || placeholder);
      } else complain(`builtins.${key} does not describe flags. Write it like "${flags.join(", ")}", or false.`);
    }
    options.push({ ...withNegation(syntax), kind: "option", key, settings, origin: {}, history: [], builtin: key });
  };
  if (config) add("config", ["--config"], { desc: "Read this config file", type: "path" }, "<file>");
  add("help", ["-h", "--help"], { desc: "Show this help", env: false });
  add("explain", ["--explain-options"], { hidden: true, env: false });
  if (version !== undefined) add("version", ["--version"], { desc: "Show the version", env: false });

  const completion = completionName(program);
  if (builtins && completion !== false && (typeof completion !== "string" || !/^\w[\w:-]*$/.test(completion))) {
    complain("builtins.completion does not name a command. Give it one word, or false.");
  }
  return options;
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

import type { OptionSettings, RootSettings } from "../declared/settings.js";
import { readFlags, type Syntax } from "../declared/syntax.js";
import type { Parameter } from "../specs/spec.js";

export const SHELLS = ["bash", "zsh", "fish"];

function builtin(key: Parameter["builtin"] & string, flags: string, settings: OptionSettings): Parameter {
  return { ...(readFlags(flags) as Syntax), kind: "option", key, settings, origin: {}, history: [], builtin: key };
}

/** The options that thrud gives a program. A user's own flag takes precedence over any of theirs. */
export function builtinOptions({ config, version }: RootSettings): Parameter[] {
  const options = [
    builtin("help", "-h, --help", { desc: "Show this help", env: false }),
    builtin("explain", "--explain-options", { hidden: true, env: false }),
  ];
  if (version !== undefined) options.push(builtin("version", "--version", { desc: "Show the version", env: false }));
  if (config)
    options.unshift(builtin("config", "--[no-]config <file>", { desc: "Read this config file", type: "path" }));
  return options;
}

/** The names and summaries of the commands that thrud adds at a place. A user's own takes precedence here too. */
export function builtinCommands(at: {
  hasCommands: boolean;
  path: readonly string[];
  subcommands: ReadonlyMap<string, unknown>;
}) {
  const commands: [name: string, summary: string][] = [["help", "Show a command's help"]];
  if (at.path.length === 1) commands.push(["completion", "Print the Tab script for bash, zsh or fish"]);
  return commands.filter(([name]) => at.hasCommands && !at.subcommands.has(name));
}

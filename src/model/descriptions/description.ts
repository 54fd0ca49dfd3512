/** What JSON can hold. */
export type Json = string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json };

/** An option or an argument, as plain data. */
export interface ParameterDescription {
  /** How messages name it: `--force` or `<name>`. */
  readonly label: string;
  /** Every spelling that works on this command, short ones first. An argument has none. */
  readonly flags: readonly string[];
  /** The spellings that turn it off, such as `--no-force`. */
  readonly negations: readonly string[];
  /** How those were declared, if they were: as `--color, --no-color`, or as `--[no-]color`. */
  readonly negatable?: "listed" | "bracketed";
  readonly placeholder: string;
  /** Whether a flag takes a value; for an argument, which brackets it has. */
  readonly value: "none" | "required" | "optional";
  /** Set for `--color[=when]`, whose value is never the next word. */
  readonly attached?: true;
  readonly list: boolean;
  readonly tail: boolean;
  /** A named type, `"boolean"`, or `"custom"` for a function or a schema. */
  readonly type: string;
  /** Whether the user has to give it: it is required, and has no default. */
  readonly required: boolean;
  /** Left out when there is none, when it is secret, and when a function computes it. */
  readonly default?: Json;
  readonly implied?: Json;
  readonly choices?: readonly string[];
  /** The ends of its range. A bigint stands as its digits. */
  readonly min?: number | string;
  readonly max?: number | string;
  readonly split?: string;
  readonly greedy: boolean;
  readonly env?: string;
  /** Labels. */
  readonly conflicts: readonly string[];
  /** Labels. */
  readonly requires: readonly string[];
  /** What it gives other options, by label. A value that is secret, or that JSON cannot hold, stands as `null`. */
  readonly implies?: Readonly<Record<string, Json>>;
  readonly desc?: string;
  readonly group?: string;
  readonly deprecated?: string | true;
  readonly hidden: boolean;
  readonly secret: boolean;
  /** Whether it comes from a base or a parent. */
  readonly shared: boolean;
}

/** A command, as plain data. */
export interface CommandDescription {
  /** The names that lead to it, the program's first. */
  readonly path: readonly string[];
  readonly aliases: readonly string[];
  readonly summary?: string;
  readonly description?: string;
  readonly usage: readonly string[];
  readonly examples: readonly string[];
  readonly deprecated?: string | true;
  readonly hidden: boolean;
  /** Whether it has a body. */
  readonly runs: boolean;
  /** The subcommand that runs when none is typed. */
  readonly default?: string;
  readonly passthrough: boolean;
  /** The number of the argument that `passthrough` starts at, where that is not the first. */
  readonly passthroughFrom?: number;
  readonly keepUnknown?: true;
  /** Whether `thrud/mcp` offers it. */
  readonly tool?: true;
  /** Lists of labels. */
  readonly atLeastOne: readonly (readonly string[])[];
  readonly arguments: readonly ParameterDescription[];
  /** All that may be typed on it, its parents' too. */
  readonly options: readonly ParameterDescription[];
}

/** A whole program, as plain data that can be stored as JSON. */
export interface ProgramDescription {
  readonly formatVersion: 1;
  readonly name: string;
  readonly version?: string;
  /** The name of its config files. */
  readonly config?: string;
  readonly envFile?: string;
  readonly abbreviations: boolean;
  readonly doubleDash: "arguments" | "options";
  readonly external: boolean;
  /** Its built-in commands, where they are not the usual `help` and `completion`. */
  readonly builtinCommands?: readonly string[];
  /** Every command, the root first and each before its subcommands. */
  readonly commands: readonly CommandDescription[];
}

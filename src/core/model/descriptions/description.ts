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
  /** How help shows its value, such as `<n>`. */
  readonly placeholder: string;
  /** Whether a flag takes a value; for an argument, which brackets it has. */
  readonly value: "none" | "required" | "optional";
  /** Set for `--color[=when]`, whose value is never the next word. */
  readonly attached?: true;
  /** Whether it collects several values. */
  readonly list: boolean;
  /** Whether it is the argument that takes the words after `--`. */
  readonly tail: boolean;
  /** A named type, `"boolean"`, or `"custom"` for a function or a schema. */
  readonly type: string;
  /** Whether the user has to give it: it is required, and has no default. */
  readonly required: boolean;
  /** Left out when there is none, when it is secret, and when a function computes it. */
  readonly default?: Json;
  /** The value of a flag that is typed without one. */
  readonly implied?: Json;
  /** The only values allowed, as text. Left out for a secret. */
  readonly choices?: readonly string[];
  /** The lower end of its range. A bigint stands as its digits. */
  readonly min?: number | string;
  /** The upper end of its range. A bigint stands as its digits. */
  readonly max?: number | string;
  /** What each value of a list is cut at. */
  readonly split?: string;
  /** Whether a list takes every word up to the next option or subcommand. */
  readonly greedy: boolean;
  /** The variable that it is read from. */
  readonly env?: string;
  /** Further variables, which are read in this order if that one is not set. */
  readonly otherEnv?: readonly string[];
  /** The labels of those that cannot be given with it. */
  readonly conflicts: readonly string[];
  /** The labels of those that have to be given with it. */
  readonly requires: readonly string[];
  /** What it gives other options, by label. A value that is secret, or that JSON cannot hold, stands as `null`. */
  readonly implies?: Readonly<Record<string, Json>>;
  /** The same, for the values that it forces. */
  readonly forces?: Readonly<Record<string, Json>>;
  /** Its help text. */
  readonly desc?: string;
  /** The heading that it stands under in help. */
  readonly group?: string;
  /** Set if it is deprecated: the advice, or `true`. */
  readonly deprecated?: string | true;
  /** Whether help and completion leave it out. */
  readonly hidden: boolean;
  /** Whether its value is kept out of help, errors and docs. */
  readonly secret: boolean;
  /** Whether it comes from a base or a parent. */
  readonly shared: boolean;
}

/** A command, as plain data. */
export interface CommandDescription {
  /** The names that lead to it, the program's first. */
  readonly path: readonly string[];
  /** Its other names. */
  readonly aliases: readonly string[];
  /** Its line in the parent's help. */
  readonly summary?: string;
  /** The further paragraphs of its own help. */
  readonly description?: string;
  /** Its usage lines, as in help. */
  readonly usage: readonly string[];
  /** Its example lines, as in help. */
  readonly examples: readonly string[];
  /** Set if it is deprecated: the advice, or `true`. */
  readonly deprecated?: string | true;
  /** Whether help and completion leave it out. */
  readonly hidden: boolean;
  /** Whether it has a body. */
  readonly runs: boolean;
  /** The subcommand that runs when none is typed. */
  readonly default?: string;
  /** Whether no word is an option once its arguments have begun. */
  readonly passthrough: boolean;
  /** The number of the argument that `passthrough` starts at, where that is not the first. */
  readonly passthroughFrom?: number;
  /** Set if an unknown option fills an argument. */
  readonly keepUnknown?: true;
  /** Whether `thrud/mcp` offers it. */
  readonly tool?: true;
  /** Lists of labels. One of each list has to be given. */
  readonly atLeastOne: readonly (readonly string[])[];
  /** Its own arguments, in order. */
  readonly arguments: readonly ParameterDescription[];
  /** All that may be typed on it, its parents' too. */
  readonly options: readonly ParameterDescription[];
}

/** A whole program, as plain data that can be stored as JSON. */
export interface ProgramDescription {
  /** The version of this format. A reader refuses a later one. */
  readonly formatVersion: 1;
  /** The root's name. */
  readonly name: string;
  /** What `--version` prints. */
  readonly version?: string;
  /** The name of its config files. */
  readonly config?: string;
  /** The file that it reads variables from. */
  readonly envFile?: string;
  /** Whether a prefix of a command or a long flag is accepted. */
  readonly abbreviations: boolean;
  /** What the words after the first `--` are. */
  readonly doubleDash: "arguments" | "options";
  /** Whether an unknown command runs a git-style program. */
  readonly external: boolean;
  /** Its built-in commands, where they are not the usual `help` and `completion`. */
  readonly builtinCommands?: readonly string[];
  /** Every command, the root first and each before its subcommands. */
  readonly commands: readonly CommandDescription[];
}

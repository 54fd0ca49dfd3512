/** Any JSON value. */
export type Json = string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json };

/** An option or an argument, as plain data. */
export interface ParameterDescription {
  /** The parameter's name in messages: `--force` or `<name>`. */
  readonly label: string;
  /** Every spelling that works on this command, short ones first. An argument has none. */
  readonly flags: readonly string[];
  /** The spellings that turn the option off, such as `--no-force`. */
  readonly negations: readonly string[];
  /** The earlier spellings that still work, with their negations. They are not shown. */
  readonly oldFlags?: readonly string[];
  /** How the negations were declared, if they were: as `--color, --no-color`, or as `--[no-]color`. */
  readonly negatable?: "listed" | "bracketed";
  /** How help shows the value, such as `<n>`. */
  readonly placeholder: string;
  /** Whether a flag takes a value; for an argument, which brackets it has. */
  readonly value: "none" | "required" | "optional";
  /** Set for `--color[=when]`, whose value is never the next word. */
  readonly attached?: true;
  /** Whether the parameter collects several values. */
  readonly list: boolean;
  /** Whether this is the argument that takes the words after `--`. */
  readonly tail: boolean;
  /** A named type, `"boolean"`, or `"custom"` for a function or a schema. */
  readonly type: string;
  /** What a path has to lead to. */
  readonly exists?: "file" | "directory";
  /** Whether the user has to supply a value: the parameter is required, and has no default. */
  readonly required: boolean;
  /** The default. It is left out if it is secret, or if a function computes it. */
  readonly default?: Json;
  /** Set if `defaultFrom` computes the default from the other values. */
  readonly computedDefault?: true;
  /** The value of a flag that is typed without one. */
  readonly implied?: Json;
  /** The only values allowed, as text. Left out for a secret. */
  readonly choices?: readonly string[];
  /** The smallest number allowed. A bigint is stored as a string. */
  readonly min?: number | string;
  /** The largest number allowed. A bigint is stored as a string. */
  readonly max?: number | string;
  /** The separator that each value of a list is split at. */
  readonly split?: string;
  /** Whether a list takes every word up to the next option or subcommand. */
  readonly greedy: boolean;
  /** The environment variable that the value is read from. */
  readonly env?: string;
  /** Other variables, which are read in this order if `env` is not set. */
  readonly otherEnv?: readonly string[];
  /** The variables that are still read because of `oldFlags`. They are not shown. */
  readonly oldEnv?: readonly string[];
  /** The labels of the parameters that cannot be used with this one. */
  readonly conflicts: readonly string[];
  /** The labels of the parameters that must be used with this one. */
  readonly requires: readonly string[];
  /**
   * The values that this option implies for others, by label. A secret, or a value that JSON cannot hold, is `null`.
   */
  readonly implies?: Readonly<Record<string, Json>>;
  /** The values that this option forces on others, in the same form as `implies`. */
  readonly forces?: Readonly<Record<string, Json>>;
  /** The help text. */
  readonly desc?: string;
  /** The heading that help lists the option under. */
  readonly group?: string;
  /** Set if the parameter is deprecated: the advice, or `true`. */
  readonly deprecated?: string | true;
  /** Whether help and completion leave the parameter out. */
  readonly hidden: boolean;
  /** Whether the value is kept out of help, errors and docs. */
  readonly secret: boolean;
  /** Whether the parameter comes from a base class or a parent command. */
  readonly shared: boolean;
}

/** A command, as plain data. */
export interface CommandDescription {
  /** The names that lead to the command, starting with the program's name. */
  readonly path: readonly string[];
  /** The command's other names. */
  readonly aliases: readonly string[];
  /** The command's line in its parent's help. */
  readonly summary?: string;
  /** The paragraphs that follow the summary in the command's own help. */
  readonly description?: string;
  /** The usage lines, as in help. */
  readonly usage: readonly string[];
  /** The example lines, as in help. */
  readonly examples: readonly string[];
  /** Set if the command is deprecated: the advice, or `true`. */
  readonly deprecated?: string | true;
  /** Whether help and completion leave the command out. */
  readonly hidden: boolean;
  /** Whether the command has a body. */
  readonly runs: boolean;
  /** The subcommand that runs when none is typed. */
  readonly default?: string;
  /** Whether the command stops reading options once its arguments have begun. */
  readonly passthrough: boolean;
  /** The number of the argument that `passthrough` starts at, unless that is the first argument. */
  readonly passthroughFrom?: number;
  /** Set if unknown options are kept as arguments. */
  readonly keepUnknown?: true;
  /** Whether `thrud/mcp` offers the command as a tool. */
  readonly tool?: true;
  /** Lists of labels. In each list, at least one parameter must have a value. */
  readonly atLeastOne: readonly (readonly string[])[];
  /** The command's own arguments, in order. */
  readonly arguments: readonly ParameterDescription[];
  /** Every option that may be typed for the command, including those of its parents. */
  readonly options: readonly ParameterDescription[];
}

/** A whole program, as plain data that can be stored as JSON. */
export interface ProgramDescription {
  /** The version of this format. A reader rejects a later version. */
  readonly formatVersion: 1;
  /** The root's name. */
  readonly name: string;
  /** What `--version` prints. */
  readonly version?: string;
  /** The name of the program's config files. */
  readonly config?: string;
  /** Set if the program reads several config files, which lie over each other. */
  readonly layeredConfig?: true;
  /** The file that the program reads environment variables from. */
  readonly envFile?: string;
  /** Whether a prefix of a command or a long flag is accepted. */
  readonly abbreviations: boolean;
  /** Set if `db:seed` is accepted for `db seed`. */
  readonly colons?: true;
  /** How the words after the first `--` are read. */
  readonly doubleDash: "arguments" | "options";
  /** Whether an unknown command runs a git-style program. */
  readonly external: boolean;
  /** The built-in commands, if they differ from the usual `help` and `completion`. */
  readonly builtinCommands?: readonly string[];
  /** Every command, the root first and each before its subcommands. */
  readonly commands: readonly CommandDescription[];
}

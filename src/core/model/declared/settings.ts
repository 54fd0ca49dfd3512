import type { Env } from "../../../support/system/env.js";

/** Any class, including an abstract one. */
export type Class<Instance = object> = abstract new (...args: never) => Instance;

/** A command's class. Its constructor may take arguments only if the root has a `create`. */
export type CommandClass<Instance extends object = object> = new (...args: never[]) => Instance;

/** Creates an instance of a command's class: `(Class) => container.resolve(Class)`. */
export type Create = (type: new (...args: unknown[]) => object) => object | Promise<object>;

/** The part of a [Standard Schema](https://standardschema.dev) that thrud uses. */
export interface Schema<Output = unknown> {
  readonly "~standard": {
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly types?: { readonly output: Output } | undefined;
  };
}

type SchemaResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string }[] };

/** The TypeScript type of the values of each named `type`. */
export interface NamedTypes {
  string: string;
  number: number;
  integer: number;
  bigint: bigint;
  count: number;
  date: Date;
  url: URL;
  path: string;
  pairs: Record<string, string>;
}

/** How text becomes a value: a named type, a function that throws to reject the text, or a Standard Schema. */
export type ValueType = keyof NamedTypes | ((text: string) => unknown) | Schema;

/** One allowed value. */
export type Choice = string | number | bigint;

/** One suggestion of Tab completion. */
export type Completion = string | { readonly value: string; readonly desc?: string };

/** What a `complete` function is told about the partly typed line. */
export interface CompletionContext {
  /** The words before the one being completed, without the program's name. */
  readonly argv: readonly string[];
  readonly cwd: string;
  readonly env: Env;
}

/** The settings of `@argument`, which `@option` has too. */
export interface ArgumentSettings {
  /** Help text. */
  readonly desc?: string;
  /** How text becomes the value. Without it, text stays exactly as typed. */
  readonly type?: ValueType;
  /** With `type: "path"`, makes it a usage error unless the path exists and is of this kind. `-` passes for a file. */
  readonly exists?: "file" | "directory";
  /** Whether a value must be supplied. A declared default satisfies this; an initialiser in the same class does not. */
  readonly required?: boolean;
  /** The value to use when no source has one, or a function that creates it for each run. It is not converted. */
  readonly default?: unknown;
  /**
   * Computes the default once the other values are assigned: `(app: App) => app.stage + ".log"`. The second
   * parameter holds a method command's own arguments and options, by key.
   */
  readonly defaultFrom?: (command: never, values: never) => NonNullable<unknown> | null | undefined;
  /** The only values allowed. */
  readonly choices?: readonly Choice[];
  /** The smallest number allowed. It needs a numeric `type`. */
  readonly min?: number | bigint;
  /** The largest number allowed. It needs a numeric `type`. */
  readonly max?: number | bigint;
  /**
   * The environment variable to read when the command line has no value. Of several, the first that is set counts.
   * `false` opts out of the root's `envPrefix`.
   */
  readonly env?: string | readonly string[] | false;
  /** Splits each value of a list at this separator. */
  readonly split?: string;
  /** The keys of the options or arguments that cannot be used together with this one. */
  readonly conflicts?: readonly string[];
  /** The keys of the options or arguments that must have a value when this one is used. */
  readonly requires?: readonly string[];
  /** Keeps the value out of help, errors and generated docs. */
  readonly secret?: boolean;
  /** Leaves the option or argument out of help and completion. It still works. */
  readonly hidden?: boolean;
  /** Prints a warning on stderr when the option or argument is used. A string tells the user what to do instead. */
  readonly deprecated?: boolean | string;
  /** Returns the values that Tab offers. Values that do not start with `word` are dropped. */
  readonly complete?: (
    word: string,
    context: CompletionContext & {
      /** The options and arguments so far, by key, from every source. A value of a custom `type` is still text. */
      readonly values: Readonly<Record<string, unknown>>;
    },
  ) => readonly Completion[] | Promise<readonly Completion[]>;
}

/** The settings of `@option`. */
export interface OptionSettings extends ArgumentSettings {
  /** The value of `--color [when]` when the flag is typed without one. The default is `true`. */
  readonly implied?: unknown;
  /** Values for other options, by key. They apply when this option is set, unless a source sets those options too. */
  readonly implies?: Readonly<Record<string, unknown>>;
  /**
   * Values for other options, by key. They count as coming from the same source as this option, so a typed flag
   * overrides a variable or a config file.
   */
  readonly forces?: Readonly<Record<string, unknown>>;
  /**
   * With `true`, this option shares its value with any option of a parent or a caller that has a long flag in common
   * with it and the same kind of value. With `false`, it shares only with options that inherit the same declaration.
   */
  readonly shared?: boolean;
  /**
   * The option's earlier flags, such as `"-z, --zone"`. They still work, as do their config keys and their variables
   * under `envPrefix`, but each use warns and names the new spelling. Help and completion leave them out.
   */
  readonly oldFlags?: string;
  /** Lets a list take every word up to the next option. */
  readonly greedy?: boolean;
  /** The heading that help lists the option under. */
  readonly group?: string;
}

/** The settings of `@include`. */
export interface IncludeSettings {
  /**
   * A word to put before the set's long flags, variables and config keys: with `"from"`, `--host` becomes
   * `--from-host`. The set's short flags are dropped.
   */
  readonly prefix?: string;
}

/** How a command appears among its parent's subcommands. */
export interface ListingSettings {
  /** Other names, which may look like flags: `["ls", "-L"]`. */
  readonly aliases?: readonly string[];
  /** Leaves the command out of help and completion. It still works. */
  readonly hidden?: boolean;
  /** The heading that the parent's help lists the command under. */
  readonly group?: string;
  /** Prints a warning on stderr when the command is used. A string tells the user what to do instead. */
  readonly deprecated?: boolean | string;
}

/** Hints about a tool, from which an MCP client decides when to ask its user first. */
export interface ToolSettings {
  /** The tool changes nothing. */
  readonly readOnly?: boolean;
  /** The tool may remove or overwrite something. Clients assume so unless this is `false` or `readOnly` is set. */
  readonly destructive?: boolean;
  /** A second call with the same input changes nothing more. */
  readonly idempotent?: boolean;
}

/** The settings of `@command` on a method. */
export interface MethodSettings extends ListingSettings {
  /** Command lines shown in help. */
  readonly examples?: readonly string[];
  /** Lists of keys. In each list, at least one key must have a value. A subclass's lists add to its base's. */
  readonly atLeastOne?: readonly (readonly string[])[];
  /** Stops reading options at the first argument; with `2`, at the second. Subclasses inherit this setting. */
  readonly passthrough?: boolean | number;
  /**
   * Keeps unknown options among the arguments, in order, so that they can be forwarded. Subclasses inherit this
   * setting.
   */
  readonly keepUnknown?: boolean;
  /** Offers the command to agents, through `mcp()` from `thrud/mcp`. */
  readonly tool?: boolean | ToolSettings;
}

/** Which config files a program reads. */
export interface ConfigSettings {
  /** `"app"` looks for `app.config.json`, then `app/config.json` in the user's config folder. */
  readonly name: string;
  /**
   * Reads the user's file and the project's, and the project's wins where both set an option. Likewise, each `--config`
   * wins over the ones before it.
   */
  readonly layered?: boolean;
  /** Parsers for other formats, by extension: `{ ".yaml": parse }`. */
  readonly loaders?: Readonly<Record<string, (text: string) => unknown>>;
}

/** Renames thrud's built-in options and commands. `false` removes one. */
export interface BuiltinSettings {
  /** By default `"-h, --help"`. `false` removes the `help` command too. */
  readonly help?: string | false;
  /** By default `"--version"`. */
  readonly version?: string | false;
  /** By default `"--config"`. With `false`, a config file is still looked for. */
  readonly config?: string | false;
  /** By default `"--json"`. */
  readonly json?: string | false;
  /** By default `"--explain-options"`. */
  readonly explain?: string | false;
  /** The name of the command that prints the Tab script; by default `"completion"`. */
  readonly completion?: string | false;
}

/** The settings of the root command, which apply to the whole program. Subclasses inherit all of them. */
export interface RootSettings {
  /** Adds `--version`. */
  readonly version?: string;
  /** Gives every option an environment variable: with `"APP"`, `--dry-run` reads `APP_DRY_RUN`. */
  readonly envPrefix?: string;
  /** An optional file of `NAME=value` lines, such as `".env"`. The real environment overrides its variables. */
  readonly envFile?: string;
  /** Adds `--config <file>`, and reads the nearest config file of this name. */
  readonly config?: string | ConfigSettings;
  /** Creates every command's instance, so that constructors can take services. It may be asynchronous. */
  readonly create?: Create;
  /** Adds `--json`, under which stdout carries only what the body returned, or the error, as JSON. */
  readonly json?: boolean;
  /** Renames or removes `--help` and the other built-ins: `{ version: "-V, --version", completion: false }`. */
  readonly builtins?: BuiltinSettings;
  /** Accepts any unambiguous prefix of a command or long flag. */
  readonly abbreviations?: boolean;
  /** Lets users join the names of nested commands with colons: `app db:seed` runs `app db seed`. */
  readonly colons?: boolean;
  /** Gives each option without a short flag the first free letter of its name. */
  readonly autoShort?: boolean;
  /** With `"options"`, the words after the first `--` are still options, and a second `--` ends them. */
  readonly doubleDash?: "arguments" | "options";
  /** Runs the program `app-foo` for an unknown `app foo`. */
  readonly external?: boolean;
}

/** A subcommand that is loaded on demand. Create it with `lazy()`. */
export interface LazyCommand {
  /** What the user types. */
  readonly name: string;
  /** The command's line in its parent's help. */
  readonly summary: string;
  /** How the parent lists the command. */
  readonly settings: ListingSettings;
  /** Imports the module whose default export is the command's class. */
  readonly load: () => Promise<{ readonly default: CommandClass }>;
}

/** A place where subcommands are found. Create it with `discover()` or `plugins()` from `thrud/plugins`. */
export interface CommandSource {
  /** thrud calls this method for the command that lists the source. Programs do not need to call it. */
  mount(route: object, earlier: object | undefined): object;
}

/** The settings of `@command` on a class. */
export interface CommandSettings extends MethodSettings, RootSettings {
  /** Command classes, `lazy(...)` entries, and command sources from `thrud/plugins`. */
  readonly subcommands?: readonly (CommandClass | LazyCommand | CommandSource)[];
  /** The name of the subcommand to run when none is typed. */
  readonly default?: string;
}

import type { Env } from "../../../support/system/env.js";

/** Any class, abstract ones too. */
export type Class<Instance = object> = abstract new (...args: never) => Instance;

/** A command's class. Its constructor may take arguments only if the root has a `create`. */
export type CommandClass<Instance extends object = object> = new (...args: never[]) => Instance;

/** Makes an instance of a command's class: `(Class) => container.resolve(Class)`. */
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

/** What each named `type` gives. */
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

/** How text becomes a value: a named type, a function (throw to refuse), or a Standard Schema. */
export type ValueType = keyof NamedTypes | ((text: string) => unknown) | Schema;

/** One allowed value. */
export type Choice = string | number | bigint;

/** One thing that Tab offers. */
export type Completion = string | { readonly value: string; readonly desc?: string };

/** What a `complete` function knows of the half-typed line. */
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
  /** Whether some source must give a value. A declared default counts; an initialiser in the same class does not. */
  readonly required?: boolean;
  /** The final value when no source gives one, or a function that makes it anew for each run. */
  readonly default?: unknown;
  /** The only values allowed. */
  readonly choices?: readonly Choice[];
  /** The least number allowed. It needs a numeric `type`. */
  readonly min?: number | bigint;
  /** The greatest number allowed. It needs a numeric `type`. */
  readonly max?: number | bigint;
  /** The variable to read when the command line is silent. `false` opts out of the root's `envPrefix`. */
  readonly env?: string | false;
  /** Cuts each value of a list at this text. */
  readonly split?: string;
  /** Keys that may not be given together with this one. */
  readonly conflicts?: readonly string[];
  /** Keys that must have a value when this one is given. */
  readonly requires?: readonly string[];
  /** Keeps the value out of help, errors and generated docs. */
  readonly secret?: boolean;
  /** Leaves it out of help and completion. It still works. */
  readonly hidden?: boolean;
  /** Warns on stderr when it is given. Text says what to do instead. */
  readonly deprecated?: boolean | string;
  /** Gives the values that Tab offers. Those that do not start with `word` are dropped. */
  readonly complete?: (
    word: string,
    context: CompletionContext,
  ) => readonly Completion[] | Promise<readonly Completion[]>;
}

/** The settings of `@option`. */
export interface OptionSettings extends ArgumentSettings {
  /** The value of `--color [when]` typed bare. Without it, `true`. */
  readonly implied?: unknown;
  /** Final values for other options, by key. They hold when this one is given, unless a source gives those too. */
  readonly implies?: Readonly<Record<string, unknown>>;
  /**
   * Final values for other options, by key. They count as coming from the same source as this option, so a typed flag
   * overrides a variable or a config file.
   */
  readonly forces?: Readonly<Record<string, unknown>>;
  /**
   * With `true`, it is the same option as any option of a parent or a caller that has one of its long flags and the same
   * kind of value. With `false`, it is the same only as an option that inherits the same declaration.
   */
  readonly shared?: boolean;
  /** Lets a list take every word up to the next option. */
  readonly greedy?: boolean;
  /** The heading that it stands under in help. */
  readonly group?: string;
}

/** How a command appears among its parent's subcommands. */
export interface ListingSettings {
  /** Other names, which may look like flags: `["ls", "-L"]`. */
  readonly aliases?: readonly string[];
  /** Leaves it out of help and completion. It still works. */
  readonly hidden?: boolean;
  /** The heading that it stands under in its parent's help. */
  readonly group?: string;
  /** Warns on stderr when it is used. Text says what to do instead. */
  readonly deprecated?: boolean | string;
}

/** What a client is told of a tool, so that it knows when to ask its user first. */
export interface ToolSettings {
  /** It changes nothing. */
  readonly readOnly?: boolean;
  /** It may remove or overwrite something, which a client assumes unless this or `readOnly` says otherwise. */
  readonly destructive?: boolean;
  /** A second call with the same input changes nothing more. */
  readonly idempotent?: boolean;
}

/** The settings of `@command` on a method. */
export interface MethodSettings extends ListingSettings {
  /** Command lines shown in help. */
  readonly examples?: readonly string[];
  /** Lists of keys, of each of which one must have a value. A subclass's lists add to its base's. */
  readonly atLeastOne?: readonly (readonly string[])[];
  /** From the first argument on, no word is an option; with `2`, from the second on. Inherited. */
  readonly passthrough?: boolean | number;
  /** Unknown options stay among the arguments, in order, to be forwarded. Inherited. */
  readonly keepUnknown?: boolean;
  /** Offers it to agents, through `mcp()` from `thrud/mcp`. */
  readonly tool?: boolean | ToolSettings;
}

/** Which config files a program reads. */
export interface ConfigSettings {
  /** `"app"` looks for `app.config.json`, then `app/config.json` in the user's config folder. */
  readonly name: string;
  /** Further formats by extension: `{ ".yaml": parse }`. */
  readonly loaders?: Readonly<Record<string, (text: string) => unknown>>;
}

/** Other spellings for what thrud gives every program. `false` leaves one out. */
export interface BuiltinSettings {
  /** By default `"-h, --help"`. `false` takes the `help` command away too. */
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

/** The settings that count on the root and hold for the whole program. All are inherited. */
export interface RootSettings {
  /** Adds `--version`. */
  readonly version?: string;
  /** Gives every option a variable: with `"APP"`, `--dry-run` reads `APP_DRY_RUN`. */
  readonly envPrefix?: string;
  /** A file of `NAME=value` lines, such as `".env"`, whose variables lie beneath the real environment. It may be missing. */
  readonly envFile?: string;
  /** Adds `--config <file>`, and reads the nearest config file of this name. */
  readonly config?: string | ConfigSettings;
  /** Makes every command's instance, so that constructors can take services. It may be asynchronous. */
  readonly create?: Create;
  /** Adds `--json`, under which stdout carries only what the body returned, or the error, as JSON. */
  readonly json?: boolean;
  /** Respells or removes `--help` and the like: `{ version: "-V, --version", completion: false }`. */
  readonly builtins?: BuiltinSettings;
  /** Accepts any unambiguous prefix of a command or long flag. */
  readonly abbreviations?: boolean;
  /** Gives each option without a short flag the first free letter of its name. */
  readonly autoShort?: boolean;
  /** With `"options"`, the words after the first `--` are still options, and a second `--` ends them. */
  readonly doubleDash?: "arguments" | "options";
  /** Runs the program `app-foo` for an unknown `app foo`. */
  readonly external?: boolean;
}

/** A subcommand that is loaded on demand. `lazy()` makes one. */
export interface LazyCommand {
  /** What the user types. */
  readonly name: string;
  /** Its line in the parent's help. */
  readonly summary: string;
  /** How the parent lists it. */
  readonly settings: ListingSettings;
  /** Imports its module. */
  readonly load: () => Promise<{ readonly default: CommandClass }>;
}

/** A place where subcommands are found. `discover()` and `plugins()` from `thrud/plugins` make these. */
export interface CommandSource {
  /** Called by thrud for the command that lists this entry. Programs have no need of it. */
  mount(route: object, earlier: object | undefined): object;
}

/** The settings of `@command` on a class. */
export interface CommandSettings extends MethodSettings, RootSettings {
  /** Command classes, `lazy(...)` entries, and the places of `thrud/plugins`. */
  readonly subcommands?: readonly (CommandClass | LazyCommand | CommandSource)[];
  /** The name of the subcommand to run when none is typed. */
  readonly default?: string;
}

/** A file or folder to read: a URL, as in `new URL("./a.eta", import.meta.url)`, or a path like any other. */
export type FileSource = string | URL;

/** Where text goes: beside the first match of a text or a pattern. */
export type Marker =
  | { readonly after: string | RegExp; readonly before?: undefined }
  | { readonly before: string | RegExp; readonly after?: undefined };

/** The settings of a method that adds a file or text. */
export interface AddSettings {
  /** Makes `--revoke` leave the file or the text, because other generated parts need it too. */
  readonly keep?: boolean;
}

/** An object of unknown shape. Its fields are not typed `unknown`, so that they can be spread. */
type JsonFields = Record<string, NonNullable<unknown> | null | undefined>;

/**
 * What a generator does to files. A call only stages its change, and later calls see it. Paths are relative to
 * `context.cwd`, and one that leaves that folder or has `..` in it is refused.
 */
export interface Files {
  /** Makes a file, and the folders above it. */
  create(path: string, content: string | Uint8Array, settings?: AddSettings & { readonly mode?: number }): void;
  /** Makes a file with the bytes and the mode of another. */
  copy(from: FileSource, path: string, settings?: AddSettings): void;
  /** Makes a symbolic link. As with `ln -s`, a relative `to` starts from the link's folder. */
  link(path: string, to: string, settings?: AddSettings): void;
  /** Makes a file from an [Eta](https://eta.js.org) template, in which `data` is `it`. Nothing is escaped or trimmed. */
  template(from: FileSource, path: string, data?: object, settings?: AddSettings): void;
  /** Copies all that is in a folder. Files that end in `.eta` are templates, and `[key]` in a name is filled from `data`. */
  folder(from: FileSource, path: string, data?: object, settings?: AddSettings): void;

  /** Adds text at the end of a file, unless the file has it. */
  append(path: string, text: string, settings?: AddSettings): void;
  /** Adds text at the start of a file, below a first line such as `#!`, unless the file has it. */
  prepend(path: string, text: string, settings?: AddSettings): void;
  /**
   * Adds text beside a marker, unless the marker's block has it. Whole lines go above or below the marker's line. A
   * marker that is not found is an error.
   *
   * @example files.insert("routes.ts", "  users,\n", { after: "const routes = [" });
   */
  insert(path: string, text: string, marker: Marker & AddSettings): void;
  /**
   * Replaces every occurrence of a text, or the matches of a pattern. `$&` has no special meaning in `text`: to use the
   * match and its groups, pass a function.
   */
  replace(
    path: string,
    pattern: string | RegExp,
    text: string | ((match: string, ...groups: string[]) => string),
  ): void;
  /**
   * Edits a JSON file, and keeps its layout and comments. `edit` changes the data in place, or returns a new whole. To
   * read below the top level, or for a file that holds a list, name the data's type. Nothing checks the file against it.
   *
   * @example files.json("package.json", (manifest) => { manifest.scripts = { ...manifest.scripts, lint: "biome ci" }; });
   * @example files.json<{ files: string[] }>("package.json", (manifest) => { manifest.files.push("man"); });
   */
  json<Data = JsonFields>(path: string, edit: (data: Data) => unknown): void;
  /** Sets a file's mode, such as `0o755`. */
  chmod(path: string, mode: number): void;
  /** Removes a file, a link, or a folder with all that is in it. */
  remove(path: string): void;

  /** The text of a file, as staged so far. */
  read(path: string): string;
  /** Whether there is a file or folder, as staged so far. */
  exists(path: string): boolean;
  /** The same methods, with paths relative to a folder. */
  inside(folder: string): Files;
}

/**
 * All that `generate` gets: the methods of `Files`, and `move`. `Files` itself lacks `move`, so that a fake which
 * a test has written for `Files` still compiles.
 */
export interface GeneratorFiles extends Files {
  /** Moves a file, a link or a folder. If the file at `to` is skipped, the source stays. */
  move(from: string, to: string): void;
  /** The same methods, with paths relative to a folder. */
  inside(folder: string): GeneratorFiles;
}

/** What a generator did to one file, or with `--dry-run` would do. */
export interface FileResult {
  /** Relative to `context.cwd`, with `/` between folders. */
  readonly path: string;
  /**
   * `update` means an edit, `force` a file that was replaced despite a conflict, and `skip` a file that was left
   * unchanged.
   */
  readonly status: "create" | "identical" | "update" | "force" | "skip" | "remove";
  /** What to check in an edited file, or what `--revoke` left as it is and why. */
  readonly note?: string;
}

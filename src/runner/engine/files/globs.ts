import { fs, orElse } from "../../../support/system/node.js";
import { type Disk, isIgnoredName } from "./disk.js";
import { type Alternative, alternativesOf, escapeLiteralParentheses } from "./glob-syntax.js";
import { emptyListing, type IgnoreRules, type Listing, walk } from "./listing.js";
import { isWithin, join, looksLikeGlob } from "./paths.js";

/** A glob lists what is in these folders only if it names them. */
const PRIVATE_FOLDERS = [".git", ".thrud"];
const LEADING_PARENTS_OR_ROOT = /^(\.\.\/)+|^\//;

/**
 * A pattern with wildcards, split into a `base` folder without wildcards and the `rest`, which is relative to `base`.
 * Listing, excluding and watching all ask the same `alternatives`.
 */
export class Glob {
  readonly base: string;
  private readonly rest: string;
  /** The pattern with its stem filled in, in the form that records store. */
  readonly resolvedPattern: string;
  private readonly alternatives: readonly Alternative[];
  private readonly skippedNames: readonly string[];

  /** @param stem Replaces each `%`. Wildcard characters in the stem are matched literally. */
  constructor(
    private readonly disk: Disk,
    readonly text: string,
    stem: string | undefined,
  ) {
    // In a glob a backslash is an escape, so it must not be normalised as a path separator.
    const parts = (text.includes("\\") ? text.replace(/^\.\/|\/$/g, "") : disk.canonicalPath(text)).split("/");
    const baseParts: string[] = [];
    const fillStem = (part: string, replacement = stem) =>
      replacement === undefined ? part : part.replaceAll("%", () => replacement);
    for (const part of parts.slice(0, -1)) {
      // An existing folder such as `app/[id]` is a literal name, although it looks like a glob.
      const name = fillStem(part);
      if (/[\\|]|\([^)]*$/.test(part) || (looksLikeGlob(part) && !disk.exists([...baseParts, name].join("/")))) break;
      baseParts.push(name);
    }
    this.base = baseParts.length ? baseParts.join("/") || "/" : ".";
    const rest = parts.slice(baseParts.length).join("/") + (text.endsWith("/") ? "/" : "");
    this.rest = fillStem(
      escapeLiteralParentheses(rest),
      stem?.replace(/[^\w\s/.-]/g, (character) => (character < "\x7f" ? `\\${character}` : character)),
    );
    this.resolvedPattern = join(this.base, this.rest);
    this.alternatives = alternativesOf(this.rest);
    this.skippedNames = PRIVATE_FOLDERS.filter((name) => !this.namesFolder(name));
  }

  /** Paths like those that the glob matches, with `name` in place of each `*`. */
  examples(name: string): string[] {
    return this.alternatives.map(({ text, selectsFolders }) => {
      const path = join(
        this.base,
        text.replace(/\\(.)|\*+/g, (_, escaped) => escaped ?? name),
      );
      return selectsFolders && this.disk.mayBeFolder(path) ? join(path, name) : path;
    });
  }

  /** Whether the glob spells out a folder's name after its base, rather than only matching it with a wildcard. */
  namesFolder(name: string): boolean {
    return this.alternatives.some(({ text }) => text.split("/").includes(name));
  }

  /** @param skipDotFiles Whether wildcards ignore dot files, as they do in a shell. */
  matches(path: string, skipDotFiles = false): boolean {
    const rest = this.relativeToBase(path);
    if (!rest) return false;
    return this.alternatives.some(
      (pattern) => pattern.matches(rest, skipDotFiles) && (!pattern.matchesOnlyFolders || this.disk.mayBeFolder(path)),
    );
  }

  /**
   * Whether the glob matches a path or one of its parent folders. A glob that starts with `**` also applies to files
   * outside the project.
   */
  covers(path: string): boolean {
    const matchesAnywhere = this.base === "." && this.rest.startsWith("**");
    const inProject = matchesAnywhere ? path.replace(LEADING_PARENTS_OR_ROOT, "") : path;
    if (this.matches(inProject)) return true;
    const rest = this.relativeToBase(inProject) ?? "";
    for (let end = rest.lastIndexOf("/"); end > 0; end = rest.lastIndexOf("/", end - 1)) {
      const folder = rest.slice(0, end);
      if (this.alternatives.some((pattern) => pattern.matches(folder))) return true;
    }
    return false;
  }

  /** Whether the glob is a folder's path followed by `/**`. */
  isAllOf(folder: string): boolean {
    return this.rest === "**" && folder === this.base && this.disk.stat(folder)?.kind !== "file";
  }

  /** Whether a file is among those that `list` finds, or in a folder that it finds. The file need not exist. */
  selects(file: string): boolean {
    const names = this.relativeToBase(file)?.split("/") ?? [];
    const isReached = (length: number) => !names.slice(0, length).some((name) => this.skippedNames.includes(name));
    if (this.matchesFile(names.join("/")) && isReached(names.length)) return true;
    for (let length = names.length - 1; length > 0 && !isIgnoredName(names[length] as string); length--) {
      if (this.selectsFolder(names.slice(0, length).join("/")) && isReached(length)) return true;
    }
    return false;
  }

  /** Returns the matching files and the selected folders, sorted and including dot files. */
  search(): readonly string[] {
    return this.list(undefined).paths;
  }

  /** Like `search`, but also returns the empty folders and the links to folders that match as a file would. */
  list(ignore: IgnoreRules | undefined): Listing {
    const { disk, base, skippedNames } = this;
    return disk.cached(`${base}\0${this.rest}${ignore ? "\0" : ""}`, () => {
      const found = emptyListing();
      if (!disk.isFolder(base)) return found;
      const start = join(base, "").length;
      walk(disk, base, {
        ignore,
        // A glob passes through folders that it may have nothing to do with, so an unreadable one is not an error.
        entriesOf: (folder) => orElse(undefined, () => fs.readdirSync(disk.locate(folder), { withFileTypes: true })),
        file: (file, entry) => {
          if (!this.matchesFile(file.slice(start)) || skippedNames.includes(entry.name)) return;
          if (entry.isFile() || (entry.isSymbolicLink() && disk.exists(file))) found.paths.push(file);
        },
        folder: (folder, entry) => {
          if (skippedNames.includes(entry.name)) return false;
          const rest = folder.slice(start);
          if (this.selectsFolder(rest)) found.paths.push(folder);
          else if (entry.isSymbolicLink() && this.matchesFile(rest)) found.folderLinks.push(folder);
          const names = rest.split("/");
          return this.alternatives.some((pattern) => pattern.mayMatchBelow(names, false));
        },
        emptyFolder: (folder) => this.matchesFile(folder.slice(start)) && found.emptyFolders.push(folder),
      });
      for (const paths of Object.values(found)) paths.sort();
      return found;
    });
  }

  /** Whether the glob could select something below `folder`. */
  mayMatchBelow(folder: string): boolean {
    if (isWithin(this.base, folder)) return true;
    const names = this.relativeToBase(folder)?.split("/");
    return names !== undefined && this.alternatives.some((pattern) => pattern.mayMatchBelow(names, true));
  }

  /** Whether some file could match both globs. False positives are possible. */
  mayOverlap(other: Glob): boolean {
    const [suffix, otherSuffix] = [this.literalSuffix, other.literalSuffix];
    const [inner, outer] = isWithin(this.base, other.base) ? [this, other] : [other, this];
    const nested = isWithin(inner.base, outer.base) && outer.mayMatchBelow(inner.base);
    return nested && (suffix.endsWith(otherSuffix) || otherSuffix.endsWith(suffix));
  }

  /** The literal text, such as `.ts`, that every matching path ends with. */
  private get literalSuffix(): string {
    return this.alternatives.some(({ selectsFolders }) => selectsFolders)
      ? ""
      : (/[\w.-]*$/.exec(this.rest)?.[0] ?? "");
  }

  private matchesFile(rest: string): boolean {
    return rest !== "" && this.alternatives.some((pattern) => !pattern.matchesOnlyFolders && pattern.matches(rest));
  }

  private selectsFolder(rest: string): boolean {
    return this.alternatives.some((pattern) => pattern.selectsFolders && pattern.matches(rest));
  }

  private relativeToBase(file: string): string | undefined {
    const { base } = this;
    if (!isWithin(file, base) && base !== "/") return undefined;
    return base === "." ? file : file.slice(base === "/" ? 1 : base.length + 1);
  }
}

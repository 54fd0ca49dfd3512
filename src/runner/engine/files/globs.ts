import picomatch from "picomatch";
import { globSync } from "tinyglobby";
import type { Disk } from "./disk.js";
import { isWithin, join, looksLikeGlob } from "./paths.js";

/** Extglobs and groups with a `|` are glob syntax. Any other parenthesis is part of a file name, and is captured. */
const PARENTHESES = /\\.|[@!+*?]\([^()]*\)|\([^()]*\|[^()]*\)|([()])/g;
const LEADING_PARENTS_OR_ROOT = /^(\.\.\/)+|^\//;

/**
 * A pattern with wildcards, split into a `base` folder without wildcards and the `rest`, which is relative to `base`.
 */
export class Glob {
  readonly base: string;
  private readonly rest: string;
  private readonly matchesRest: (file: string) => boolean;
  private readonly matchesRestWithoutDotFiles: (file: string) => boolean;

  /** @param stem Replaces each `%`. Wildcard characters in the stem are matched literally. */
  constructor(
    private readonly disk: Disk,
    readonly text: string,
    stem: string | undefined,
  ) {
    // In a glob a backslash is an escape, so it must not be normalised as a path separator.
    const parts = (text.includes("\\") ? text.replace(/^\.\//, "") : disk.canonicalPath(text)).split("/");
    const baseParts: string[] = [];
    const fillStem = (part: string, replacement = stem) =>
      replacement === undefined ? part : part.replaceAll("%", () => replacement);
    for (const part of parts.slice(0, -1)) {
      // An existing folder such as `app/[id]` is a literal name, although it looks like a glob.
      const name = fillStem(part);
      if (/[\\|]/.test(part) || (looksLikeGlob(part) && !disk.exists([...baseParts, name].join("/")))) break;
      baseParts.push(name);
    }
    this.base = baseParts.length ? baseParts.join("/") || "/" : ".";
    const rest = parts.slice(baseParts.length).join("/");
    const escaped = rest.replace(PARENTHESES, (whole, literal) => (literal ? `\\${literal}` : whole));
    this.rest = fillStem(
      escaped,
      stem?.replace(/[^\w\s/.-]/g, (character) => (character < "\x7f" ? `\\${character}` : character)),
    );
    this.matchesRest = picomatch(this.rest, { dot: true });
    this.matchesRestWithoutDotFiles = picomatch(this.rest);
  }

  /** The pattern with its stem filled in, in the form that records store. */
  get resolvedPattern(): string {
    return join(this.base, this.rest);
  }

  /** @param skipDotFiles Whether wildcards ignore dot files, as they do in a shell. */
  matches(file: string, skipDotFiles = false): boolean {
    const rest = this.relativeToBase(file);
    return (
      rest !== undefined && rest !== "" && (skipDotFiles ? this.matchesRestWithoutDotFiles : this.matchesRest)(rest)
    );
  }

  /**
   * Whether the glob matches a file or one of its parent folders. A glob that starts with `**` also applies to files
   * outside the project.
   */
  covers(file: string): boolean {
    const matchesAnywhere = this.base === "." && this.rest.startsWith("**");
    for (
      let candidate = matchesAnywhere ? file.replace(LEADING_PARENTS_OR_ROOT, "") : file;
      candidate;
      candidate = candidate.slice(0, Math.max(candidate.lastIndexOf("/"), 0))
    ) {
      if (this.matches(candidate)) return true;
    }
    return false;
  }

  /**
   * Returns the matching files, sorted and including dot files. If the last segment has no wildcard, folders match too.
   */
  search(): readonly string[] {
    const { disk, base, rest } = this;
    return disk.cachedListing(`${base}\0${rest}`, () => {
      if (!disk.isFolder(base)) return [];
      const ignore = [".git", ".thrud"].filter((name) => !rest.includes(`${name}/`)).map((name) => `**/${name}/**`);
      const onlyFiles = looksLikeGlob(rest.slice(rest.lastIndexOf("/") + 1));
      const cwd = disk.locate(base);
      const found = globSync(rest, { cwd, dot: true, expandDirectories: false, ignore, onlyFiles });
      return found.map((file) => disk.canonicalPath(join(base, file))).sort();
    });
  }

  /** Whether the glob could match something below `folder`. */
  mayMatchBelow(folder: string): boolean {
    if (isWithin(this.base, folder)) return true;
    const names = this.relativeToBase(folder)?.split("/");
    if (!names) return false;
    const { parts = [] } = picomatch.scan(this.rest, { parts: true });
    for (const [depth, name] of names.entries()) {
      const part = parts[depth];
      if (part === undefined) return false;
      if (/\*\*|\//.test(part)) return true;
      if (!picomatch.isMatch(name, part, { dot: true })) return false;
    }
    return parts.length > names.length || !looksLikeGlob(parts.at(-1) ?? "*");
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
    return looksLikeGlob(this.rest.slice(this.rest.lastIndexOf("/") + 1))
      ? (/[\w.-]*$/.exec(this.rest)?.[0] ?? "")
      : "";
  }

  private relativeToBase(file: string): string | undefined {
    const { base } = this;
    if (!isWithin(file, base) && base !== "/") return undefined;
    return base === "." ? file : file.slice(base === "/" ? 1 : base.length + 1);
  }
}

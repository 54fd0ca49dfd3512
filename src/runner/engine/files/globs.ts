import picomatch from "picomatch";
import { globSync } from "tinyglobby";
import type { Disk } from "./disk.js";
import { isWithin, join, looksLikeGlob } from "./paths.js";

/** A group that chooses between alternatives is syntax. Any other parenthesis is part of a name. */
const PARENTHESES = /\\.|[@!+*?]\([^()]*\)|\([^()]*\|[^()]*\)|([()])/g;
const LEADING_PARENTS_OR_ROOT = /^(\.\.\/)+|^\//;

/** A pattern with wildcards: a plain folder, and the rest, which starts there. */
export class Glob {
  readonly base: string;
  private readonly rest: string;
  private readonly matchesRest: (file: string) => boolean;
  private readonly matchesRestWithoutDotFiles: (file: string) => boolean;

  /** @param stem Fills each `%`, and stays text. */
  constructor(
    private readonly disk: Disk,
    readonly text: string,
    stem: string | undefined,
  ) {
    // A backslash is an escape here, not a separator.
    const parts = (text.includes("\\") ? text.replace(/^\.\//, "") : disk.canonicalPath(text)).split("/");
    const plain: string[] = [];
    const filled = (part: string, by = stem) => (by === undefined ? part : part.replaceAll("%", () => by));
    for (const part of parts.slice(0, -1)) {
      // A folder such as `app/[id]` only looks like a glob.
      const name = filled(part);
      if (/[\\|]/.test(part) || (looksLikeGlob(part) && !disk.exists([...plain, name].join("/")))) break;
      plain.push(name);
    }
    this.base = plain.length ? plain.join("/") || "/" : ".";
    const rest = parts.slice(plain.length).join("/");
    const literally = rest.replace(PARENTHESES, (whole, lone) => (lone ? `\\${lone}` : whole));
    this.rest = filled(
      literally,
      stem?.replace(/[^\w\s/.-]/g, (mark) => (mark < "\x7f" ? `\\${mark}` : mark)),
    );
    this.matchesRest = picomatch(this.rest, { dot: true });
    this.matchesRestWithoutDotFiles = picomatch(this.rest);
  }

  /** The pattern with its stem filled in, as records spell it. */
  get resolvedPattern(): string {
    return join(this.base, this.rest);
  }

  /** @param visibly Whether wildcards pass over dot files, as a shell's do. */
  matches(file: string, visibly = false): boolean {
    const rest = this.relativeToBase(file);
    return rest !== undefined && rest !== "" && (visibly ? this.matchesRestWithoutDotFiles : this.matchesRest)(rest);
  }

  /** Whether it fits a file or a folder above it. One that starts with `**` holds wherever the file is. */
  covers(file: string): boolean {
    const anywhere = this.base === "." && this.rest.startsWith("**");
    for (
      let at = anywhere ? file.replace(LEADING_PARENTS_OR_ROOT, "") : file;
      at;
      at = at.slice(0, Math.max(at.lastIndexOf("/"), 0))
    ) {
      if (this.matches(at)) return true;
    }
    return false;
  }

  /** The files that fit, dot files too, in order. If it ends in a plain name, so do the folders of that name. */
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

  /** Whether it could fit something below this folder. */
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

  /** Whether one file could fit both. It may say yes in vain. */
  mayOverlap(other: Glob): boolean {
    const [one, another] = [this.literalSuffix, other.literalSuffix];
    const [inner, outer] = isWithin(this.base, other.base) ? [this, other] : [other, this];
    const nested = isWithin(inner.base, outer.base) && outer.mayMatchBelow(inner.base);
    return nested && (one.endsWith(another) || another.endsWith(one));
  }

  /** The plain text that ends every file that fits. */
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

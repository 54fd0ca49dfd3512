import { fs, path } from "../system/node.js";
import type { Target } from "./graph.js";

const GLOB = /^!|[*?[{]/;

/** One spelling for each path, so that `./a` and `a` are one target. */
export function normalize(file: string): string {
  return /(^|\/)\.\.?(\/|$)|\/\/|\\/.test(file) ? path.normalize(file).replaceAll(path.sep, "/") : file;
}

/** The files under the task file's folder. What it learns holds until a task has run. */
export class Disk {
  private readonly times = new Map<string, number | undefined>();
  private readonly matches = new Map<string, string[]>();

  constructor(readonly folder: string) {}

  /** A path by which this process reaches a file. */
  locate(file: string): string {
    // The system finds a relative path sooner.
    return process.cwd() === this.folder || path.isAbsolute(file) ? file : this.folder + path.sep + file;
  }

  /** When a file was last changed; `undefined` if there is none. */
  timeOf(file: string): number | undefined {
    if (this.times.has(file)) return this.times.get(file);
    let time: number | undefined;
    try {
      time = fs.statSync(this.locate(file), { throwIfNoEntry: false })?.mtimeMs;
    } catch (error) {
      if (!/^(ENOTDIR|ENAMETOOLONG|ERR_INVALID_ARG_VALUE)$/.test((error as NodeJS.ErrnoException).code ?? "")) {
        throw error;
      }
    }
    this.times.set(file, time);
    return time;
  }

  forget(): void {
    this.times.clear();
    this.matches.clear();
  }

  /** The sources of a target that are named outright. */
  plainSources({ trait, stem }: Target): string[] {
    return trait.sources
      .filter((pattern) => !this.isGlob(pattern))
      .map((pattern) => normalize(withStem(pattern, stem)));
  }

  hasGlobs({ trait }: Target): boolean {
    return trait.sources.some((pattern) => this.isGlob(pattern));
  }

  /**
   * A target's sources, with its globs expanded.
   *
   * @param declared Targets that a glob matches even while they do not exist.
   */
  async expand(target: Target, declared: ReadonlyMap<string, unknown>): Promise<string[]> {
    const { trait, stem } = target;
    const { escapePath, globSync } = await import("tinyglobby");
    const matcher = (await import("picomatch")).default;
    const globOf = (pattern: string) => withStem(pattern, stem && escapePath(stem)).replace(/^\.\//, "");
    const excluded = matcher(
      trait.sources.filter((pattern) => pattern[0] === "!").map((pattern) => globOf(pattern.slice(1))),
    );
    const expand = (glob: string) => {
      const search = () =>
        globSync(glob, { cwd: this.folder, expandDirectories: false, absolute: path.isAbsolute(glob) });
      const fits = matcher(glob);
      const found =
        this.matches.get(glob) ?? [...search(), ...[...declared.keys()].filter((file) => fits(file))].sort();
      this.matches.set(glob, found);
      return found.filter((file) => file !== target.path && !excluded(file));
    };
    const wanted = trait.sources.filter((pattern) => pattern[0] !== "!");
    return [
      ...new Set(
        wanted.flatMap((pattern) =>
          this.isGlob(pattern) ? expand(globOf(pattern)) : normalize(withStem(pattern, stem)),
        ),
      ),
    ];
  }

  /** A file such as `pages/[id].tsx` only looks like one. */
  private isGlob(pattern: string): boolean {
    return GLOB.test(pattern) && this.timeOf(pattern) === undefined;
  }
}

function withStem(pattern: string, stem: string | undefined): string {
  return stem === undefined ? pattern : pattern.replaceAll("%", () => stem);
}

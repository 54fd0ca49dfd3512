import { CommandError } from "../../../core/errors/index.js";
import type { Route } from "../../../core/model/routes/route.js";
import { quote } from "../../../support/text/escape.js";
import { looksLikeGlob, normalize, type ProjectFiles, stampsMatch, type Target, withStem } from "../../engine/index.js";
import type { FileTrait } from "../api/traits.js";

/** The longest chain of rules from a target to an existing file. Only a rule that matches its own source exceeds it. */
const DEEPEST_RULE_CHAIN = 16;

/** A `@file` or `@rule`, and the command that implements it. */
export interface FileMaker {
  readonly trait: FileTrait;
  readonly summary: string | undefined;
  route(): Route;
}

interface Match {
  readonly maker: FileMaker;
  readonly target: Target;
}

/** A pattern for the files that a rule makes: the text before and after the stem. */
interface RulePattern {
  readonly maker: FileMaker;
  readonly prefix: string;
  readonly suffix: string;
  /** Whether the pattern is exactly the rule's target as written, so that a matching path needs no normalizing. */
  readonly isTarget: boolean;
  /** Whether all the rule's sources are plain paths, without globs or exclusions. */
  readonly isPlain: boolean;
}

/** The state of one search through chains of rules. */
interface RuleSearch {
  /** A rule whose chain has reached `DEEPEST_RULE_CHAIN`. */
  endless: FileMaker | undefined;
}

const NONE: readonly never[] = [];

/** Finds the rule that builds a file. Paths are in the form that `disk.key` returns. */
export class Rules {
  private readonly patterns: RulePattern[] = [];

  /** @param isDeclared Whether a task other than a rule makes a file. */
  constructor(
    private readonly files: ProjectFiles,
    private readonly isDeclared: (path: string) => boolean,
  ) {}

  get isEmpty(): boolean {
    return !this.patterns.length;
  }

  /** @param pattern The rule's target, or another of its outputs. Of two equally long patterns, the later wins. */
  add(maker: FileMaker, pattern: string): void {
    const [prefix = "", suffix = ""] = this.files.disk.canonicalPath(pattern).split("%");
    const shorter = this.patterns.findIndex(
      (other) => (other.prefix + other.suffix).length <= (prefix + suffix).length,
    );
    const isTarget = maker.trait.target === `${prefix}%${suffix}`;
    const isPlain = !maker.trait.sources.some((source) => source[0] === "!" || looksLikeGlob(source));
    this.patterns.splice(shorter < 0 ? this.patterns.length : shorter, 0, { maker, prefix, suffix, isTarget, isPlain });
  }

  /** Returns the most specific matching rule whose sources exist or can be built. */
  find(path: string): Match | undefined {
    const matches = this.matchesFor(path);
    if (!matches.length) return undefined;
    const search: RuleSearch = { endless: undefined };
    for (const match of matches) if (this.isUsable(match.target, 0, search)) return match;
    if (!search.endless || this.files.disk.exists(path)) return undefined;
    throw new CommandError(
      `cannot build ${quote(path)}: rules lead more than ${DEEPEST_RULE_CHAIN} levels deep without reaching a file\n` +
        `  The rule ${quote(search.endless.trait.target)} matches its own source. Add the source, or narrow the pattern.`,
    );
  }

  /** Whether any rule's pattern matches a file. */
  covers(path: string): boolean {
    return this.matchesFor(path).length > 0;
  }

  /** Whether a rule built a file from a source that has since been deleted. Such a file must not count as a source. */
  isLeftOver(path: string): boolean {
    return this.covers(path) && !this.isDeclared(path) && !this.find(path) && this.isUneditedOutput(path);
  }

  /** Returns a missing source of a rule whose pattern matches the file. */
  missingSource(path: string, depth = 0): string | undefined {
    const { disk } = this.files;
    for (const source of this.matchesFor(path).flatMap(({ target }) =>
      this.sourcesOf(target).map((name) => disk.canonicalPath(name)),
    )) {
      if (!disk.exists(source)) return source;
      if (depth < DEEPEST_RULE_CHAIN && this.isLeftOver(source)) return this.missingSource(source, depth + 1);
    }
    return undefined;
  }

  /** Whether a file was built from sources and has not been edited since. An edited file belongs to the user. */
  private isUneditedOutput(path: string): boolean {
    const { store, stamps, disk } = this.files;
    const current = disk.exists(path) ? stamps.ofOutput(path, false) : undefined;
    const record = current && store.records.get(path);
    if (!current || !record) return false;
    const recorded = record.outputs.find(({ stamp }) => stamp.path === path)?.stamp;
    return (
      record.status === "started" ||
      (record.inputs.length > 0 && recorded !== undefined && stampsMatch(recorded, current, true))
    );
  }

  private isUsable(target: Target, depth: number, search: RuleSearch): boolean {
    for (const source of this.sourcesOf(target)) {
      if (!this.isObtainable(this.files.disk.canonicalPath(source), depth + 1, search)) return false;
    }
    return true;
  }

  private isObtainable(file: string, depth: number, search: RuleSearch): boolean {
    const matches = this.matchesFor(file);
    if (this.files.disk.exists(file) && !(matches.length && this.isUneditedOutput(file))) return true;
    if (this.isDeclared(file)) return true;
    for (const { maker, target } of matches) {
      if (depth >= DEEPEST_RULE_CHAIN) search.endless ??= maker;
      // After one chain has proved endless the search stays shallow, or several such rules would take exponential time.
      if (!(search.endless && depth > 2) && this.isUsable(target, depth, search)) return true;
    }
    return false;
  }

  private sourcesOf({ trait, stem, plainSources }: Target): readonly string[] {
    return plainSources ?? this.files.patterns.plainPaths(trait.sources, stem);
  }

  /**
   * This runs several times for each target, so it avoids closures and empty lists, and uses `isTarget` and `isPlain`.
   * The other shortcuts for a target are `Target.plainSources`, `isOnlyPath` in resolver.ts and the lazy
   * `TaskRequest.parsed`. With none of them, a run of 10,000 up-to-date targets takes 24% more CPU time and 13% more
   * peak memory.
   */
  private matchesFor(path: string): readonly Match[] {
    let found: readonly Match[] = NONE;
    for (let at = 0; at < this.patterns.length; at++) {
      const pattern = this.patterns[at] as RulePattern;
      if (matchesPattern(pattern, path))
        found = found.length ? [...found, matchOf(pattern, path)] : [matchOf(pattern, path)];
    }
    return found;
  }
}

function matchesPattern({ prefix, suffix }: RulePattern, path: string): boolean {
  return path.length > prefix.length + suffix.length && path.startsWith(prefix) && path.endsWith(suffix);
}

function matchOf({ maker, prefix, suffix, isTarget, isPlain }: RulePattern, path: string): Match {
  const { trait } = maker;
  const stem = path.slice(prefix.length, path.length - suffix.length);
  const plainSources = isPlain ? trait.sources.map((source) => normalize(withStem(source, stem))) : undefined;
  return {
    maker,
    target: { path: isTarget ? path : normalize(withStem(trait.target, stem)), trait, stem, plainSources },
  };
}

import { CommandError } from "../../../core/errors/index.js";
import type { Route } from "../../../core/model/routes/route.js";
import { quote } from "../../../support/text/escape.js";
import { looksLikeGlob, normalize, type ProjectFiles, stampsMatch, type Target, withStem } from "../../engine/index.js";
import type { FileTrait } from "../api/traits.js";

/** How many rules may lead from a file to one that exists. Only a rule that matches its own source needs more. */
const DEEPEST_RULE_CHAIN = 16;

/** A `@file` or `@rule`, and the command that carries it out. */
export interface FileMaker {
  readonly trait: FileTrait;
  readonly summary: string | undefined;
  route(): Route;
}

interface Match {
  readonly maker: FileMaker;
  readonly target: Target;
}

/** The text round the stem of a file that a rule makes. */
interface RulePattern {
  readonly maker: FileMaker;
  readonly prefix: string;
  readonly suffix: string;
  /** Whether it is the rule's target, in the same spelling. */
  readonly isOwn: boolean;
  /** Whether the rule names all its sources outright. */
  readonly isPlain: boolean;
}

/** One search through chains of rules. */
interface RuleSearch {
  /** A rule that has led too deep. */
  endless: FileMaker | undefined;
}

const NONE: readonly never[] = [];

/** Finds the rule that builds a file. Paths are as records spell them. */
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

  /** @param pattern Its target, or another of its outputs. Of two as long, the later wins. */
  add(maker: FileMaker, pattern: string): void {
    const [prefix = "", suffix = ""] = this.files.disk.canonicalPath(pattern).split("%");
    const shorter = this.patterns.findIndex((one) => (one.prefix + one.suffix).length <= (prefix + suffix).length);
    const isOwn = maker.trait.target === `${prefix}%${suffix}`;
    const isPlain = !maker.trait.sources.some((source) => source[0] === "!" || looksLikeGlob(source));
    this.patterns.splice(shorter < 0 ? this.patterns.length : shorter, 0, { maker, prefix, suffix, isOwn, isPlain });
  }

  /** The most specific rule that fits, and whose sources exist or can be built. */
  find(path: string): Match | undefined {
    const fitting = this.fitting(path);
    if (!fitting.length) return undefined;
    const search: RuleSearch = { endless: undefined };
    for (const match of fitting) if (this.isUsable(match.target, 0, search)) return match;
    if (!search.endless || this.files.disk.exists(path)) return undefined;
    throw new CommandError(
      `cannot build ${quote(path)}: rules lead more than ${DEEPEST_RULE_CHAIN} levels deep without reaching a file\n` +
        `  The rule ${quote(search.endless.trait.target)} matches its own source. Add the source, or narrow the pattern.`,
    );
  }

  /** Whether any rule's pattern fits a file. */
  covers(path: string): boolean {
    return this.fitting(path).length > 0;
  }

  /** Whether a rule built a file from a source that has gone since. It must not pass for a source itself. */
  isLeftOver(path: string): boolean {
    return this.covers(path) && !this.isDeclared(path) && !this.find(path) && this.isAsBuilt(path);
  }

  /** A source that is missing for a rule whose pattern fits the file. */
  lacking(path: string, depth = 0): string | undefined {
    const { disk } = this.files;
    for (const source of this.fitting(path).flatMap(({ target }) =>
      this.sourcesOf(target).map((one) => disk.canonicalPath(one)),
    )) {
      if (!disk.exists(source)) return source;
      if (depth < DEEPEST_RULE_CHAIN && this.isLeftOver(source)) return this.lacking(source, depth + 1);
    }
    return undefined;
  }

  /** Whether a file was a target with sources, and has not been edited. One that has been is the user's. */
  private isAsBuilt(path: string): boolean {
    const { store, stamps, disk } = this.files;
    const now = disk.exists(path) ? stamps.ofOutput(path, false) : undefined;
    const record = now && store.records.get(path);
    if (!now || !record) return false;
    const old = record.outputs.find(({ stamp }) => stamp.path === path)?.stamp;
    return (
      record.status === "started" || (record.inputs.length > 0 && old !== undefined && stampsMatch(old, now, true))
    );
  }

  private isUsable(target: Target, depth: number, search: RuleSearch): boolean {
    for (const source of this.sourcesOf(target)) {
      if (!this.isObtainable(this.files.disk.canonicalPath(source), depth + 1, search)) return false;
    }
    return true;
  }

  private isObtainable(file: string, depth: number, search: RuleSearch): boolean {
    const matches = this.fitting(file);
    if (this.files.disk.exists(file) && !(matches.length && this.isAsBuilt(file))) return true;
    if (this.isDeclared(file)) return true;
    for (const { maker, target } of matches) {
      if (depth >= DEEPEST_RULE_CHAIN) search.endless ??= maker;
      // Once one chain has proved endless the search stays shallow, or several such rules would multiply.
      if (!(search.endless && depth > 2) && this.isUsable(target, depth, search)) return true;
    }
    return false;
  }

  private sourcesOf({ trait, stem, plainSources: named }: Target): readonly string[] {
    return named ?? this.files.patterns.plainPaths(trait.sources, stem);
  }

  private fitting(path: string): readonly Match[] {
    let found: readonly Match[] = NONE;
    for (let at = 0; at < this.patterns.length; at++) {
      const pattern = this.patterns[at] as RulePattern;
      if (fits(pattern, path)) found = found.length ? [...found, matchOf(pattern, path)] : [matchOf(pattern, path)];
    }
    return found;
  }
}

function fits({ prefix, suffix }: RulePattern, path: string): boolean {
  return path.length > prefix.length + suffix.length && path.startsWith(prefix) && path.endsWith(suffix);
}

function matchOf({ maker, prefix, suffix, isOwn, isPlain }: RulePattern, path: string): Match {
  const { trait } = maker;
  const stem = path.slice(prefix.length, path.length - suffix.length);
  const named = isPlain ? trait.sources.map((source) => normalize(withStem(source, stem))) : undefined;
  return {
    maker,
    target: { path: isOwn ? path : normalize(withStem(trait.target, stem)), trait, stem, plainSources: named },
  };
}

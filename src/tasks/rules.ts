import { type Files, normalize, same, type Target, withStem } from "../build/index.js";
import { CommandError } from "../errors/index.js";
import type { Route } from "../model/routes/route.js";
import { quote } from "../text/escape.js";
import type { FileTrait } from "./traits.js";

/** How many rules may lead from a file to one that exists. Only a rule that matches its own source needs more. */
const DEEPEST_RULE_CHAIN = 16;

/** A `@file` or `@rule`, and the command that carries it out. */
export interface Maker {
  readonly trait: FileTrait;
  readonly summary: string | undefined;
  route(): Route;
}

type Match = readonly [Maker, Target];

/** Finds the rule that builds a file. Paths are as records spell them. */
export class Rules {
  private readonly patterns: { readonly maker: Maker; readonly prefix: string; readonly suffix: string }[] = [];

  /** @param isDeclared Whether a task other than a rule makes a file. */
  constructor(
    private readonly files: Files,
    private readonly isDeclared: (path: string) => boolean,
  ) {}

  get isEmpty(): boolean {
    return !this.patterns.length;
  }

  /** @param pattern Its target, or another of its outputs. Of two as long, the later wins. */
  add(maker: Maker, pattern: string): void {
    const [prefix = "", suffix = ""] = this.files.disk.key(pattern).split("%");
    const shorter = this.patterns.findIndex((one) => (one.prefix + one.suffix).length <= (prefix + suffix).length);
    this.patterns.splice(shorter < 0 ? this.patterns.length : shorter, 0, { maker, prefix, suffix });
  }

  /** The most specific rule that fits, and whose sources exist or can be built. */
  find(path: string): Match | undefined {
    const fitting = this.fitting(path);
    if (!fitting.length) return undefined;
    let endless: Maker | undefined;
    const obtainable = (file: string, depth: number): boolean => {
      if (this.isDeclared(file)) return true;
      const matches = this.fitting(file);
      if (this.files.disk.exists(file) && !(matches.length && this.isAsBuilt(file))) return true;
      return matches.some(([rule, target]) => {
        if (depth >= DEEPEST_RULE_CHAIN) endless ??= rule;
        // Once one chain has proved endless the search stays shallow, or several such rules would multiply.
        return !(endless && depth > 2) && usable(target, depth);
      });
    };
    const usable = (target: Target, depth: number) => this.sourcesOf(target).every((one) => obtainable(one, depth + 1));
    const found = fitting.find(([, target]) => usable(target, 0));
    if (found || !endless || this.files.disk.exists(path)) return found;
    throw new CommandError(
      `cannot build ${quote(path)}: rules lead more than ${DEEPEST_RULE_CHAIN} levels deep without reaching a file\n` +
        `  The rule ${quote(endless.trait.target)} matches its own source. Add the source, or narrow the pattern.`,
    );
  }

  /** Whether a rule built a file from a source that has gone since. It must not pass for a source itself. */
  isLeftOver(path: string): boolean {
    return this.fitting(path).length > 0 && !this.isDeclared(path) && !this.find(path) && this.isAsBuilt(path);
  }

  /** A source that is missing for a rule whose pattern fits the file. */
  lacking(path: string, depth = 0): string | undefined {
    for (const source of this.fitting(path).flatMap(([, target]) => this.sourcesOf(target))) {
      if (!this.files.disk.exists(source)) return source;
      if (depth < DEEPEST_RULE_CHAIN && this.isLeftOver(source)) return this.lacking(source, depth + 1);
    }
    return undefined;
  }

  /** Whether a file was a target with sources, and has not been edited. One that has been is the user's. */
  private isAsBuilt(path: string): boolean {
    const { store, stamps, disk } = this.files;
    const now = disk.exists(path) ? stamps.ofOutput(path, false) : undefined;
    const record = now && store.records.get(path);
    if (!now) return false;
    if (!record) {
      const former = store.former.entries.get(path);
      return former?.status === "built" && former.sources.length > 0 && now.mtime <= former.savedAt;
    }
    const old = record.outputs.find(({ stamp }) => stamp.path === path)?.stamp;
    return record.status === "started" || (record.inputs.length > 0 && old !== undefined && same(old, now, true));
  }

  private sourcesOf({ trait, stem }: Target): string[] {
    const { patterns, disk } = this.files;
    return patterns.plain(trait.sources, stem).map((source) => disk.key(source));
  }

  private fitting(path: string): Match[] {
    const found: Match[] = [];
    for (const { maker, prefix, suffix } of this.patterns) {
      if (path.length <= prefix.length + suffix.length || !path.startsWith(prefix) || !path.endsWith(suffix)) continue;
      const { trait } = maker;
      const stem = path.slice(prefix.length, path.length - suffix.length);
      found.push([maker, { path: normalize(withStem(trait.target, stem)), trait, stem }]);
    }
    return found;
  }
}

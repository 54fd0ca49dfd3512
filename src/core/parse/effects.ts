// What one option's value does to other options: `conflicts` discards a value from a lower source, and `forces` and
// `implies` set values.

import { echoPath } from "../../support/text/escape.js";
import type { Route } from "../model/routes/route.js";
import { valuesSetBy } from "../model/routes/rules.js";
import type { Slot } from "../model/routes/slot.js";
import { deepCopy, isEqual } from "../model/specs/defaults.js";
import { labelOf } from "../model/specs/spec.js";
import { isSet } from "./constraints.js";
import type { Inherited } from "./inherited.js";
import type { ParseIssue } from "./issue.js";
import { finalValue, type Surroundings } from "./paths.js";
import type { Effect, ResolvedValue } from "./resolved-value.js";

/** Applies the rules between options to the resolved values, in place. */
export class Effects {
  /** An issue for each forced value that the same source contradicts. */
  readonly issues: ParseIssue[] = [];
  readonly warnings: string[] = [];

  constructor(
    private readonly route: Route,
    private readonly resolvedValues: ResolvedValue[],
    private readonly surroundings: Surroundings,
    private readonly inherited: Inherited | undefined,
  ) {}

  /** @param fallback Returns the default of an option whose value a conflict has discarded. */
  apply(fallback: (slot: Slot) => ResolvedValue): this {
    const { slots } = this.route;
    const callerEffects = (isForced: boolean) =>
      this.inherited?.effects(this.resolvedValues).filter(({ outcome: resolved }) => resolved.isForced === isForced) ??
      [];
    const ranks = new Set(
      [...this.resolvedValues, ...callerEffects(true).map(({ outcome: resolved }) => resolved)].flatMap(
        ({ rank }) => rank ?? [],
      ),
    );
    // Sources are handled from the highest down, so that a discarded value cannot discard another.
    for (const rank of [...ranks].sort((first, second) => second - first)) {
      const atRank = slots.filter((slot) => this.resolvedOf(slot).rank === rank);
      for (const slot of atRank)
        if (this.higherConflictOf(slot, rank)) this.resolvedValues[slot.index] = fallback(slot);
      const forced = callerEffects(true).filter(({ outcome: resolved }) => resolved.rank === rank);
      this.force([...atRank.flatMap((slot) => this.effectsOf(slot, "forces")), ...forced]);
    }
    this.imply([...slots.flatMap((slot) => this.effectsOf(slot, "implies")), ...callerEffects(false)]);
    return this;
  }

  /** Applies forced values. A forced value has the rank of the option that forces it. */
  private force(effects: Effect[]): void {
    // The list grows while it is read, since a forced option may force others.
    for (const { target, outcome: resolved } of effects) {
      const { rank = 0, value, faults: issues } = this.resolvedOf(target);
      if (rank < resolved.rank && !this.trySet(target, resolved, resolved.rank)) {
        effects.push(...this.effectsOf(target, "forces"));
      } else if (rank === resolved.rank && !issues && !isEqual(value, resolved.value)) {
        this.issues.push({ code: "forces", slot: resolved.impliedBy, other: target });
      }
    }
  }

  /**
   * Applies implied values, which rank below every source. If two options imply a value for the same target, the option
   * from the higher source wins, and then the one that was typed last.
   */
  private imply(effects: Effect[]): void {
    effects.sort((first, second) => second.outcome.rank - first.outcome.rank || second.at - first.at);
    for (const { target, outcome: resolved } of effects) {
      const old = this.resolvedOf(target);
      if (old.impliedBy && !old.isForced) continue;
      const winner = old.rank === undefined ? this.trySet(target, { ...resolved, isForced: false }, 0) : target;
      if (!winner) effects.push(...this.effectsOf(target, "forces"), ...this.effectsOf(target, "implies"));
      else if (!isEqual(old.value, resolved.value)) this.warnIfOverridden(resolved, target, winner);
    }
  }

  /** Sets a value, unless it conflicts with an option from a source above `rank`. In that case, returns that option. */
  private trySet(target: Slot, resolved: ResolvedValue, rank: number): Slot | undefined {
    const old = this.resolvedOf(target);
    this.resolvedValues[target.index] = resolved;
    const conflict = this.higherConflictOf(target, rank);
    if (conflict) this.resolvedValues[target.index] = old;
    return conflict;
  }

  /** Returns an option that conflicts with `slot`, and that a source above `rank` has set or forced. */
  private higherConflictOf(slot: Slot, rank: number): Slot | undefined {
    if (!isSet(slot, this.resolvedValues)) return undefined;
    const outranks = (other: Slot) => {
      const { rank: otherRank = 0, givens: rawValues, isForced } = this.resolvedOf(other);
      return other !== slot && otherRank > rank && (rawValues || isForced) && isSet(other, this.resolvedValues);
    };
    return this.route.conflicts.flatMap((pair) => (pair.includes(slot) ? pair : [])).find(outranks);
  }

  private effectsOf(slot: Slot, rule: "forces" | "implies"): Effect[] {
    if (!slot.parameter.settings[rule] || !isSet(slot, this.resolvedValues)) return [];
    const { source, rank = 0, section, givens: rawValues } = this.resolvedOf(slot);
    return valuesSetBy(this.route, slot, rule).map(([target, declared]) => {
      const value = finalValue(target.parameter, deepCopy(declared), this.surroundings);
      const resolved = { value, source, rank, section, impliedBy: slot, isForced: rule === "forces" };
      return { target, outcome: resolved, at: rawValues?.at(-1)?.at ?? -1 };
    });
  }

  /** Warns if a variable or a config file overrides what a typed flag implies, since the user may not know of it. */
  private warnIfOverridden({ source, impliedBy }: Effect["outcome"], target: Slot, winner: Slot): void {
    const { source: winnerSource, givens: rawValues, impliedBy: forcedBy } = this.resolvedOf(winner);
    if (source !== "argv" || winnerSource === "argv") return;
    const { where = "", file } = rawValues?.[0] ?? {};
    const place = forcedBy ? `"${labelOf(forcedBy.parameter)}"` : file ? `"${where}" in ${echoPath(file)}` : where;
    const [flag, implied] = [labelOf(impliedBy.parameter), labelOf(target.parameter)];
    this.warnings.push(`${place} overrides what "${flag}" implies for "${implied}"
  To get that value, type it too.`);
  }

  private resolvedOf(slot: Slot): ResolvedValue {
    return this.resolvedValues[slot.index] as ResolvedValue;
  }
}

// What one option's value does to the others: `conflicts` silences a lower source, and `forces` and `implies` give values.

import { echoPath } from "../../support/text/escape.js";
import type { Route } from "../model/routes/route.js";
import { valuesSetBy } from "../model/routes/rules.js";
import type { Slot } from "../model/routes/slot.js";
import { deepCopy, isEqual } from "../model/specs/defaults.js";
import { labelOf } from "../model/specs/spec.js";
import { isGiven } from "./constraints.js";
import type { Inherited } from "./inherited.js";
import type { ParseIssue } from "./issue.js";
import { finalValue, type Surroundings } from "./paths.js";
import type { Effect, ResolvedValue } from "./resolved-value.js";

/** Applies the rules between options to the values that the sources gave, in place. */
export class Effects {
  /** Forced values that the same source contradicts. */
  readonly faults: ParseIssue[] = [];
  readonly warnings: string[] = [];

  constructor(
    private readonly route: Route,
    private readonly outcomes: ResolvedValue[],
    private readonly surroundings: Surroundings,
    private readonly inherited: Inherited | undefined,
  ) {}

  /** @param fallback Gives a silenced option its default. */
  apply(fallback: (slot: Slot) => ResolvedValue): this {
    const { slots } = this.route;
    const callers = (isForced: boolean) =>
      this.inherited?.effects(this.outcomes).filter(({ outcome }) => outcome.isForced === isForced) ?? [];
    const ranks = new Set(
      [...this.outcomes, ...callers(true).map(({ outcome }) => outcome)].flatMap(({ rank }) => rank ?? []),
    );
    // From the highest source down, so that a value which has been silenced silences nothing itself.
    for (const rank of [...ranks].sort((one, other) => other - one)) {
      const speaking = slots.filter((slot) => this.outcomeOf(slot).rank === rank);
      for (const slot of speaking) if (this.rivalOf(slot, rank)) this.outcomes[slot.index] = fallback(slot);
      const forced = callers(true).filter(({ outcome }) => outcome.rank === rank);
      this.force([...speaking.flatMap((slot) => this.effectsOf(slot, "forces")), ...forced]);
    }
    this.imply([...slots.flatMap((slot) => this.effectsOf(slot, "implies")), ...callers(false)]);
    return this;
  }

  /** A forced value counts as given by the source of the option that forces it. */
  private force(effects: Effect[]): void {
    // The list grows while it is read, since a forced option may force others.
    for (const { target, outcome } of effects) {
      const { rank = 0, value, faults } = this.outcomeOf(target);
      if (rank < outcome.rank && !this.give(target, outcome, outcome.rank)) {
        effects.push(...this.effectsOf(target, "forces"));
      } else if (rank === outcome.rank && !faults && !isEqual(value, outcome.value)) {
        this.faults.push({ code: "forces", slot: outcome.impliedBy, other: target });
      }
    }
  }

  /** An implied value ranks below every source. Of two for one option, the higher source's wins, then the last typed. */
  private imply(effects: Effect[]): void {
    effects.sort((one, other) => other.outcome.rank - one.outcome.rank || other.at - one.at);
    for (const { target, outcome } of effects) {
      const old = this.outcomeOf(target);
      if (old.impliedBy && !old.isForced) continue;
      const winner = old.rank === undefined ? this.give(target, { ...outcome, isForced: false }, 0) : target;
      if (!winner) effects.push(...this.effectsOf(target, "forces"), ...this.effectsOf(target, "implies"));
      else if (!isEqual(old.value, outcome.value)) this.warnIfOverridden(outcome, target, winner);
    }
  }

  /** Sets a value, unless that conflicts with an option from a source above `rank`. Then it returns that option. */
  private give(target: Slot, outcome: ResolvedValue, rank: number): Slot | undefined {
    const old = this.outcomeOf(target);
    this.outcomes[target.index] = outcome;
    const rival = this.rivalOf(target, rank);
    if (rival) this.outcomes[target.index] = old;
    return rival;
  }

  /** An option that conflicts with this one, and that a source above `rank` has given or forced. */
  private rivalOf(slot: Slot, rank: number): Slot | undefined {
    if (!isGiven(slot, this.outcomes)) return undefined;
    const outranks = (other: Slot) => {
      const { rank: theirs = 0, givens, isForced } = this.outcomeOf(other);
      return other !== slot && theirs > rank && (givens || isForced) && isGiven(other, this.outcomes);
    };
    return this.route.conflicts.flatMap((pair) => (pair.includes(slot) ? pair : [])).find(outranks);
  }

  private effectsOf(slot: Slot, rule: "forces" | "implies"): Effect[] {
    if (!slot.parameter.settings[rule] || !isGiven(slot, this.outcomes)) return [];
    const { source, rank = 0, section, givens } = this.outcomeOf(slot);
    return valuesSetBy(this.route, slot, rule).map(([target, stated]) => {
      const value = finalValue(target.parameter, deepCopy(stated), this.surroundings);
      const outcome = { value, source, rank, section, impliedBy: slot, isForced: rule === "forces" };
      return { target, outcome, at: givens?.at(-1)?.at ?? -1 };
    });
  }

  /** A user who typed a flag may not know of the variable or the config file that undoes part of it. */
  private warnIfOverridden({ source, impliedBy }: Effect["outcome"], target: Slot, winner: Slot): void {
    const { source: theirs, givens, impliedBy: forcedBy } = this.outcomeOf(winner);
    if (source !== "argv" || theirs === "argv") return;
    const { where = "", file } = givens?.[0] ?? {};
    const place = forcedBy ? `"${labelOf(forcedBy.parameter)}"` : file ? `"${where}" in ${echoPath(file)}` : where;
    const [flag, implied] = [labelOf(impliedBy.parameter), labelOf(target.parameter)];
    this.warnings.push(`${place} overrides what "${flag}" implies for "${implied}"
  To get that value, type it too.`);
  }

  private outcomeOf(slot: Slot): ResolvedValue {
    return this.outcomes[slot.index] as ResolvedValue;
  }
}

import type { Default } from "../model/options/settings.js";
import { defaultAt, type Slot } from "../model/routes/slot.js";
import { absentValue, defaultOf } from "../model/specs/defaults.js";
import { type Holder, isRequired, type Parameter } from "../model/specs/spec.js";
import { brokenRules, fillParents } from "./constraints.js";
import { convert } from "./convert.js";
import { Effects } from "./effects.js";
import type { ParseIssue } from "./issue.js";
import type { ParsedArgs } from "./parsed-args.js";
import { finalValue, type Surroundings } from "./paths.js";
import { Sources } from "./precedence.js";
import type { RawValue } from "./raw-value.js";
import { combine, type ResolvedValue } from "./resolved-value.js";

/** A built-in option is answered from the line, and has no value. */
const UNUSED: ResolvedValue = { value: undefined, source: undefined };

const isWrong = (outcome: ResolvedValue) => outcome.faults;
const isMissing = (outcome: ResolvedValue) => outcome.missing;

/** The values of one command: what the winning source gave each slot, converted and checked. */
export class Values {
  /** By slot index. */
  outcomes: ResolvedValue[] = [];
  /** What the user should hear about these values, if the command runs. */
  warnings: readonly string[] = [];
  readonly sources: Sources;
  /** Kept so that a converter runs once, when the values are resolved again. */
  private converted: Map<RawValue, { text: string | undefined; value: unknown }> | undefined;

  constructor(
    readonly line: ParsedArgs,
    private readonly instances: readonly object[],
    private readonly surroundings: Surroundings,
  ) {
    this.sources = new Sources(line, surroundings);
  }

  /** Runs the author's converters and schemas, which may be asynchronous. It comes before `settle`. */
  async runConverters(): Promise<void> {
    this.converted ??= new Map();
    for (const slot of this.line.route.converting) {
      for (const given of this.winning(slot) ?? []) {
        const known = this.converted.get(given);
        if (given.empty || given.final?.settings === slot.parameter.settings || (known && known.text === given.text))
          continue;
        this.converted.set(given, { text: given.text, value: await convert(slot.parameter, given, this.surroundings) });
      }
    }
  }

  /** Gives the faults of the first kind that there are: wrong values, missing ones, broken rules. */
  resolveValues(): readonly ParseIssue[] {
    const { route, inherited } = this.line;
    const outcomes = route.slots.map((slot) => (slot.parameter.builtin ? UNUSED : this.resolve(slot)));
    this.outcomes = outcomes;
    // A route that an older copy of thrud made does not say.
    const effects =
      route.ruled === false && !inherited?.targets.size
        ? undefined
        : new Effects(route, outcomes, this.surroundings, inherited).apply((slot) => this.fallback(slot));
    this.warnings = effects?.warnings ?? [];
    if (route.varied) fillParents(route, outcomes);

    if (outcomes.some(isWrong)) return outcomes.flatMap((outcome) => outcome.faults ?? []);
    if (!outcomes.some(isMissing))
      return effects ? [...effects.faults, ...brokenRules(route, outcomes)].slice(0, 1) : [];
    return route.slots.filter((slot) => outcomes[slot.index]?.missing).map((slot) => ({ code: "missing", slot }));
  }

  /** What the winning source says. */
  winning(slot: Slot): RawValue[] | undefined {
    return this.sources.winner(slot)?.givens;
  }

  /** The default of a field that no source can reach. */
  idleValue({ parameter, depth }: Holder): unknown {
    return this.defaultOutcome(parameter, defaultOf(parameter, this.instances[depth] as object, true)).value;
  }

  /** The outcome when no source speaks. */
  private fallback(slot: Slot): ResolvedValue {
    const own = defaultAt(slot, this.instances);
    const chosen = this.line.inherited?.defaultFor(slot, own) ?? own;
    return this.defaultOutcome(slot.parameter, chosen.value(true), chosen);
  }

  private defaultOutcome(parameter: Parameter, stated: unknown, chosen?: Default): ResolvedValue {
    const missing = (stated === undefined || stated === null) && isRequired(parameter);
    const value = stated === undefined ? absentValue(parameter) : finalValue(parameter, stated, this.surroundings);
    return { value, source: value === undefined ? undefined : "default", missing, default: chosen };
  }

  private resolve(slot: Slot): ResolvedValue {
    const { parameter } = slot;
    const offer = this.sources.winner(slot);
    if (!offer) return this.fallback(slot);
    // A wrong initialiser is a mistake whether or not this run needs it.
    defaultOf((slot.holders[0] as Holder).parameter, this.instances[slot.depth] as object, false);
    const { final, source } = offer.givens[0] as RawValue;
    if (final?.settings !== parameter.settings) return combine(slot, offer, this.convertOne);
    return { ...offer, value: finalValue(parameter, final.value, this.surroundings), source };
  }

  private readonly convertOne = (parameter: Parameter, given: RawValue): unknown => {
    const known = this.converted?.get(given);
    return known ? known.value : convert(parameter, given, this.surroundings);
  };
}

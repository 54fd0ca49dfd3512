import type { Default } from "../model/options/settings.js";
import { defaultAt, holdersAbove, type Slot } from "../model/routes/slot.js";
import { absentValue, defaultOf } from "../model/specs/defaults.js";
import { computesWith, type Holder, isRequired, type Parameter } from "../model/specs/spec.js";
import { brokenRules, fillParents, unusablePaths } from "./constraints.js";
import { convert } from "./convert.js";
import { Effects } from "./effects.js";
import type { ParseIssue } from "./issue.js";
import type { ParsedArgs } from "./parsed-args.js";
import { finalValue, type Surroundings } from "./paths.js";
import { Sources } from "./precedence.js";
import type { RawValue } from "./raw-value.js";
import { combine, type ResolvedValue } from "./resolved-value.js";

/** The placeholder for a built-in option, which is read straight from the parsed arguments and has no value. */
const UNUSED: ResolvedValue = { value: undefined, source: undefined };

const isInvalid = (resolved: ResolvedValue) => resolved.faults;
const isMissing = (resolved: ResolvedValue) => resolved.missing;

/** The values of one command: for each slot, the value from the winning source, converted and checked. */
export class Values {
  /** The resolved values, by slot index. */
  outcomes: ResolvedValue[] = [];
  /** The warnings to print about these values if the command runs. */
  warnings: readonly string[] = [];
  /** The removed options whose defaults are computed. */
  removedToCompute: readonly Holder[] = [];
  readonly sources: Sources;
  /** The issues of `forces`. It is unset if the command has no rules. */
  private ruleIssues: readonly ParseIssue[] | undefined;
  /** Caches the results of converters, so that each runs only once when the values are resolved again. */
  private converted: Map<RawValue, { text: string | undefined; value: unknown }> | undefined;

  constructor(
    /** The parsed command line. */
    readonly line: ParsedArgs,
    private readonly instances: readonly object[],
    private readonly surroundings: Surroundings,
  ) {
    this.sources = new Sources(line, surroundings);
  }

  /** Runs the author's converters and schemas, which may be asynchronous. Call it before `resolveValues`. */
  async runConverters(): Promise<void> {
    this.converted ??= new Map();
    for (const slot of this.line.route.converting) {
      for (const raw of this.winning(slot) ?? []) {
        const known = this.converted.get(raw);
        if (raw.empty || raw.final?.settings === slot.parameter.settings || (known && known.text === raw.text))
          continue;
        this.converted.set(raw, { text: raw.text, value: await convert(slot.parameter, raw, this.surroundings) });
      }
    }
  }

  /**
   * Resolves every slot. Returns the issues of the first kind that has any: invalid values, missing values, broken
   * rules.
   */
  resolveValues(): readonly ParseIssue[] {
    const { route, inherited } = this.line;
    const resolvedValues = route.slots.map((slot) => (slot.parameter.builtin ? UNUSED : this.resolve(slot)));
    this.outcomes = resolvedValues;
    // A route from an older copy of thrud has no `ruled`, so only `false` shows that there are no rules.
    const effects =
      route.ruled === false && !inherited?.targets.size
        ? undefined
        : new Effects(route, resolvedValues, this.surroundings, inherited).apply((slot) => this.fallback(slot));
    this.warnings = effects?.warnings ?? [];
    this.ruleIssues = effects?.issues;
    if (effects)
      this.removedToCompute = route.idle.filter(
        (idle) => idle.spec.removed.includes(idle.parameter) && this.isComputed(idle),
      );
    if (route.varied) fillParents(route, resolvedValues);

    if (resolvedValues.some(isInvalid)) return resolvedValues.flatMap((resolved) => resolved.faults ?? []);
    return this.hasDefaultsToCompute && !resolvedValues.some(isMissing) ? [] : this.check();
  }

  /** Whether `computeDefaults` has to run, followed by `check`, before the values are complete. */
  get hasDefaultsToCompute(): boolean {
    return (
      this.line.route.ruled && (this.outcomes.some(({ computedBy }) => computedBy) || this.removedToCompute.length > 0)
    );
  }

  /** Returns the issues of the first kind that has any: missing values, then broken rules. */
  check(): readonly ParseIssue[] {
    const { outcomes: resolvedValues, ruleIssues } = this;
    const { route } = this.line;
    if (resolvedValues.some(isMissing))
      return route.slots
        .filter((slot) => resolvedValues[slot.index]?.missing)
        .map((slot) => ({ code: "missing", slot }));
    if (!ruleIssues) return [];
    return [...ruleIssues, ...brokenRules(route, resolvedValues), ...unusablePaths(route, resolvedValues)].slice(0, 1);
  }

  /** Stores what a slot's `defaultFrom` returned, and returns the slot's final value. */
  setComputed({ parameter, index }: Slot, computed: unknown): unknown {
    const waiting = this.outcomes[index] as ResolvedValue;
    const resolved = { ...waiting, ...this.resolveDefault(parameter, computed, waiting.default) };
    this.outcomes[index] = resolved;
    return resolved.value;
  }

  /** Returns the raw values from the winning source. */
  winning(slot: Slot): RawValue[] | undefined {
    return this.sources.winner(slot)?.givens;
  }

  /** Returns the default of a field in `route.idle`, which no source can set. */
  idleValue(holder: Holder): unknown {
    const { parameter, depth } = holder;
    const value = this.isComputed(holder) ? undefined : defaultOf(parameter, this.instances[depth] as object, true);
    return this.resolveDefault(parameter, value).value;
  }

  private isComputed({ parameter, depth }: Holder): boolean {
    return (
      parameter.settings.defaultFrom !== undefined &&
      computesWith(parameter, defaultOf(parameter, this.instances[depth] as object, false))
    );
  }

  /** Resolves a slot that no source has a value for. */
  private fallback(slot: Slot): ResolvedValue {
    const own = defaultAt(slot, this.instances);
    const chosen = this.line.inherited?.defaultFor(slot, own) ?? own;
    if (this.line.route.ruled) {
      const declared = chosen.value(false);
      const computedBy = holdersAbove(slot).find(({ parameter }) => computesWith(parameter, declared));
      if (computedBy) return { value: undefined, source: undefined, default: chosen, computedBy };
    }
    return this.resolveDefault(slot.parameter, chosen.value(true), chosen);
  }

  resolveDefault(parameter: Parameter, defaultValue: unknown, chosen?: Default): ResolvedValue {
    const missing = (defaultValue === undefined || defaultValue === null) && isRequired(parameter);
    const value =
      defaultValue === undefined ? absentValue(parameter) : finalValue(parameter, defaultValue, this.surroundings);
    return { value, source: value === undefined ? undefined : "default", missing, default: chosen };
  }

  private resolve(slot: Slot): ResolvedValue {
    const { parameter } = slot;
    const offer = this.sources.winner(slot);
    if (!offer) return this.fallback(slot);
    // An invalid initialiser is reported even if this run does not use it.
    defaultOf((slot.holders[0] as Holder).parameter, this.instances[slot.depth] as object, false);
    const { final, source } = offer.givens[0] as RawValue;
    if (final?.settings !== parameter.settings) return combine(slot, offer, this.convertOne);
    return { ...offer, value: finalValue(parameter, final.value, this.surroundings), source };
  }

  private readonly convertOne = (parameter: Parameter, raw: RawValue): unknown => {
    const known = this.converted?.get(raw);
    return known ? known.value : convert(parameter, raw, this.surroundings);
  };
}

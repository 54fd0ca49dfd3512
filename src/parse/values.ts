import type { Holder, Slot } from "../model/routes/slots.js";
import { absentValue, defaultOf } from "../model/specs/defaults.js";
import { collects, isRequired, type Parameter } from "../model/specs/spec.js";
import { brokenRules, silenceConflicts } from "./constraints.js";
import { convert } from "./convert.js";
import type { Fault } from "./fault.js";
import { type Given, pieces } from "./given.js";
import { imply } from "./implies.js";
import type { Line } from "./line.js";
import { combine, type Outcome } from "./outcome.js";
import { finalValue, type Surroundings } from "./paths.js";

/** A built-in option is answered from the line, and has no value. */
const UNUSED: Outcome = { value: undefined, source: undefined };

const isWrong = (outcome: Outcome) => outcome.faults;
const isMissing = (outcome: Outcome) => outcome.missing;
const isDropped = (given: Given) => given.dropped;

/** Settles each slot's value from the first source that has one: command line, environment, config file, default. */
export class Values {
  /** By slot index. */
  outcomes: Outcome[] = [];
  /** What the config file says, by slot index. */
  config: readonly (Given[] | undefined)[] | undefined;
  // Both are kept so that a handler's amendment lasts, and a converter runs once, when the values are settled again.
  private fromEnv: Map<Slot, Given[]> | undefined;
  private converted: Map<Given, { text: string | undefined; value: unknown }> | undefined;

  constructor(
    readonly line: Line,
    private readonly instances: readonly object[],
    private readonly surroundings: Surroundings,
  ) {}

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
  settle(): readonly Fault[] {
    const { route } = this.line;
    const convertOne = (parameter: Parameter, given: Given) => {
      const known = this.converted?.get(given);
      return known ? known.value : convert(parameter, given, this.surroundings);
    };
    const outcomes = route.slots.map((slot) => {
      if (slot.parameter.builtin) return UNUSED;
      const givens = this.winning(slot);
      if (!givens) return this.fallback(slot);
      // A wrong initialiser is a mistake whether or not this run needs it.
      defaultOf(slot.parameter, this.instances[slot.depth] as object, false);
      const { final, source } = givens[0] as Given;
      if (final?.settings === slot.parameter.settings)
        return { value: finalValue(slot.parameter, final.value, this.surroundings), source, givens };
      return combine(slot, givens, convertOne);
    });
    this.outcomes = outcomes;
    // A route that an older copy of thrud made does not say.
    const ruled = route.ruled !== false;
    if (ruled) {
      silenceConflicts(route, outcomes, (slot) => this.fallback(slot));
      imply(route, outcomes, this.surroundings);
    }

    if (outcomes.some(isWrong)) return outcomes.flatMap((outcome) => outcome.faults ?? []);
    if (!outcomes.some(isMissing)) return ruled ? brokenRules(route, outcomes) : [];
    return route.slots.filter((slot) => outcomes[slot.index]?.missing).map((slot) => ({ code: "missing", slot }));
  }

  /** What the first source that speaks says. Of a single value, only the last occurrence counts. */
  winning(slot: Slot): Given[] | undefined {
    const { parameter } = slot;
    const givens =
      kept(this.line.typed.get(parameter.origin)) ??
      (slot.env ? kept(this.variable(slot, slot.env)) : undefined) ??
      kept(this.config?.[slot.index]);
    if (!givens || collects(parameter) || parameter.settings.type === "count") return givens;
    return givens.length > 1 ? givens.slice(-1) : givens;
  }

  /** The outcome when no source speaks. */
  fallback({ parameter, depth }: Holder): Outcome {
    let value =
      this.line.defaults?.get(parameter.origin) ?? defaultOf(parameter, this.instances[depth] as object, true);
    const missing = (value === undefined || value === null) && isRequired(parameter);
    value = value === undefined ? absentValue(parameter) : finalValue(parameter, value, this.surroundings);
    return { value, source: value === undefined ? undefined : "default", missing };
  }

  private variable(slot: Slot, where: string): Given[] | undefined {
    const { parameter } = slot;
    const text = this.surroundings.env[where];
    if (!text || typeof text !== "string") return undefined;
    this.fromEnv ??= new Map();
    const { envFile } = this.surroundings;
    const file = envFile?.variables.get(where) === text ? envFile.file : undefined;
    const givens = this.fromEnv.get(slot) ?? pieces(parameter, { text, source: "env", where, at: -1, file });
    this.fromEnv.set(slot, givens);
    return givens;
  }
}

function kept(givens: Given[] | undefined): Given[] | undefined {
  const rest = givens?.some(isDropped) ? givens.filter((given) => !given.dropped) : givens;
  return rest?.length ? rest : undefined;
}

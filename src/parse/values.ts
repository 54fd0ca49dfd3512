import type { Source } from "../errors/index.js";
import { absentValue, copy, defaultOf } from "../model/defaults.js";
import type { Env } from "../model/settings.js";
import type { Holder, Slot } from "../model/slots.js";
import { collects, isRequired, type Parameter } from "../model/spec.js";
import { brokenRules, silenceConflicts } from "./constraints.js";
import { absolute, convert, isCustom } from "./convert.js";
import { type Fault, Refusal } from "./fault.js";
import { addGiven, type Given } from "./given.js";
import type { Line } from "./line.js";
import type { Outcome } from "./outcome.js";

/** What values are drawn from, beside the command line. */
export interface Surroundings {
  readonly env: Env;
  readonly cwd: string;
}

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
    private readonly line: Line,
    private readonly instances: readonly object[],
    private readonly surroundings: Surroundings,
  ) {}

  /** Resolves to the faults of the first kind that there are: wrong values, missing ones, broken rules. */
  async settle(): Promise<Fault[]> {
    const { route } = this.line;
    const outcomes: Outcome[] = [];
    for (const slot of route.slots) {
      const givens = slot.parameter.builtin ? undefined : this.winning(slot);
      if (!givens) outcomes.push(this.fallback(slot));
      else
        outcomes.push(
          combine(
            slot,
            givens,
            isCustom(slot.parameter)
              ? await this.convertAll(slot, givens)
              : givens.map((given) => convert(slot.parameter, given, this.surroundings.cwd)),
          ),
        );
    }
    this.outcomes = outcomes;
    silenceConflicts(route, outcomes, (slot) => this.fallback(slot));

    const faults: Fault[] = [];
    for (const outcome of outcomes) for (const fault of outcome.faults ?? []) faults.push(fault);
    if (faults.length) return faults;
    for (const slot of route.slots) if (outcomes[slot.index]?.missing) faults.push({ code: "missing", slot });
    return faults.length ? faults : brokenRules(route, outcomes);
  }

  /** What the first source that speaks says. Of a single value, only the last occurrence counts. */
  winning(slot: Slot): Given[] | undefined {
    const { parameter } = slot;
    const givens =
      kept(this.line.typed.get(parameter.origin)) ?? kept(this.variable(slot)) ?? kept(this.config?.[slot.index]);
    if (!givens || collects(parameter) || parameter.settings.type === "count") return givens;
    return givens.length > 1 ? givens.slice(-1) : givens;
  }

  /** The outcome when no source speaks. */
  fallback({ parameter, depth }: Holder): Outcome {
    let value = defaultOf(parameter, this.instances[depth] as object, true);
    const missing = (value === undefined || value === null) && isRequired(parameter);
    if (value === undefined) value = absentValue(parameter);
    if (parameter.settings.type === "path") {
      const resolve = (path: unknown) =>
        path && typeof path === "string" ? absolute(path, this.surroundings.cwd) : path;
      value = Array.isArray(value) ? value.map(resolve) : resolve(value);
    }
    return { value, source: value === undefined ? undefined : "default", missing };
  }

  private variable(slot: Slot): Given[] | undefined {
    const { env: where, parameter } = slot;
    const text = where && this.surroundings.env[where];
    if (!where || !text || typeof text !== "string") return undefined;
    this.fromEnv ??= new Map();
    const givens = this.fromEnv.get(slot) ?? addGiven([], parameter, { text, source: "env", where, at: -1 });
    this.fromEnv.set(slot, givens);
    return givens;
  }

  private async convertAll({ parameter }: Slot, givens: readonly Given[]): Promise<unknown[]> {
    this.converted ??= new Map();
    const values = [];
    for (const given of givens) {
      let known = this.converted.get(given);
      if (!known || known.text !== given.text) {
        known = {
          text: given.text,
          value: given.empty ? undefined : await convert(parameter, given, this.surroundings.cwd),
        };
        this.converted.set(given, known);
      }
      values.push(known.value);
    }
    return values;
  }
}

function kept(givens: Given[] | undefined): Given[] | undefined {
  const rest = givens?.some(isDropped) ? givens.filter((given) => !given.dropped) : givens;
  return rest?.length ? rest : undefined;
}

function isDropped(given: Given): boolean {
  return given.dropped === true;
}

/** Makes one value of a slot's occurrences and what each was converted to. */
function combine(slot: Slot, givens: readonly Given[], converted: readonly unknown[]): Outcome {
  const { parameter } = slot;
  const source: Source | undefined = givens[0]?.source;
  let value = absentValue(parameter);
  let faults: Fault[] | undefined;
  givens.forEach((given, index) => {
    const item = converted[index];
    if (given.empty) return;
    if (item instanceof Refusal) {
      faults ??= [];
      faults.push({ code: "invalid-value", slot, given, refusal: item });
    } else value = add(parameter, value, given, item);
  });
  return { value, source, givens, faults };
}

function add(parameter: Parameter, sum: unknown, given: Given, converted: unknown): unknown {
  const { type, implied } = parameter.settings;
  const bare = given.text === undefined && parameter.value === "optional";
  const item = bare ? copy(implied ?? true) : converted;
  if (type === "count") return item ?? (sum as number) + 1;
  if (type === "pairs")
    return Object.assign(sum as object, bare ? item : Object.fromEntries([item as [string, string]]));
  if (!parameter.list) return item;
  (sum as unknown[]).push(item);
  return sum;
}

// Which settings apply to an option: its declaration, then the changes of each group on the path from the root down,
// and then the command's own changes.

import type { OptionSettings } from "../declared/settings.js";
import { wantedInstead } from "../specs/check.js";
import { defaultFrom, isEqual } from "../specs/defaults.js";
import type { ClassInfo, Holder, OptionChange, Parameter } from "../specs/spec.js";
import { isSameKind, typeNameOf } from "./identity.js";

/** More arguments than a constructor is likely to take. */
const MOST_SERVICES = 16;

/** A change, and the first command on the path that has it. */
export interface HeldChange {
  readonly change: OptionChange;
  readonly holder: Holder;
}

/** An option's default, and how it came about. */
export interface Default {
  /** A declared function is called only with `compute`; otherwise it is returned as it is. */
  value(compute: boolean): unknown;
  /** The changes to the default, in the order that they apply. Finding them may construct base classes. */
  changes(): readonly HeldChange[];
}

export function applyChange(settings: OptionSettings, change: OptionSettings): OptionSettings {
  return { ...settings, ...(change.required && { default: undefined }), ...change };
}

/** The settings in which a redeclaration differs from what it replaces. Defaults are compared only on instances. */
export function differences(old: OptionSettings, now: OptionSettings): OptionSettings {
  const keys = Object.keys({ ...old, ...now }) as (keyof OptionSettings)[];
  const differs = (key: keyof OptionSettings) =>
    key === "type" ? old.type !== now.type : !isEqual(old[key], now[key]);
  return Object.fromEntries(keys.filter((key) => key !== "default" && differs(key)).map((key) => [key, now[key]]));
}

/** The parents whose changes pass down, from the root down. A parent with a body may mean its changes for itself. */
export function groupsAmong(parents: readonly Holder[], { parameter }: Holder): Holder[] {
  const passes = (one: Holder) => one.spec.body === undefined && isSameKind(one.parameter, parameter);
  return parameter.kind === "option" ? parents.filter(passes).reverse() : [];
}

/** The changes of some commands in order. One that several inherit counts once, where the path first has it. */
export function changesOf(holders: readonly Holder[], own = (holder: Holder) => holder.parameter.changes ?? []) {
  const merged: HeldChange[] = [];
  for (const holder of holders) {
    const added = own(holder).map((change) => ({ change, holder }));
    merged.push(...added.filter((one) => !merged.some((earlier) => isSameChange(earlier, one))));
  }
  return merged;
}

/**
 * An option with the settings that a run uses.
 *
 * @param others The other commands on the path that have the option.
 */
export function withChanges(own: Holder, changes: readonly HeldChange[], others: readonly Holder[]): Parameter {
  const { parameter } = own;
  const { declared, history, changes: its = [] } = parameter;
  const passedDown = changes.filter(({ change }, at) => change !== its[at]);
  const added: OptionSettings = {
    ...(!parameter.settings.secret && others.some((other) => other.parameter.settings.secret) && { secret: true }),
    ...(others.some((other) => isRequiredByOwnDeclaration(other, own, changes)) && { required: true }),
  };
  if (!declared || (!passedDown.length && !Object.keys(added).length)) return parameter;
  const changed = changes.reduce((settings, { change }) => applyChange(settings, change.settings), declared.settings);
  const { secret, shared, default: stated } = parameter.settings;
  const places = changes.map(({ change }) => change.place).filter((place) => place !== history[0]);
  const settings = { ...changed, secret, shared, default: stated, ...added };
  return { ...parameter, settings, history: [history[0] as string, ...places] };
}

/** A parent that declares an option for itself still requires it when a subcommand's option says `shared: true`. */
function isRequiredByOwnDeclaration(
  { parameter, depth }: Holder,
  own: Holder,
  changes: readonly HeldChange[],
): boolean {
  const { declared, settings } = parameter;
  if (depth >= own.depth || !declared?.settings.required || own.parameter.declared?.settings.required) return false;
  return (
    settings.required === true &&
    settings.default === undefined &&
    !changes.some(({ change }) => "required" in change.settings)
  );
}

/**
 * The default of an option, among those of its command and of the groups above.
 *
 * @param read Gives what a command's field holds before any value is assigned.
 */
export function defaultAmong(
  [own, ...parents]: readonly [Holder, ...Holder[]],
  read: (holder: Holder) => unknown,
): Default {
  const groups = groupsAmong(parents, own);
  const holders = [...groups, own];
  const initials = holders.map(read);
  const initialOf = (holder: Holder) => initials[holders.indexOf(holder)];
  const defaultOf = (holder: Holder, compute = false) =>
    defaultFrom(holder.parameter, holder.spec.blueprint.type, initialOf(holder), compute);
  let known: HeldChange[] | undefined;
  const changes = () =>
    (known ??= changesOf(holders, (holder) =>
      defaultChanges(holder.parameter, holder.spec.blueprint, initialOf(holder)),
    ));

  const value = defaultOf(own);
  const agrees = (group: Holder) =>
    typeof value === "function" ? defaultOf(group) === value : isEqual(defaultOf(group), value);
  const fits = ({ holder }: HeldChange) => {
    const theirs = defaultOf(holder) ?? undefined;
    return (
      holder === own || theirs === undefined || typeof theirs === "function" || !wantedInstead(own.parameter, theirs)
    );
  };
  const winner = groups.every(agrees) ? own : (changes().findLast(fits)?.holder ?? own);
  const isKnown = (compute: boolean) => winner === own && !(compute && typeof value === "function");
  return { value: (compute) => (isKnown(compute) ? value : defaultOf(winner, compute)), changes };
}

/**
 * Whether a caller's default replaces that of a command which it invokes. A default that the caller has only inherited
 * does not replace the callee's own default, nor satisfy the callee's own `required`.
 */
export function beatsDefault(callers: Default, caller: Holder, callees: Default): boolean {
  const [theirs, ours] = [callers.changes(), callees.changes()];
  const lastIfOnlyIn = (one: readonly HeldChange[], other: readonly HeldChange[]) =>
    one.slice(-1).find((last) => !other.some((held) => isSameChange(held, last)))?.change;
  const stated = lastIfOnlyIn(theirs, ours);
  const isCallersOwn = stated && (stated.isOnMethod || stated.owner === caller.spec.blueprint.type);
  return isCallersOwn === true || !lastIfOnlyIn(ours, theirs);
}

/** Two classes from a mixin, or from two installed copies of a base, make the same change with different objects. */
function isSameChange(one: HeldChange, other: HeldChange): boolean {
  const [left, right] = [one.change, other.change];
  const isInherited = ({ change, holder }: HeldChange) =>
    change.owner !== holder.spec.blueprint.type && !change.isOnMethod;
  if (left.isOnMethod || right.isOnMethod) return left === right;
  const comparable = ({ settings, flags }: OptionChange) => ({ ...settings, type: typeNameOf(settings.type), flags });
  const isOfOneClass = left.owner === right.owner || (isInherited(one) && isInherited(other));
  return left === right || (isOfOneClass && isEqual(comparable(left), comparable(right)));
}

/**
 * The changes that a class and its bases make to an option's default. An initialiser leaves no trace but its value, so
 * each class is compared with a new instance of its base.
 */
function defaultChanges(parameter: Parameter, { type, base }: ClassInfo, initial: unknown): readonly OptionChange[] {
  const { changes = [], included, key, declared } = parameter;
  const inherited =
    base && [...base.parameters, ...base.removed].find((one) => one.key === key && one.declared === declared);
  const source = inherited ? { parameter: inherited, set: base.blueprint } : included;
  const stated = changes.slice(source?.parameter.changes?.length).filter(statesDefault);
  if (!source) return stated;

  const initialiser = (owner: OptionChange["owner"], value: unknown) => ({
    owner,
    place: owner.name,
    settings: { default: value },
  });
  let before: unknown;
  try {
    before = source.parameter.field?.get(specimenOf(source.set));
  } catch {
    // The commands on the path can then only be compared with each other.
    return [initialiser(source.set.type, initial), ...changes.filter(statesDefault)];
  }
  const earlier = defaultChanges(source.parameter, source.set, before);
  if (stated.length) return [...earlier, ...stated];
  const value = defaultFrom(parameter, type, initial, false);
  const isKept = isEqual(value, defaultFrom(source.parameter, source.set.type, before, false));
  return isKept ? earlier : [...earlier, initialiser(type, value)];
}

/** A new instance of a base. If it needs injected services, it gets stand-ins that can be read and called, but are no text. */
function specimenOf(base: ClassInfo): object {
  try {
    return base.create();
  } catch {
    const standIn: object = new Proxy(() => {}, {
      get: (_, key) => (typeof key === "symbol" ? undefined : standIn),
      apply: () => standIn,
    });
    return base.create(Array(MOST_SERVICES).fill(standIn));
  }
}

function statesDefault({ settings }: OptionChange): boolean {
  return settings.default !== undefined || settings.required === true;
}

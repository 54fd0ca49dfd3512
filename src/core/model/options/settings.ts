// The rule for which settings apply to an option: its declaration, then the changes of each group on the path from the
// root down, and then the command's own changes. See docs/inheritance.md.

import type { OptionSettings } from "../declared/settings.js";
import { expectedInstead } from "../specs/check.js";
import { defaultGiven, isEqual } from "../specs/defaults.js";
import type { ClassInfo, Holder, OptionChange, Parameter } from "../specs/spec.js";
import { isSameKind, typeNameOf } from "./identity.js";

/** More arguments than a constructor is likely to take. */
const MAX_SERVICES = 16;

/** A change to an option, and the first command on the path that has the change. */
export interface HeldChange {
  readonly change: OptionChange;
  readonly holder: Holder;
}

/** An option's default, and the changes that led to it. */
export interface Default {
  /** Returns the default. A default function is called only if `compute` is set; otherwise it is returned itself. */
  value(compute: boolean): unknown;
  /** The changes to the default, in the order that they apply. Finding them may construct base classes. */
  changes(): readonly HeldChange[];
}

export function applyChange(settings: OptionSettings, change: OptionSettings): OptionSettings {
  return { ...settings, ...(change.required && { default: undefined }), ...change };
}

/**
 * Returns the settings in which a redeclaration differs from the declaration that it replaces. `default` is left out,
 * since defaults are compared on instances.
 */
export function differences(old: OptionSettings, current: OptionSettings): OptionSettings {
  const keys = Object.keys({ ...old, ...current }) as (keyof OptionSettings)[];
  const differs = (key: keyof OptionSettings) =>
    key === "type" ? old.type !== current.type : !isEqual(old[key], current[key]);
  return Object.fromEntries(
    keys.filter((key) => key !== "default" && key !== "defaultFrom" && differs(key)).map((key) => [key, current[key]]),
  );
}

/**
 * Returns the parents whose changes pass down, starting at the root. A parent with a body is left out, since it may
 * mean its changes only for itself.
 */
export function groupsAmong(parents: readonly Holder[], { parameter }: Holder): Holder[] {
  const passes = (parent: Holder) => parent.spec.body === undefined && isSameKind(parent.parameter, parameter);
  return parameter.kind === "option" ? parents.filter(passes).reverse() : [];
}

/**
 * Returns the changes of some commands, in order. A change that several of them inherit is listed once, at the first.
 */
export function changesOf(
  holders: readonly Holder[],
  changesOfHolder = (holder: Holder) => holder.parameter.changes ?? [],
) {
  const merged: HeldChange[] = [];
  for (const holder of holders) {
    const added = changesOfHolder(holder).map((change) => ({ change, holder }));
    merged.push(...added.filter((candidate) => !merged.some((earlier) => isSameChange(earlier, candidate))));
  }
  return merged;
}

/**
 * Returns an option with the settings that a run uses.
 *
 * @param others The other commands on the path that have the option.
 */
export function withChanges(own: Holder, changes: readonly HeldChange[], others: readonly Holder[]): Parameter {
  const { parameter } = own;
  const { declared, history, changes: ownChanges = [] } = parameter;
  const passedDown = changes.filter(({ change }, at) => change !== ownChanges[at]);
  const added: OptionSettings = {
    ...(!parameter.settings.secret && others.some((other) => other.parameter.settings.secret) && { secret: true }),
    ...(others.some((other) => isRequiredByOwnDeclaration(other, own, changes)) && { required: true }),
  };
  if (!declared || (!passedDown.length && !Object.keys(added).length)) return parameter;
  const changed = changes.reduce((settings, { change }) => applyChange(settings, change.settings), declared.settings);
  const { secret, shared, default: ownDefault } = parameter.settings;
  const places = changes.map(({ change }) => change.place).filter((place) => place !== history[0]);
  const settings = { ...changed, secret, shared, default: ownDefault, ...added };
  return { ...parameter, settings, history: [history[0] as string, ...places] };
}

/** A parent that declares a required option itself still requires it when a subcommand's option has `shared: true`. */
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
 * Chooses an option's default from those of its command and of the groups above that command.
 *
 * @param read Returns the value of a command's field before anything is assigned to it.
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
    defaultGiven(holder.parameter, holder.spec.blueprint.type, initialOf(holder), compute);
  let known: HeldChange[] | undefined;
  const changes = () =>
    (known ??= changesOf(holders, (holder) =>
      defaultChanges(holder.parameter, holder.spec.blueprint, initialOf(holder)),
    ));

  const value = defaultOf(own);
  const agrees = (group: Holder) =>
    typeof value === "function" ? defaultOf(group) === value : isEqual(defaultOf(group), value);
  const fits = ({ holder }: HeldChange) => {
    const candidate = defaultOf(holder) ?? undefined;
    return (
      holder === own ||
      candidate === undefined ||
      typeof candidate === "function" ||
      !expectedInstead(own.parameter, candidate)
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
export function beatsDefault(callerDefault: Default, caller: Holder, calleeDefault: Default): boolean {
  const [callerChanges, calleeChanges] = [callerDefault.changes(), calleeDefault.changes()];
  const lastIfOnlyIn = (changes: readonly HeldChange[], otherChanges: readonly HeldChange[]) =>
    changes.slice(-1).find((last) => !otherChanges.some((held) => isSameChange(held, last)))?.change;
  const callerChange = lastIfOnlyIn(callerChanges, calleeChanges);
  const isCallersOwn = callerChange && (callerChange.isOnMethod || callerChange.owner === caller.spec.blueprint.type);
  return isCallersOwn === true || !lastIfOnlyIn(calleeChanges, callerChanges);
}

/** Two classes from a mixin, or from two installed copies of a base, make the same change with different objects. */
function isSameChange(first: HeldChange, second: HeldChange): boolean {
  const [left, right] = [first.change, second.change];
  const isInherited = ({ change, holder }: HeldChange) =>
    change.owner !== holder.spec.blueprint.type && !change.isOnMethod;
  if (left.isOnMethod || right.isOnMethod) return left === right;
  const comparable = ({ settings, flags }: OptionChange) => ({ ...settings, type: typeNameOf(settings.type), flags });
  const isOfOneClass = left.owner === right.owner || (isInherited(first) && isInherited(second));
  return left === right || (isOfOneClass && isEqual(comparable(left), comparable(right)));
}

/**
 * Returns the changes that a class and its bases make to an option's default. An initialiser can be detected only by
 * its value, so each class is compared with a new instance of its base.
 */
function defaultChanges(parameter: Parameter, { type, base }: ClassInfo, initial: unknown): readonly OptionChange[] {
  const { changes = [], included, key, declared } = parameter;
  const inherited =
    base &&
    [...base.parameters, ...base.removed].find((candidate) => candidate.key === key && candidate.declared === declared);
  const source = inherited ? { parameter: inherited, set: base.blueprint } : included;
  const declaredChanges = changes.slice(source?.parameter.changes?.length).filter(changesDefault);
  if (!source) return declaredChanges;

  const initialiser = (owner: OptionChange["owner"], value: unknown) => ({
    owner,
    place: owner.name,
    settings: { default: value },
  });
  let before: unknown;
  try {
    before = source.parameter.field?.get(createSample(source.set));
  } catch {
    // The base cannot be constructed, so the commands on the path can only be compared with each other.
    return [initialiser(source.set.type, initial), ...changes.filter(changesDefault)];
  }
  const earlier = defaultChanges(source.parameter, source.set, before);
  if (declaredChanges.length) return [...earlier, ...declaredChanges];
  const value = defaultGiven(parameter, type, initial, false);
  const isKept = isEqual(value, defaultGiven(source.parameter, source.set.type, before, false));
  return isKept ? earlier : [...earlier, initialiser(type, value)];
}

/**
 * Creates an instance of a base, to read its initialisers. If the constructor needs injected services, it gets proxies
 * that can be read and called, but not converted to text.
 */
function createSample(base: ClassInfo): object {
  try {
    return base.create();
  } catch {
    const standIn: object = new Proxy(() => {}, {
      get: (_, key) => (typeof key === "symbol" ? undefined : standIn),
      apply: () => standIn,
    });
    return base.create(Array(MAX_SERVICES).fill(standIn));
  }
}

function changesDefault({ settings }: OptionChange): boolean {
  return settings.default !== undefined || settings.required === true;
}

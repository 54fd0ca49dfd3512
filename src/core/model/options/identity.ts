// When the options of two different commands are the same option.

import { isLong } from "../declared/syntax.js";
import type { Holder, OriginalDeclaration, Parameter } from "../specs/spec.js";

type Shape = Pick<OriginalDeclaration, "flags" | "value" | "list" | "settings">;

/** Whether two commands' options are the same. The caller makes sure that they belong to different commands. */
export function isSameOption(one: Holder, other: Holder): boolean {
  const [left, right] = [one.parameter, other.parameter];
  if (left.origin === right.origin) return true;
  if (left.kind !== "option" || right.kind !== "option" || !isSameKind(left, right)) return false;
  if (left.declared && left.declared === right.declared) return true;
  if (isKeptApart(left, right)) return false;
  if (left.settings.shared || right.settings.shared) return haveLongFlagInCommon(left, right) || areAlike(one, other);
  return areAlike(one, other);
}

/** Whether the author has said that one of two options is not to be taken for the other. */
export function isKeptApart(one: Parameter, other: Parameter): boolean {
  return one.settings.shared === false || other.settings.shared === false;
}

/** Whether an option that a subclass declares again under the same key is still the inherited option. */
export function continues(redeclared: Shape, inherited: Shape): boolean {
  return isSameKind(redeclared, inherited) && haveLongFlagInCommon(redeclared, inherited);
}

/** The kinds are a switch, a count, a value, an optional value, a list and pairs. */
export function isSameKind(one: Shape, other: Shape): boolean {
  return one.value === other.value && collectionOf(one) === collectionOf(other);
}

/** Converters are not told apart, since each installed copy of a base has its own. */
export function typeNameOf(type: unknown = "string"): string {
  return typeof type === "string" ? type : "custom";
}

function collectionOf({ list, settings: { type } }: Shape): string | boolean {
  return type === "pairs" || type === "count" ? type : list;
}

function haveLongFlagInCommon(one: Shape, other: Shape): boolean {
  return one.flags.some((flag) => isLong(flag) && other.flags.includes(flag));
}

/** Whether both come from shared code, and were first declared alike. */
function areAlike(one: Holder, other: Holder): boolean {
  const [left, right] = [one.parameter.declared, other.parameter.declared];
  if (!left || left.key !== right?.key) return false;
  const isShared = left.decorator === right.decorator || (isInherited(one) && isInherited(other));
  return isShared && summaryOf(left) === summaryOf(right);
}

/** Whether a field came from a base, a mixin or an included set, rather than from the command's own class. */
function isInherited({ parameter: { declared, field, included }, spec }: Holder): boolean {
  return field !== undefined && (included !== undefined || declared?.owner !== spec.blueprint.type);
}

function summaryOf({ flags, negations = [], placeholder, settings }: OriginalDeclaration): string {
  return [[...flags, ...negations].sort(), placeholder, typeNameOf(settings.type), settings.desc].join("\n");
}

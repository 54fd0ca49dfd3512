// The rule for when the options of two different commands are the same option. See docs/inheritance.md.

import { isLong } from "../declared/syntax.js";
import { type Holder, type OriginalDeclaration, oldFlagsOf, type Parameter } from "../specs/spec.js";

type OptionShape = Pick<OriginalDeclaration, "flags" | "value" | "list" | "settings">;

/** Whether two options are the same. The caller must make sure that they belong to different commands. */
export function isSameOption(first: Holder, second: Holder): boolean {
  const [left, right] = [first.parameter, second.parameter];
  if (left.origin === right.origin) return true;
  if (left.kind !== "option" || right.kind !== "option" || !isSameKind(left, right)) return false;
  if (left.declared && left.declared === right.declared) return true;
  if (isKeptApart(left, right)) return false;
  if (left.settings.shared || right.settings.shared)
    return haveLongFlagInCommon(left, right) || areAlike(first, second);
  return areAlike(first, second);
}

/** Whether either option has `shared: false`. */
export function isKeptApart(first: Parameter, second: Parameter): boolean {
  return first.settings.shared === false || second.settings.shared === false;
}

/** Whether an option that a subclass redeclares under the same key still counts as the inherited option. */
export function isRedeclarationOf(redeclared: OptionShape, inherited: OptionShape): boolean {
  return isSameKind(redeclared, inherited) && haveLongFlagInCommon(redeclared, inherited);
}

/** Whether two options take the same kind of value: a switch, a count, a value, an optional value, a list or pairs. */
export function isSameKind(first: OptionShape, second: OptionShape): boolean {
  return first.value === second.value && collectionOf(first) === collectionOf(second);
}

/** The name of a type. All converters count as one type, since each installed copy of a base has its own function. */
export function typeNameOf(type: unknown = "string"): string {
  return typeof type === "string" ? type : "custom";
}

function collectionOf({ list, settings: { type } }: OptionShape): string | boolean {
  return type === "pairs" || type === "count" ? type : list;
}

function haveLongFlagInCommon(first: OptionShape, second: OptionShape): boolean {
  const flagsOf = (option: OptionShape) => option.flags.concat(oldFlagsOf(option));
  return flagsOf(first).some((flag) => isLong(flag) && flagsOf(second).includes(flag));
}

/** Whether both options come from shared code, and were first declared alike. */
function areAlike(first: Holder, second: Holder): boolean {
  const [left, right] = [first.parameter.declared, second.parameter.declared];
  if (!left || left.key !== right?.key) return false;
  const isShared = left.decorator === right.decorator || (isInherited(first) && isInherited(second));
  return isShared && signatureOf(left) === signatureOf(right);
}

/** Whether a field came from a base, a mixin or an included set, rather than from the command's own class. */
function isInherited({ parameter: { declared, field, included }, spec }: Holder): boolean {
  return field !== undefined && (included !== undefined || declared?.owner !== spec.blueprint.type);
}

function signatureOf({ flags, negations = [], placeholder, settings }: OriginalDeclaration): string {
  return [[...flags, ...negations].sort(), placeholder, typeNameOf(settings.type), settings.desc].join("\n");
}

import { echo, echoPath, quote, series } from "../../support/text/escape.js";
import { suggest } from "../../support/text/suggest.js";
import { withUnseen } from "../../support/text/unseen.js";
import {
  ConstraintError,
  InvalidValueError,
  MissingArgumentError,
  MissingOptionError,
  type UsageError,
} from "../errors/index.js";
import type { UsageDetails } from "../errors/usage.js";
import type { Route } from "../model/routes/route.js";
import { type Slot, sameOptionAbove } from "../model/routes/slot.js";
import { rangeText } from "../model/specs/range.js";
import { labelOf } from "../model/specs/spec.js";
import type { ParseIssue } from "./issue.js";
import type { RawValue } from "./raw-value.js";
import type { ResolvedValue } from "./resolved-value.js";

const EXPECTED: Record<string, string> = {
  boolean: "true or false (or yes/no, on/off, 1/0)",
  number: "a number, such as 1.5 or 2e3",
  integer: `a whole number, no larger than ${Number.MAX_SAFE_INTEGER}`,
  bigint: "a whole number",
  count: "a count: 0, 1, 2 and so on",
  date: "an ISO 8601 date, such as 2030-01-31 or 2030-01-31T09:30Z",
  url: "a full URL, such as https://example.com",
  path: "a path",
  pairs: "key=value",
};

type ValueIssue = Extract<ParseIssue, { slot: Slot }>;

/** The error for a fault in the values. */
export function valueError(fault: ValueIssue, route: Route, outcomes: readonly ResolvedValue[]): UsageError {
  const { parameter } = fault.slot;
  const label = labelOf(parameter);
  const facts = { path: route.path, key: parameter.key, flag: parameter.kind === "option" ? label : undefined };
  const named = ({ parameter, index }: Slot) => {
    const { givens, impliedBy, isForced } = outcomes[index] ?? {};
    const cause = impliedBy && ` (${isForced ? "forced" : "implied"} by "${labelOf(impliedBy.parameter)}")`;
    return `"${labelOf(parameter)}"${cause ?? originOf(givens?.[0])}`;
  };
  const source = outcomes[fault.slot.index]?.source;
  switch (fault.code) {
    case "invalid-value":
      return invalidValue(fault, facts);
    case "missing":
      return missing(fault.slot, route, outcomes, facts);
    case "conflicts": {
      const message = `${named(fault.slot)} cannot be used with ${named(fault.other)}`;
      return new ConstraintError(message, { ...facts, source, remedy: "Leave one out." });
    }
    case "forces": {
      const message = `${named(fault.slot)} forces another value for ${named(fault.other)}`;
      return new ConstraintError(message, { ...facts, source, remedy: "Leave one out." });
    }
    case "requires":
      return new ConstraintError(`${named(fault.slot)} also needs ${named(fault.other)}`, { ...facts, source });
    case "atLeastOne":
      return new ConstraintError(`at least one of ${series(fault.slots.map(named))} is needed`, facts);
  }
}

/** The error is about one slot, which a handler may supply. It also names those after it, so that one try tells all. */
function missing(first: Slot, route: Route, outcomes: readonly ResolvedValue[], facts: UsageDetails): UsageError {
  const slots = route.slots.filter(
    ({ index }) => index === first.index || (index > first.index && outcomes[index]?.missing),
  );
  const ofKind = (kind: string) => slots.filter((slot) => slot.parameter.kind === kind);
  const groups = [...new Set(slots.map((slot) => slot.parameter.kind))].map((kind) => {
    const labels = ofKind(kind).map(({ parameter }) =>
      kind === "option" ? `"${labelOf(parameter)}"` : labelOf(parameter),
    );
    return `${kind}${labels.length > 1 ? "s" : ""} ${series(labels, "and")}`;
  });
  const message = `missing ${groups.join(" and ")} for ${quote(route.path.join(" "))}`;
  const remedies = ofKind("option").map(
    (slot) => `Give ${slots.length > 1 ? "" : "it with "}${waysToGive(slot, route)}.`,
  );
  const remedy = remedies.length ? { remedy: remedies.join("\n  ") } : {};
  return new (first.parameter.kind === "option" ? MissingOptionError : MissingArgumentError)(message, {
    ...facts,
    ...remedy,
  });
}

function waysToGive(slot: Slot, route: Route): string {
  const { parameter, depth } = slot;
  const env = sameOptionAbove(slot).find((one) => one.env)?.env;
  const label = labelOf(parameter);
  // A subcommand may have taken the flag for an option of its own.
  const hiddenBy = route.flags.get(label)?.slot === slot ? undefined : route.path[depth + 1];
  const spelling = `${label}${parameter.attached ? "" : " "}${parameter.placeholder}`.trim();
  return `${spelling}${hiddenBy ? ` before ${quote(hiddenBy)}` : ""}${env ? `, or set ${env}` : ""}`;
}

function invalidValue({ slot, given, refusal }: ParseIssue & { code: "invalid-value" }, facts: { flag?: string }) {
  const { secret, choices = [] } = slot.parameter.settings;
  const word = secret ? undefined : given.text;
  const flag = given.source === "argv" && given.where ? given.where : facts.flag;
  const label = labelOf(slot.parameter);
  const subject = facts.flag ? `"${label}"` : label;
  const message = `invalid value ${word === undefined ? "" : `${quote(word)} `}for ${subject}${originOf(given)}`;
  const allowed = secret ? [] : choices.map(String);

  let remedy: string | undefined;
  if (refusal.expected === "choice") remedy = secret ? undefined : `Choose from: ${allowed.join(", ")}.`;
  else if (refusal.expected === "range") remedy = `It must be ${rangeText(slot.parameter.settings)}.`;
  // A converter's own words may quote the value.
  else if (refusal.expected === "custom") remedy = secret ? undefined : echo(refusal.reason ?? "", 300);
  else remedy = refusal.reason ?? `Expected ${EXPECTED[refusal.expected]}.`;
  if (!secret && refusal.expected !== "source") remedy = withUnseen(word, remedy);

  const suggestions = word === undefined ? [] : suggest(word, allowed);
  const error = new InvalidValueError(message, { ...facts, flag, word, source: given.source, remedy, suggestions });
  if (refusal.cause !== undefined && !secret) error.cause = refusal.cause;
  return error;
}

/** Names a source other than the command line. */
function originOf(given: RawValue | undefined): string {
  if (given?.file) return ` (from ${quote(given.where)} in ${echoPath(given.file)})`;
  return given?.source === "env" ? ` (from ${given.where})` : "";
}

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
import { labelOf, shownPlaceholder } from "../model/specs/spec.js";
import type { ParseIssue } from "./issue.js";
import type { RawValue } from "./raw-value.js";
import type { ResolvedValue } from "./resolved-value.js";

const EXPECTED: Record<string, string> = {
  boolean: "true or false (or yes/no, on/off, 1/0)",
  number: "a number, such as 1.5 or 2e3",
  integer: "a whole number",
  "safe integer": `a whole number from ${Number.MIN_SAFE_INTEGER} to ${Number.MAX_SAFE_INTEGER}`,
  bigint: "a whole number",
  count: "a count: 0, 1, 2 and so on",
  date: "an ISO 8601 date, such as 2030-01-31 or 2030-01-31T09:30Z",
  url: "a full URL, such as https://example.com",
  path: "a path",
  pairs: "key=value",
};

type ValueIssue = Extract<ParseIssue, { slot: Slot }>;

/** Creates the error for an issue with the values. */
export function valueError(issue: ValueIssue, route: Route, resolvedValues: readonly ResolvedValue[]): UsageError {
  const { parameter } = issue.slot;
  const label = labelOf(parameter);
  const details = { path: route.path, key: parameter.key, flag: parameter.kind === "option" ? label : undefined };
  const named = ({ parameter, index }: Slot) => {
    const { givens: rawValues, impliedBy, isForced } = resolvedValues[index] ?? {};
    const cause = impliedBy && ` (${isForced ? "forced" : "implied"} by "${labelOf(impliedBy.parameter)}")`;
    return `"${labelOf(parameter)}"${cause ?? sourceNote(rawValues?.[0])}`;
  };
  const source = resolvedValues[issue.slot.index]?.source;
  switch (issue.code) {
    case "invalid-value":
      return invalidValueError(issue, details);
    case "exists": {
      const message = `invalid ${source === "default" ? "default" : "value"} for ${named(issue.slot)}`;
      return new InvalidValueError(message, { ...details, source, remedy: echo(issue.problem, Infinity) });
    }
    case "missing":
      return missingError(issue.slot, route, resolvedValues, details);
    case "conflicts": {
      const message = `${named(issue.slot)} cannot be used with ${named(issue.other)}`;
      return new ConstraintError(message, { ...details, source, remedy: "Leave one out." });
    }
    case "forces": {
      const message = `${named(issue.slot)} forces another value for ${named(issue.other)}`;
      return new ConstraintError(message, { ...details, source, remedy: "Leave one out." });
    }
    case "requires":
      return new ConstraintError(`${named(issue.slot)} also needs ${named(issue.other)}`, { ...details, source });
    case "atLeastOne":
      return new ConstraintError(`at least one of ${series(issue.slots.map(named))} is needed`, details);
  }
}

/**
 * The error is about the first missing slot, which a handler may supply. The message also names the later ones, so that
 * the user learns of them all at once.
 */
function missingError(
  first: Slot,
  route: Route,
  resolvedValues: readonly ResolvedValue[],
  details: UsageDetails,
): UsageError {
  const slots = route.slots.filter(
    ({ index }) => index === first.index || (index > first.index && resolvedValues[index]?.missing),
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
    (slot) => `Give ${slots.length > 1 ? "" : "it with "}${waysToSet(slot, route)}.`,
  );
  const remedy = remedies.length ? { remedy: remedies.join("\n  ") } : {};
  return new (first.parameter.kind === "option" ? MissingOptionError : MissingArgumentError)(message, {
    ...details,
    ...remedy,
  });
}

function waysToSet(slot: Slot, route: Route): string {
  const { parameter, depth } = slot;
  const env = sameOptionAbove(slot).find((candidate) => candidate.env)?.env;
  const label = labelOf(parameter);
  // A subcommand may have taken the flag for an option of its own.
  const hiddenBy = route.flags.get(label)?.slot === slot ? undefined : route.path[depth + 1];
  const spelling = `${label}${parameter.attached ? "" : " "}${shownPlaceholder(parameter)}`.trim();
  return `${spelling}${hiddenBy ? ` before ${quote(hiddenBy)}` : ""}${env ? `, or set ${env}` : ""}`;
}

function invalidValueError(
  { slot, given: raw, refusal: failure }: ParseIssue & { code: "invalid-value" },
  details: { flag?: string },
) {
  const { secret, choices = [] } = slot.parameter.settings;
  const word = secret ? undefined : raw.text;
  const flag = raw.source === "argv" && raw.where ? raw.where : details.flag;
  const label = labelOf(slot.parameter);
  const subject = details.flag ? `"${label}"` : label;
  const message = `invalid value ${word === undefined ? "" : `${quote(word)} `}for ${subject}${sourceNote(raw)}`;
  const allowed = secret ? [] : choices.map(String);

  let remedy: string | undefined;
  if (failure.expected === "choice") remedy = secret ? undefined : `Choose from: ${allowed.join(", ")}.`;
  else if (failure.expected === "range") remedy = `It must be ${rangeText(slot.parameter.settings)}.`;
  // A converter's message may quote the value, so it is left out for a secret.
  else if (failure.expected === "custom") remedy = secret ? undefined : echo(failure.reason ?? "", 300);
  else remedy = failure.reason ?? `Expected ${EXPECTED[failure.expected]}.`;
  if (!secret && failure.expected !== "source") remedy = withUnseen(word, remedy);

  const suggestions = word === undefined ? [] : suggest(word, allowed);
  const error = new InvalidValueError(message, { ...details, flag, word, source: raw.source, remedy, suggestions });
  if (failure.cause !== undefined && !secret) error.cause = failure.cause;
  return error;
}

/** Names a value's source for a message, unless the source is the command line. */
function sourceNote(raw: RawValue | undefined): string {
  if (raw?.file) return ` (from ${quote(raw.where)} in ${echoPath(raw.file)})`;
  return raw?.source === "env" ? ` (from ${raw.where})` : "";
}

import { COMPUTED_DEFAULT } from "../../core/help/entries.js";
import type { Json, ParameterDescription } from "../../core/model/descriptions/description.js";
import { rangeText } from "../../core/model/specs/range.js";

type JsonSchema = Record<string, Json | undefined>;

const TYPES: Record<string, JsonSchema> = {
  boolean: { type: "boolean" },
  number: { type: "number" },
  integer: { type: "integer" },
  count: { type: "integer", minimum: 0 },
  bigint: { type: "string", pattern: "^[+-]?[0-9]+$" },
  url: { type: "string", format: "uri" },
  pairs: { type: "object", additionalProperties: { type: "string" } },
};

/**
 * Returns the JSON Schema of an option or an argument.
 *
 * @param hasServerValue Whether the server already has a value for the parameter, so that its default does not apply.
 */
export function schemaOf(parameter: ParameterDescription, isOption: boolean, hasServerValue: boolean): JsonSchema {
  const { type, list, value, negatable, required, deprecated } = parameter;
  const item = itemSchemaOf(parameter);
  const bare = isOption && value === "optional" ? either(item, true) : item;
  const whole = list && type !== "pairs" ? { type: "array", items: bare, minItems: required ? 1 : undefined } : bare;
  return {
    ...(negatable && type !== "boolean" ? either(whole, false) : whole),
    description: descriptionOf(parameter, item) || undefined,
    default: hasServerValue ? undefined : defaultOf(parameter, item),
    deprecated: deprecated ? true : undefined,
  } as JsonSchema;
}

function itemSchemaOf({ type, choices, min, max }: ParameterDescription): JsonSchema {
  const schema = TYPES[type] ?? { type: "string" };
  if (schema.type !== "number" && schema.type !== "integer") return { ...schema, enum: choices };
  const bound = (limit: number | string | undefined) => (limit === undefined ? undefined : Number(limit));
  return { ...schema, enum: choices?.map(Number), minimum: bound(min) ?? schema.minimum, maximum: bound(max) };
}

function either(schema: object, constant: boolean): JsonSchema {
  return { anyOf: [schema as Json, { type: "boolean", const: constant }] };
}

/** Returns a parameter's help text, followed by the constraints that JSON Schema has no keyword for. */
function descriptionOf(
  { desc, type, exists, min, max, computedDefault, deprecated }: ParameterDescription,
  item: JsonSchema,
): string {
  const notes = [
    type === "date" && "an ISO 8601 date",
    type === "path" && (exists ? `the path of an existing ${exists}` : "a path"),
    item.type === "string" && rangeText({ min, max }),
    computedDefault && COMPUTED_DEFAULT,
    typeof deprecated === "string" && `deprecated: ${deprecated}`,
  ];
  return [desc, ...notes.map((note) => note && `(${note})`)].filter(Boolean).join(" ");
}

/** Returns a default in the form that a client would send. An object from a custom converter has no such form. */
function defaultOf({ default: fallback, type }: ParameterDescription, item: JsonSchema): Json | undefined {
  const items = [fallback].flat();
  if (type === "custom" && items.some((value) => typeof value === "object")) return undefined;
  const toInput = (value: Json | undefined) =>
    item.type === "string" && typeof value === "number" ? String(value) : value;
  return Array.isArray(fallback) ? (fallback.map(toInput) as Json) : toInput(fallback);
}

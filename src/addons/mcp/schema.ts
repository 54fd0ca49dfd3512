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
 * The JSON Schema of an option or an argument.
 *
 * @param isGiven Whether the server has a value for it, so that its default does not hold.
 */
export function schemaOf(parameter: ParameterDescription, isOption: boolean, isGiven: boolean): JsonSchema {
  const { type, list, value, negatable, required, deprecated } = parameter;
  const item = itemSchemaOf(parameter);
  const bare = isOption && value === "optional" ? either(item, true) : item;
  const whole = list && type !== "pairs" ? { type: "array", items: bare, minItems: required ? 1 : undefined } : bare;
  return {
    ...(negatable && type !== "boolean" ? either(whole, false) : whole),
    description: descriptionOf(parameter, item) || undefined,
    default: isGiven ? undefined : defaultOf(parameter, item),
    deprecated: deprecated ? true : undefined,
  } as JsonSchema;
}

function itemSchemaOf({ type, choices, min, max }: ParameterDescription): JsonSchema {
  const schema = TYPES[type] ?? { type: "string" };
  if (schema.type !== "number" && schema.type !== "integer") return { ...schema, enum: choices };
  const end = (given: number | string | undefined) => (given === undefined ? undefined : Number(given));
  return { ...schema, enum: choices?.map(Number), minimum: end(min) ?? schema.minimum, maximum: end(max) };
}

function either(schema: object, constant: boolean): JsonSchema {
  return { anyOf: [schema as Json, { type: "boolean", const: constant }] };
}

/** Its help text, and what the schema has no keyword for. */
function descriptionOf({ desc, type, min, max, deprecated }: ParameterDescription, item: JsonSchema): string {
  const notes = [
    type === "date" && "an ISO 8601 date",
    type === "path" && "a path",
    item.type === "string" && rangeText({ min, max }),
    typeof deprecated === "string" && `deprecated: ${deprecated}`,
  ];
  return [desc, ...notes.map((note) => note && `(${note})`)].filter(Boolean).join(" ");
}

/** A default as a client would send it. What a converter would have to make has no such form, unless it is a scalar. */
function defaultOf({ default: fallback, type }: ParameterDescription, item: JsonSchema): Json | undefined {
  const items = [fallback].flat();
  if (type === "custom" && items.some((one) => typeof one === "object")) return undefined;
  const sent = (one: Json | undefined) => (item.type === "string" && typeof one === "number" ? String(one) : one);
  return Array.isArray(fallback) ? (fallback.map(sent) as Json) : sent(fallback);
}

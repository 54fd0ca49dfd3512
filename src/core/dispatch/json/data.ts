import { echo, messageOf } from "../../../support/text/escape.js";
import { masker } from "../../../support/text/mask.js";
import { CommandError, DefinitionError, UsageError } from "../../errors/index.js";
import type { Json } from "../../model/descriptions/description.js";
import type { RunResult } from "../stages.js";

// A command's result or error as JSON data, for `--json` and for MCP clients.

export interface ErrorData {
  readonly code: string;
  readonly message: string;
  readonly [detail: string]: Json;
}

export type JsonResult = { readonly value: Json } | { readonly error: ErrorData };

export const INTERRUPTED: ErrorData = { code: "interrupted", message: "it was told to stop" };

/** The properties of an error that are not copied as details, since they only control how the error is reported. */
const NOT_DETAILS = ["name", "message", "code", "exitCode", "cause", "stack"];

/** A command has run, but its result cannot be represented as JSON. */
class NotJsonError extends CommandError {
  readonly code = "not-json";
}

/** Converts a body's result to JSON data. Throws rather than leave anything out. */
export function dataOf(result: unknown): Json {
  const open = new Set<unknown>();
  const convert = (original: unknown, place: string): Json | undefined => {
    const errorFor = (what: string) =>
      new NotJsonError(`the command has run, but JSON cannot hold what it returned: ${echo(place, 200)} is ${what}`);
    const value = hasToJson(original) ? original.toJSON() : original;
    if (typeof value === "function" || typeof value === "symbol") throw errorFor(`a ${typeof value}`);
    if (typeof value === "bigint" || value instanceof RegExp) return String(value);
    if (typeof value === "number" && !Number.isFinite(value)) return String(value);
    if (typeof value !== "object" || value === null) return value as Json | undefined;
    const opaque = opaqueKind(value);
    if (opaque || open.has(original)) throw errorFor(opaque ?? "a cycle, as it is inside itself");

    open.add(original);
    const data =
      Symbol.iterator in value
        ? Array.from(value as Iterable<unknown>, (item, index) => convert(item, `${place}[${index}]`) ?? null)
        : tableOf(fieldsOf(value).map(([key, item]) => [key, convert(item, `${place}.${key}`)]));
    open.delete(original);
    return data;
  };
  return convert(result, "result") ?? null;
}

function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof value === "object" && value !== null && typeof Reflect.get(value, "toJSON") === "function";
}

/** Names the kind of an object that `JSON.stringify` would silently turn into `{}`. */
function opaqueKind(value: object): string | undefined {
  if (typeof Reflect.get(value, "then") === "function") return "a promise. Await it";
  if (Symbol.asyncIterator in value || typeof Reflect.get(value, "next") === "function") {
    return "an iterator or a stream. Collect it in an array";
  }
  const kind = [WeakMap, WeakSet, ArrayBuffer].find((type) => value instanceof type);
  return kind && `of the class ${kind.name}`;
}

function fieldsOf(value: object): [string, unknown][] {
  return Object.entries(value instanceof Error ? { ...value, name: value.name, message: value.message } : value);
}

function tableOf(entries: readonly (readonly [string, Json | undefined])[]): Record<string, Json> {
  return Object.fromEntries(entries.filter((entry): entry is [string, Json] => entry[1] !== undefined));
}

/** Describes why a command failed, with its secrets masked. */
export function errorDataOf({ error, exitCode }: RunResult, secrets: readonly string[]): ErrorData {
  const mask = masker(secrets);
  const isTyped = error instanceof UsageError || error instanceof CommandError;
  const message = mask(error === undefined ? "" : messageOf(error)) || `it ended with exit code ${exitCode}`;
  // The properties of any other error are left out, since they may hold a whole request with its credentials.
  const details = isTyped ? Object.entries(error).filter(([key]) => !NOT_DETAILS.includes(key)) : [];
  return { code: codeOf(error), message, ...tableOf(details.map(([key, detail]) => [key, detailOf(detail, mask)])) };
}

function codeOf(error: unknown): string {
  const { code } = Object(error);
  if (typeof code === "string") return code;
  if (error instanceof DefinitionError) return "definition";
  return error === undefined || error instanceof CommandError ? "failed" : "unexpected";
}

/** Converts and masks one detail of an error. A detail that JSON cannot hold is dropped, so the error is still sent. */
function detailOf(detail: unknown, mask: (text: string) => string): Json | undefined {
  const hide = (data: Json): Json => {
    if (typeof data === "boolean" || data === null) return data;
    if (typeof data !== "object") {
      const text = mask(String(data));
      return text === String(data) ? data : text;
    }
    if (Array.isArray(data)) return data.map(hide);
    return tableOf(Object.entries(data).map(([key, item]) => [mask(key), hide(item)]));
  };
  try {
    return detail === undefined ? undefined : hide(dataOf(detail));
  } catch {
    return undefined;
  }
}

import { echo, messageOf } from "../../../support/text/escape.js";
import { masker } from "../../../support/text/mask.js";
import { CommandError, DefinitionError, UsageError } from "../../errors/index.js";
import type { Json } from "../../model/descriptions/description.js";
import type { RunResult } from "../stages.js";

// What a program or an agent gets from a command: its result or its error, as data.

export interface ErrorData {
  readonly code: string;
  readonly message: string;
  readonly [fact: string]: Json;
}

export type JsonResult = { readonly value: Json } | { readonly error: ErrorData };

export const INTERRUPTED: ErrorData = { code: "interrupted", message: "it was told to stop" };

/** These say how the error is reported, rather than what went wrong. */
const NO_FACTS = ["name", "message", "code", "exitCode", "cause", "stack"];

/** A command's result could not be given to its caller. The command itself has run. */
class Unwritable extends CommandError {
  readonly code = "not-json";
}

/** A body's result as JSON holds it. It throws rather than leave anything out. */
export function dataOf(result: unknown): Json {
  const open = new Set<unknown>();
  const convert = (given: unknown, place: string): Json | undefined => {
    const refuse = (what: string) =>
      new Unwritable(`the command has run, but JSON cannot hold what it returned: ${echo(place, 200)} is ${what}`);
    const value = hasToJson(given) ? given.toJSON() : given;
    if (typeof value === "function" || typeof value === "symbol") throw refuse(`a ${typeof value}`);
    if (typeof value === "bigint" || value instanceof RegExp) return String(value);
    if (typeof value === "number" && !Number.isFinite(value)) return String(value);
    if (typeof value !== "object" || value === null) return value as Json | undefined;
    const opaque = opaqueKind(value);
    if (opaque || open.has(given)) throw refuse(opaque ?? "a cycle, as it is inside itself");

    open.add(given);
    const data =
      Symbol.iterator in value
        ? Array.from(value as Iterable<unknown>, (item, index) => convert(item, `${place}[${index}]`) ?? null)
        : tableOf(fieldsOf(value).map(([key, item]) => [key, convert(item, `${place}.${key}`)]));
    open.delete(given);
    return data;
  };
  return convert(result, "result") ?? null;
}

function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof value === "object" && value !== null && typeof Reflect.get(value, "toJSON") === "function";
}

/** `JSON.stringify` would make `{}` of each of these. */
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

/** Why a command failed, without its secrets. */
export function errorDataOf({ error, exitCode }: RunResult, secrets: readonly string[]): ErrorData {
  const masked = masker(secrets);
  const isTyped = error instanceof UsageError || error instanceof CommandError;
  const message = masked(error === undefined ? "" : messageOf(error)) || `it ended with exit code ${exitCode}`;
  // Any other error's fields are the programmer's, and may hold a whole request with its credentials.
  const facts = isTyped ? Object.entries(error).filter(([key]) => !NO_FACTS.includes(key)) : [];
  return { code: codeOf(error), message, ...tableOf(facts.map(([key, fact]) => [key, factOf(fact, masked)])) };
}

function codeOf(error: unknown): string {
  const { code } = Object(error);
  if (typeof code === "string") return code;
  if (error instanceof DefinitionError) return "definition";
  return error === undefined || error instanceof CommandError ? "failed" : "unexpected";
}

/** A fact that JSON cannot hold is no reason to withhold the error. */
function factOf(fact: unknown, masked: (text: string) => string): Json | undefined {
  const hide = (data: Json): Json => {
    if (typeof data === "boolean" || data === null) return data;
    if (typeof data !== "object") {
      const text = masked(String(data));
      return text === String(data) ? data : text;
    }
    if (Array.isArray(data)) return data.map(hide);
    return tableOf(Object.entries(data).map(([key, item]) => [masked(key), hide(item)]));
  };
  try {
    return fact === undefined ? undefined : hide(dataOf(fact));
  } catch {
    return undefined;
  }
}

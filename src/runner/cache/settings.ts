import type { Env } from "../../support/system/env.js";
import { path } from "../../support/system/node.js";
import { quote } from "../../support/text/escape.js";
import { ownFolder } from "../own-folder.js";

export const SECRET_VARIABLES = ["THRUD_CACHE_TOKEN", "THRUD_CACHE_SECRET"];
const DEFAULT_SIZE = 2 * 1024 ** 3;

/** The settings of the stores, from the environment. */
export interface StoreSettings {
  readonly folder: string;
  /** The limit of the local store, in bytes. */
  readonly size: number;
  /** The address of the shared store, with `{key}` in it. */
  readonly url: string | undefined;
  readonly token: string | undefined;
  readonly writesShared: boolean;
  readonly secret: string | undefined;
}

/** A value that cannot be used draws a warning, and counts as not set. An address is never shown, as it may be secret. */
export function readSettings(env: Env, project: string, warn: (message: string) => void): StoreSettings {
  const read = <Value>(name: string, parse: (text: string) => Value | undefined, expected: string) => {
    const text = env[name]?.trim();
    const value = text ? parse(text) : undefined;
    const shown = name.endsWith("URL") ? "" : ` is ${quote(text ?? "")}, and`;
    if (text && value === undefined) warn(`${name}${shown} is ignored. Expected ${expected}.`);
    return value;
  };
  return {
    folder: env.THRUD_CACHE_DIR ? path.resolve(project, env.THRUD_CACHE_DIR) : ownFolder(project, "outputs"),
    size: read("THRUD_CACHE_SIZE", bytesOf, "a size such as 500MB or 2GB") ?? DEFAULT_SIZE,
    url: read("THRUD_CACHE_URL", addressOf, "an http or https address with {key} after its host"),
    token: env.THRUD_CACHE_TOKEN?.trim() || undefined,
    writesShared: read("THRUD_CACHE_WRITE", switchOf, "1 or 0") ?? false,
    secret: env.THRUD_CACHE_SECRET || undefined,
  };
}

function bytesOf(text: string): number | undefined {
  const [, number, unit = ""] = /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?$/i.exec(text) ?? [];
  return number === undefined
    ? undefined
    : Number(number) * 1024 ** (unit ? "KMGT".indexOf(unit.toUpperCase()) + 1 : 0);
}

function addressOf(text: string): string | undefined {
  return /^https?:\/\/[^/?#{]+[/?][^#]*\{key\}/i.test(text) && URL.canParse(text) ? text : undefined;
}

function switchOf(text: string): boolean | undefined {
  return /^(1|true|0|false)$/i.test(text) ? /^[1t]/i.test(text) : undefined;
}

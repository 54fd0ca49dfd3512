import type { Env } from "../../support/system/env.js";
import { fs, path } from "../../support/system/node.js";
import { configFolder, nearest } from "../../support/system/places.js";
import { echo, echoPath, messageOf, quote, series } from "../../support/text/escape.js";
import type { ConfigSettings } from "../model/declared/settings.js";
import { lineAt, UnreadableFileError } from "./decode.js";
import { MAX_DEPTH, readJson, tooDeep } from "./json.js";
import { readText } from "./read.js";

const MAX_WARNINGS = 10;

export type Table = Record<string, unknown>;

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

/**
 * Finds `name/config.json` in the user's config folder and the nearest `name.config.json` from `cwd` upwards. Returns
 * those that apply, the lowest layer first.
 */
export function findConfigs({ name, loaders, layered }: ConfigSettings, cwd: string, env: Env): string[] {
  const extensions = [".json", ...Object.keys(loaders ?? {})];
  const names = extensions.map((extension) => `${name}.config${extension}`);
  const local = nearest(cwd, names, fs.existsSync);
  if (local && !layered) return [local];
  const home = configFolder(env);
  const candidates = home ? extensions.map((extension) => path.join(home, name, `config${extension}`)) : [];
  return [candidates.find((file) => fs.existsSync(file)), local].filter((file) => file !== undefined);
}

export interface ConfigFile {
  readonly table: Table;
  /** The warnings about the file that do not depend on which command reads it. */
  readonly warnings: readonly string[];
}

/** Reads and parses a config file. Throws `UnreadableFileError`. */
export async function readConfig(file: string, { loaders = {} }: ConfigSettings): Promise<ConfigFile> {
  const text = readText(file);
  const loader = Object.entries(loaders).find(([extension]) => file.toLowerCase().endsWith(extension))?.[1];
  const warnings: string[] = [];
  const onDuplicateKey = (key: string, offset: number) => {
    if (warnings.length >= MAX_WARNINGS) return;
    const place = `${echoPath(file)}, line ${lineAt(text, offset)}`;
    warnings.push(
      `warning: the key ${quote(key)} is given again in ${place}\n  Only the last counts. Remove the other.\n`,
    );
  };
  const reading = loader ? load(loader, text) : readJson(text, onDuplicateKey, remedyFor(file, Object.keys(loaders)));
  const table = (await reading) ?? {};
  if (isTable(table)) return { table, warnings };
  throw new UnreadableFileError("it does not hold an object", 'Write it like { "name": "value" }.', 1);
}

/** The remedy for a syntax error. A file with an unknown extension is read as JSON, which its author may not expect. */
function remedyFor(file: string, extensions: readonly string[]): string {
  if (/^(\.json[c5]?)?$/i.test(path.extname(file))) return "Mend the JSON there.";
  return `It was read as JSON, since this program knows only ${series([".json", ...extensions], "and")} files.`;
}

async function load(loader: (text: string) => unknown, text: string): Promise<unknown> {
  let data: unknown;
  try {
    data = await loader(text);
  } catch (error) {
    // Only the first line of the message is kept, since later lines tend to quote the file, which may hold secrets.
    throw new UnreadableFileError(echo(messageOf(error).replace(/:?\n.*/s, ""), 200));
  }
  let level = new Set([data]);
  for (let depth = 0; level.size; depth++) {
    const nested = [...level].filter((value) => typeof value === "object" && value !== null);
    if (nested.length && depth >= MAX_DEPTH) throw tooDeep();
    level = new Set(nested.flatMap((value) => Object.values(value)));
  }
  return data;
}

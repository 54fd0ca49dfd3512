import { fs } from "../../support/system/node.js";
import type { ConfigError } from "../errors/index.js";
import { absolute, type Surroundings } from "../parse/paths.js";
import { lineAt, Unreadable } from "./decode.js";
import { cannotRead, readText } from "./read.js";

const NOTHING = /\s+|#[^\n]*/y;
const NAME = /(?:export[^\S\n]+)?([A-Za-z_][\w.-]*)[^\S\n]*=([^\S\n]*)/y;
const REST_OF_LINE = /[^\n]*/y;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", '"': '"', "\\": "\\" };

/**
 * Puts a file's variables beneath a run's own. A run that owns the process sets them there, for its children too; any
 * other gets an environment of its own, so that nothing leaks into the next.
 *
 * @param path The names of the program, for the error.
 * @returns Why the file cannot be read, if it is there and cannot.
 */
export function useEnvFile(
  name: string,
  folder: string,
  host: Surroundings & { readonly ownsProcess?: boolean },
  path: readonly string[],
): ConfigError | undefined {
  const file = absolute(name, { cwd: folder, env: host.env });
  // Python's virtual environments are often folders named .env.
  if (!fs.existsSync(file) || fs.statSync(file).isDirectory()) return undefined;
  let variables: Map<string, string>;
  try {
    variables = variablesIn(readText(file));
  } catch (error) {
    return cannotRead("env", file, error, path);
  }
  const env = host.ownsProcess ? host.env : { ...host.env };
  for (const [key, value] of variables) {
    if (host.env[key] === undefined) env[key] = value;
    else variables.delete(key);
  }
  Object.assign(host, { env, envFile: { file, variables } });
  return undefined;
}

/** Node's `parseEnv` is not used, since it glues a bad line to the next. No message quotes the file: it holds secrets. */
function variablesIn(text: string): Map<string, string> {
  const variables = new Map<string, string>();
  let at = 0;
  const take = (pattern: RegExp) => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  while (at < text.length) {
    if (take(NOTHING)) continue;
    const start = at;
    const refuse = (problem: string, remedy: string) => new Unreadable(problem, remedy, lineAt(text, start));
    const [, name, gap] = take(NAME) ?? [];
    if (!name) throw refuse("the line sets no variable", "Write it like NAME=value, or start it with #.");
    const mark = text[at] ?? "";
    if (/[‘’“”„]/.test(mark)) throw refuse(`the value of ${name} starts with a curly quote`, "Use straight quotes.");
    if (!/["'`]/.test(mark)) {
      variables.set(name, withoutComment(`${gap}${take(REST_OF_LINE)?.[0]}`));
      continue;
    }
    const end = closingQuote(text, at);
    const quoted = text.slice(at + 1, end);
    at = end + 1;
    if (end >= text.length || !/^\s*(#|$)/.test(take(REST_OF_LINE)?.[0] ?? "")) {
      throw refuse(`the quotes round the value of ${name} do not pair up`, `End the value with its closing ${mark}.`);
    }
    variables.set(name, mark === '"' ? quoted.replace(/\\(.)/g, (all, letter) => ESCAPES[letter] ?? all) : quoted);
  }
  return variables;
}

/** As in a shell, a # starts a comment only after a space, so a password keeps its own. */
function withoutComment(value: string): string {
  const comment = value.search(/\s#/);
  return (comment < 0 ? value : value.slice(0, comment)).trim();
}

function closingQuote(text: string, start: number): number {
  const mark = text[start];
  let at = start + 1;
  while (at < text.length && text[at] !== mark) at += mark === '"' && text[at] === "\\" ? 2 : 1;
  return at;
}

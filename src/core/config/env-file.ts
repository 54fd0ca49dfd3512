import { fs } from "../../support/system/node.js";
import type { ConfigError } from "../errors/index.js";
import { absolute, type Surroundings } from "../parse/paths.js";
import { lineAt, UnreadableFileError } from "./decode.js";
import { cannotRead, readText } from "./read.js";

const SPACE_OR_COMMENT = /\s+|#[^\n]*/y;
const NAME = /(?:export[^\S\n]+)?([A-Za-z_][\w.-]*)[^\S\n]*=([^\S\n]*)/y;
const REST_OF_LINE = /[^\n]*/y;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", '"': '"', "\\": "\\" };

/**
 * Adds an env file's variables to a run's environment, without replacing any that are already set. A run that owns the
 * process sets them in the process, so that child processes get them too. Any other run gets a copy of the environment,
 * so that nothing leaks into the next run.
 *
 * @param path The command path to report in the error.
 * @returns An error if the file exists but cannot be read.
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
    variables = parseEnvFile(readText(file));
  } catch (error) {
    return cannotRead("env", file, error, path);
  }
  const env = host.ownsProcess ? host.env : { ...host.env };
  // The C library searches the whole environment for each name, so all names are looked up while it is still small.
  for (const key of variables.keys()) if (host.env[key] !== undefined) variables.delete(key);
  for (const [key, value] of variables) env[key] = value;
  Object.assign(host, { env, envFile: { file, variables } });
  return undefined;
}

/**
 * Parses an env file. Node's `parseEnv` is not used, since it joins a malformed line to the next one. Error messages
 * never quote the file, because it holds secrets.
 */
function parseEnvFile(text: string): Map<string, string> {
  const variables = new Map<string, string>();
  let at = 0;
  const take = (pattern: RegExp) => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  while (at < text.length) {
    if (take(SPACE_OR_COMMENT)) continue;
    const start = at;
    const errorFor = (problem: string, remedy: string) => new UnreadableFileError(problem, remedy, lineAt(text, start));
    const [, name, gap] = take(NAME) ?? [];
    if (!name) throw errorFor("the line sets no variable", "Write it like NAME=value, or start it with #.");
    const quoteMark = text[at] ?? "";
    if (/[‘’“”„]/.test(quoteMark))
      throw errorFor(`the value of ${name} starts with a curly quote`, "Use straight quotes.");
    if (!/["'`]/.test(quoteMark)) {
      variables.set(name, withoutComment(`${gap}${take(REST_OF_LINE)?.[0]}`));
      continue;
    }
    const end = closingQuote(text, at);
    const quoted = text.slice(at + 1, end);
    at = end + 1;
    if (end >= text.length || !/^\s*(#|$)/.test(take(REST_OF_LINE)?.[0] ?? "")) {
      throw errorFor(
        `the quotes round the value of ${name} do not pair up`,
        `End the value with its closing ${quoteMark}.`,
      );
    }
    variables.set(name, quoteMark === '"' ? quoted.replace(/\\(.)/g, (all, letter) => ESCAPES[letter] ?? all) : quoted);
  }
  return variables;
}

/** As in a shell, a # starts a comment only after a space, so a password may contain one. */
function withoutComment(value: string): string {
  const comment = value.search(/\s#/);
  return (comment < 0 ? value : value.slice(0, comment)).trim();
}

function closingQuote(text: string, start: number): number {
  const quoteMark = text[start];
  let at = start + 1;
  while (at < text.length && text[at] !== quoteMark) at += quoteMark === '"' && text[at] === "\\" ? 2 : 1;
  return at;
}

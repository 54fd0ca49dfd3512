import { type Halt, isHalt } from "../errors/halt.js";
import { isMounted } from "../model/routes/mounted.js";
import type { Route } from "../model/routes/route.js";
import { parseArgs } from "../parse/parse-args.js";
import type { ParsedArgs, Words } from "../parse/parsed-args.js";
import type { Host } from "./host/host.js";
import type { Invocation } from "./invocation.js";
import { execute } from "./perform.js";
import { warnAboutValues } from "./warnings.js";

/** How a command ended. For a failure, it is a `Halt`. */
export interface RunResult extends Halt {
  /** What the body returned. */
  readonly value?: unknown;
}

/** Parses a command's arguments. It is called again after a handler has amended the words. */
export type ArgsReader = () => Promise<ParsedArgs>;

/**
 * Runs one command from parsing to its result, whether a user, another command or an MCP client asked for it. The order
 * of the stages is described in docs/architecture.md.
 *
 * @param envFileError Why the env file cannot be read. It is thrown late, so that help still works.
 */
export async function runCommand(invocation: Invocation, root: Route, read: ArgsReader, envFileError?: Error) {
  try {
    return await invocation.host.hold(runStages(invocation, read, envFileError), root.path);
  } catch (error) {
    return handleFailure(error, invocation);
  }
}

export async function handleFailure(error: unknown, invocation: Invocation): Promise<RunResult> {
  return isHalt(error) ? error : (await import("./recovery/recover.js")).fail(error, invocation);
}

async function runStages(
  invocation: Invocation,
  read: ArgsReader,
  envFileError: Error | undefined,
): Promise<RunResult> {
  for (let isParsed = false; ; ) {
    const parsed: ParsedArgs = isParsed ? invocation.line : await read();
    const { takeOver } = parsed.route.listing;
    const result = takeOver && !envFileError && (await takeOver(parsed, invocation));
    if (result) return result;
    if (!isParsed) invocation.follow(parsed);
    if (envFileError && parsed.request?.kind === "external") throw envFileError;
    if (isForBuiltin(parsed)) return (await import("./builtins/answer.js")).runBuiltin(invocation);

    const issues = await invocation.fill();
    if (envFileError) throw envFileError;
    if (parsed.asks("explain") && issues.every((issue) => "slot" in issue && issue.code !== "invalid-value")) {
      return (await import("./builtins/answer.js")).runBuiltin(invocation, true);
    }
    if (!issues.length) break;
    await (await import("./recovery/recover.js")).recover(invocation, issues);
    isParsed = !parsed.faults.length;
  }
  warnAboutValues(invocation);
  const step = invocation.caller && invocation.host.calleeStep;
  const running = step ? step.run(invocation, (args) => execute(invocation, 0, args)) : execute(invocation);
  return { exitCode: 0, value: await running };
}

/** Parses a program's command line, starting at its root. */
export async function readWords(root: Route, words: Words, host: Host): Promise<ParsedArgs> {
  const claim = root.program.external
    ? (await import("./external/external.js")).externalParseSettings(host).claim
    : undefined;
  return parseArgs(root, words, { claim, listener: host });
}

/** Whether a command line is for a built-in such as help, which runs even if required values are missing. */
export function isForBuiltin(args: ParsedArgs): boolean {
  const { route, faults: issues } = args;
  // A command with neither a body nor subcommands is the author's mistake, which is reported before any of the user's.
  const isMistake = () => !route.hasCommands && !isMounted(route);
  const isBareGroup = route.spec.body === undefined && (!issues.length || isMistake()) && !args.asks("explain");
  return isBareGroup || args.request !== undefined || args.asks("help") || args.asks("version");
}

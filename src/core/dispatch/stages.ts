import { type Halt, isHalt } from "../errors/halt.js";
import { isMounted } from "../model/routes/mounted.js";
import type { Route } from "../model/routes/route.js";
import { parseArgs } from "../parse/parse-args.js";
import type { ParsedArgs, Words } from "../parse/parsed-args.js";
import type { Host } from "./host/host.js";
import type { Invocation } from "./invocation.js";
import { execute } from "./perform.js";
import { warnAboutValues } from "./warnings.js";

/** How a command ended: as a `Halt` if it failed. */
export interface RunResult extends Halt {
  /** What the body returned. */
  readonly value?: unknown;
}

/** Makes a command's line. It is asked again after a handler has amended the words. */
export type ArgsReader = () => Promise<ParsedArgs>;

/**
 * One command, from its line to its end, whether a user, another command or a tool's client asked for it. The order of
 * its stages is written down in docs/architecture.md.
 *
 * @param unreadable Why the env file cannot be read, which should not stand in the way of help.
 */
export async function runCommand(invocation: Invocation, root: Route, read: ArgsReader, unreadable?: Error) {
  try {
    return await invocation.host.hold(runStages(invocation, read, unreadable), root.path);
  } catch (error) {
    return failed(error, invocation);
  }
}

export async function failed(error: unknown, invocation: Invocation): Promise<RunResult> {
  return isHalt(error) ? error : (await import("./recovery/recover.js")).fail(error, invocation);
}

async function runStages(invocation: Invocation, read: ArgsReader, unreadable: Error | undefined): Promise<RunResult> {
  for (let walked = false; ; ) {
    const line: ParsedArgs = walked ? invocation.line : await read();
    const { takeOver } = line.route.listing;
    const ending = takeOver && !unreadable && (await takeOver(line, invocation));
    if (ending) return ending;
    if (!walked) invocation.follow(line);
    if (unreadable && line.request?.kind === "external") throw unreadable;
    if (wantsAnswer(line)) return (await import("./builtins/answer.js")).answerLine(invocation);

    const faults = await invocation.fill();
    if (unreadable) throw unreadable;
    if (line.asks("explain") && faults.every((fault) => "slot" in fault && fault.code !== "invalid-value")) {
      return (await import("./builtins/answer.js")).answerLine(invocation, true);
    }
    if (!faults.length) break;
    await (await import("./recovery/recover.js")).recover(invocation, faults);
    walked = !line.faults.length;
  }
  warnAboutValues(invocation);
  const step = invocation.caller && invocation.host.calleeStep;
  const running = step ? step.run(invocation, (args) => execute(invocation, 0, args)) : execute(invocation);
  return { exitCode: 0, value: await running };
}

/** Walks a program's words from its root. */
export async function readWords(root: Route, words: Words, host: Host): Promise<ParsedArgs> {
  const claim = root.program.external ? (await import("./external/external.js")).externalRules(host).claim : undefined;
  return parseArgs(root, words, { claim, listener: host });
}

/** Whether thrud answers the line itself, whatever is missing from it. */
export function wantsAnswer(line: ParsedArgs): boolean {
  const { route, faults } = line;
  // One with no subcommands either is the author's mistake, which goes before any of the user's.
  const isMistake = () => !route.hasCommands && !isMounted(route);
  const idleGroup = route.spec.body === undefined && (!faults.length || isMistake()) && !line.asks("explain");
  return idleGroup || line.request !== undefined || line.asks("help") || line.asks("version");
}

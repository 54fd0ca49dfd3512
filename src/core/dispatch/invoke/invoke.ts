import { halt, isHalt } from "../../errors/halt.js";
import { DefinitionError } from "../../errors/index.js";
import type { Class } from "../../model/declared/settings.js";
import { mistake, placeOf } from "../../model/specs/mistakes.js";
import { parseArgs } from "../../parse/parse-args.js";
import type { ParsedArgs, Words } from "../../parse/parsed-args.js";
import { Invocation } from "../invocation.js";
import { skippedByOldDecorators, upgraded } from "../older-releases.js";
import { readWords, runCommand, wantsAnswer } from "../stages.js";
import { giveByKey } from "./final-values.js";
import { inherit, markPassed } from "./flows.js";
import { routeTo } from "./locate.js";

/** Answers `context.invoke`. */
export async function invoke(from: object, command: unknown, values: object | undefined): Promise<unknown> {
  const caller = upgraded(from as Invocation);
  const { host, route } = caller;
  const readOwn = readingOf(command, values, caller);
  const callee = new Invocation(host, caller);
  callee.closing = caller.closing;
  Object.assign(callee.task, { output: caller.task.output, signal: caller.task.signal });
  Object.assign(callee.call, { silent: true, otherSecrets: caller.secrets() });

  // Help moves the callee on to another line, that of its topic.
  let line: ParsedArgs | undefined;
  const running = runCommand(callee, route.root, async () => {
    line = inherit(markPassed(await readOwn()), caller.values, "invokes");
    return line;
  });
  caller.call.callees ??= new Set();
  caller.call.callees.add(running);
  const ending = await running.finally(() => {
    caller.call.callees?.delete(running);
    callee.release?.();
  });
  caller.call.otherSecrets = [...new Set([...(caller.call.otherSecrets ?? []), ...callee.secrets()])];
  if (ending === callee.call.unreported) {
    caller.call.passedOn = callee.call.passedOn;
    throw ending.error;
  }
  // Any other failure has been reported, and ends the run without another word.
  const { exitCode, error, value } = ending;
  if (exitCode !== 0 || (isHalt(ending) && host.aborted)) throw halt(exitCode, error);
  if (value === undefined && !isHalt(ending) && !hasRun(callee, line as ParsedArgs)) {
    throw skippedByOldDecorators(callee.route.spec);
  }
  return value ?? callee.returned;
}

/** Whether a callee that ended without an error has run. A session of this release always runs its body. */
function hasRun({ host, closing }: Invocation, line: ParsedArgs): boolean {
  return closing || host.calleeStep !== undefined || wantsAnswer(line) || line.asks("explain");
}

function readingOf(command: unknown, values: object | undefined, caller: Invocation): () => Promise<ParsedArgs> {
  const { host, route } = caller;
  if (typeof command === "function") return () => lineOf(command as Class, values ?? {}, caller);
  if (Array.isArray(command) && command.every((word) => typeof word === "string") && values === undefined) {
    const words: Words = [...command];
    return () => readWords(route.root, words, host);
  }
  const remedy = 'Write invoke(Class, { key: value }) or invoke(["db", "migrate", "--to", "3"]).';
  throw new DefinitionError(`context.invoke takes a class and its values, or a list of words alone. ${remedy}`);
}

async function lineOf(type: Class, values: object, caller: Invocation): Promise<ParsedArgs> {
  const line = await parseArgs(await routeTo(type, caller.route), []);
  if (line.route.spec.body === undefined) {
    throw mistake(placeOf(type), "it was invoked, but has no method run(). Invoke one of its subcommands.");
  }
  giveByKey(line, values);
  return line;
}

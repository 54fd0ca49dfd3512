import { halt, isHalt } from "../../errors/halt.js";
import { DefinitionError } from "../../errors/index.js";
import type { Class } from "../../model/declared/settings.js";
import { mistake, placeOf } from "../../model/specs/mistakes.js";
import { parseArgs } from "../../parse/parse-args.js";
import type { ParsedArgs, Words } from "../../parse/parsed-args.js";
import { Invocation } from "../invocation.js";
import { skippedByOldDecorators, upgraded } from "../older-releases.js";
import { isForBuiltin, readWords, runCommand } from "../stages.js";
import { addValuesByKey } from "./final-values.js";
import { inherit, markPassed } from "./flows.js";
import { routeTo } from "./locate.js";

/** Implements `context.invoke`. */
export async function invoke(from: object, command: unknown, values: object | undefined): Promise<unknown> {
  const caller = upgraded(from as Invocation);
  const { host, route } = caller;
  const readOwn = argsReaderFor(command, values, caller);
  const callee = new Invocation(host, caller);
  callee.closing = caller.closing;
  Object.assign(callee.task, { output: caller.task.output, signal: caller.task.signal });
  Object.assign(callee.call, { silent: true, otherSecrets: caller.secrets() });

  // Kept here because help replaces `callee.line` with the line of the command that it describes.
  let args: ParsedArgs | undefined;
  const running = runCommand(callee, route.root, async () => {
    args = inherit(markPassed(await readOwn()), caller.values, "invokes");
    return args;
  });
  caller.call.callees ??= new Set();
  caller.call.callees.add(running);
  const result = await running.finally(() => {
    caller.call.callees?.delete(running);
    callee.release?.();
  });
  caller.call.otherSecrets = [...new Set([...(caller.call.otherSecrets ?? []), ...callee.secrets()])];
  if (result === callee.call.unreported) {
    caller.call.passedOn = callee.call.passedOn;
    throw result.error;
  }
  // Any other failure has already been reported, so it ends the run silently.
  const { exitCode, error, value } = result;
  if (exitCode !== 0 || (isHalt(result) && host.aborted)) throw halt(exitCode, error);
  if (value === undefined && !isHalt(result) && !hasRun(callee, args as ParsedArgs)) {
    throw skippedByOldDecorators(callee.route.spec);
  }
  return value ?? callee.returned;
}

/** Whether a callee that ended without an error really ran. Only the task decorators of older releases may skip it. */
function hasRun({ host, closing }: Invocation, args: ParsedArgs): boolean {
  return closing || host.calleeStep !== undefined || isForBuiltin(args) || args.asks("explain");
}

function argsReaderFor(command: unknown, values: object | undefined, caller: Invocation): () => Promise<ParsedArgs> {
  const { host, route } = caller;
  if (typeof command === "function") return () => argsForClass(command as Class, values ?? {}, caller);
  if (Array.isArray(command) && command.every((word) => typeof word === "string") && values === undefined) {
    const words: Words = [...command];
    return () => readWords(route.root, words, host);
  }
  const remedy = 'Write invoke(Class, { key: value }) or invoke(["db", "migrate", "--to", "3"]).';
  throw new DefinitionError(`context.invoke takes a class and its values, or a list of words alone. ${remedy}`);
}

async function argsForClass(type: Class, values: object, caller: Invocation): Promise<ParsedArgs> {
  const args = await parseArgs(await routeTo(type, caller.route), []);
  if (args.route.spec.body === undefined) {
    throw mistake(placeOf(type), "it was invoked, but has no method run(). Invoke one of its subcommands.");
  }
  addValuesByKey(args, values);
  return args;
}

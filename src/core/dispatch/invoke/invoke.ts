import { halt, isHalt } from "../../errors/halt.js";
import { DefinitionError } from "../../errors/index.js";
import type { Class } from "../../model/declared/settings.js";
import { mistake, placeOf } from "../../model/specs/mistakes.js";
import { parseArgs } from "../../parse/parse-args.js";
import type { ParsedArgs, Words } from "../../parse/parsed-args.js";
import { Invocation } from "../invocation.js";
import { readWords, runCommand, wantsAnswer } from "../stages.js";
import { giveByKey } from "./final-values.js";
import { inherit, markPassed } from "./flows.js";
import { routeTo } from "./locate.js";

/** Answers `context.invoke`. */
export async function invoke(from: object, command: unknown, values: object | undefined): Promise<unknown> {
  const caller = from as Invocation;
  const { host, route } = caller;
  const readOwn = readingOf(command, values, caller);
  const callee = new Invocation(host);
  callee.caller = caller;
  callee.output = caller.output;
  callee.signal = caller.signal;
  callee.closing = caller.closing;
  callee.silent = true;
  callee.otherSecrets = caller.secrets();

  // Help moves the callee on to another line, that of its topic.
  let line: ParsedArgs | undefined;
  const running = runCommand(callee, route.root, async () => {
    line = inherit(markPassed(await readOwn()), caller.values, "invokes");
    return line;
  });
  caller.callees ??= new Set();
  caller.callees.add(running);
  const ending = await running.finally(() => {
    caller.callees?.delete(running);
    callee.release?.();
  });
  caller.otherSecrets = [...new Set([...caller.otherSecrets, ...callee.secrets()])];
  if (ending === callee.unreported) {
    caller.passedOn = callee.passedOn;
    throw ending.error;
  }
  // Any other failure has been reported, and ends the run without another word.
  const { exitCode, error, value } = ending;
  if (exitCode !== 0 || (isHalt(ending) && host.aborted)) throw halt(exitCode, error);
  if (value === undefined && !isHalt(ending)) checkHasRun(callee, line as ParsedArgs);
  return value ?? callee.returned;
}

/** Tasks of this version go round every callee with `calleeStep`. Older ones may take it for done. */
function checkHasRun({ host, route, closing }: Invocation, line: ParsedArgs): void {
  if (closing || host.calleeStep || wantsAnswer(line) || line.asks("explain")) return;
  const problem = "it was invoked, but the older copy of thrud that its decorators come from has skipped it";
  throw mistake(placeOf(route.spec.blueprint.type, route.spec.body), `${problem}. Upgrade that copy.`);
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

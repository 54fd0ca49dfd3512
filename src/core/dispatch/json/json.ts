import type { Writable } from "node:stream";
import { withConsole } from "../../../support/system/console.js";
import { divertStdout, sendStdoutToStderr } from "../../../support/system/divert.js";
import { fs } from "../../../support/system/node.js";
import type { Output } from "../../../support/system/streams.js";
import { halt } from "../../errors/halt.js";
import type { Route } from "../../model/routes/route.js";
import { booleanOf } from "../../parse/convert.js";
import type { ParsedArgs } from "../../parse/parsed-args.js";
import type { Host } from "../host/host.js";
import type { Invocation } from "../invocation.js";
import type { RunResult } from "../stages.js";
import { dataOf, errorDataOf, INTERRUPTED, type JsonResult } from "./data.js";

/**
 * Does a run whose words may hold `--json`. If they do, stdout gets its outcome and nothing else.
 *
 * @param read Walks the words, unless the root has a mistake.
 */
export async function runForJson(
  invocation: Invocation,
  read: (() => Promise<ParsedArgs>) | undefined,
  run: () => Promise<RunResult>,
): Promise<RunResult> {
  const { host } = invocation;
  // Walking loads the lazy commands, and what those print has no place yet.
  const printed: string[] = [];
  const line = await collecting({ write: (text) => printed.push(text) }, host, async () => read?.().catch(() => {}));
  const asked = line ? asksJson(line) : hasFlag(host.argv, (word) => word === "--json");
  if (printed.length) host[asked ? "stderr" : "stdout"].write(printed.join(""));
  if (!asked) return run();

  const send = host.ownsProcess ? takeProcess(invocation) : sender(host.stdout);
  const { stderr } = host;
  const say = (text: string) => void stderr.write(text);
  Object.defineProperties(host, { stdout: { value: stderr }, stdoutStream: { value: stderr }, say: { value: say } });
  host.json = true;
  const ending = await (host.ownsProcess ? run() : collecting(stderr, host, run));
  const [outcome, last] = await outcomeOf(ending, invocation);
  send(outcome);
  return last;
}

/** How a command ended, as data. A result that JSON cannot hold makes it a failure after all. */
export async function outcomeOf(ending: RunResult, invocation: Invocation): Promise<[JsonResult, RunResult]> {
  const { aborted, ownsProcess } = invocation.host;
  if (aborted && (ownsProcess || ending.exitCode !== 0)) return [{ error: INTERRUPTED }, ending];
  if (ending.exitCode !== 0) return [{ error: errorDataOf(ending, invocation.secrets()) }, ending];
  try {
    return [{ value: dataOf(ending.value) }, ending];
  } catch (error) {
    if (!invocation.call.silent) await (await import("../recovery/recover.js")).report(error, invocation);
    return outcomeOf(halt(1, error), invocation);
  }
}

function asksJson({ route, request, words, typed }: ParsedArgs): boolean {
  // A git-style program gets the flag, and stdout with it.
  if (request && request.kind !== "help") return false;
  const isJson = (flag: string) => builtinOf(flag, route) === "json";
  if (request && hasFlag(words.slice(request.at), isJson)) return true;
  const origin = route.slots.find((slot) => slot.parameter.builtin === "json")?.parameter.origin;
  const last = origin && typed.get(origin)?.at(-1);
  return last !== undefined && booleanOf(last.text ?? "true") !== false;
}

function builtinOf(flag: string, route: Route): string | undefined {
  return route.flags.get(flag)?.slot.parameter.builtin;
}

function hasFlag(words: readonly (string | undefined)[], isFlag: (word: string) => boolean): boolean {
  const end = words.indexOf("--");
  return words.slice(0, end < 0 ? undefined : end).some((word) => word !== undefined && isFlag(word));
}

/** Does some work whose printing goes to `output` instead of stdout. */
async function collecting<Result>(output: Output, host: Host, work: () => Promise<Result>): Promise<Result> {
  if (!host.ownsProcess) return withConsole(writableOf(output), writableOf(host.stderr), work);
  const restore = divertStdout(writableOf(output));
  return work().finally(restore);
}

function writableOf(output: Output): Writable {
  const { Writable } = process.getBuiltinModule("node:stream");
  return new Writable({
    write(chunk, _encoding, done) {
      output.write(String(chunk));
      done();
    },
  });
}

/** Gives the function that writes the one value. */
function sender(stdout: Output): (outcome: JsonResult) => void {
  return (outcome) => stdout.write(`${JSON.stringify("value" in outcome ? outcome.value : outcome)}\n`);
}

/** Like {@link sender}, keeping the process's stdout for that value, which is written even on `process.exit`. */
function takeProcess(invocation: Invocation): (outcome: JsonResult) => void {
  const { stdout } = process;
  const write = stdout.write.bind(stdout);
  const onExit = (exitCode: number) => {
    const error = invocation.host.aborted ? INTERRUPTED : errorDataOf({ exitCode }, []);
    sender({ write: (text) => fs.writeSync(1, text) })(exitCode ? { error } : { value: null });
  };
  process.once("exit", onExit);
  sendStdoutToStderr();
  return (outcome) => {
    process.off("exit", onExit);
    sender({ write })(outcome);
  };
}

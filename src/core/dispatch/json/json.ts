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
 * Runs a command line that may contain `--json`. If it does, stdout gets the JSON result and nothing else.
 *
 * @param read Parses the command line. It is `undefined` if the root's definition has a mistake.
 */
export async function runForJson(
  invocation: Invocation,
  read: (() => Promise<ParsedArgs>) | undefined,
  run: () => Promise<RunResult>,
): Promise<RunResult> {
  const { host } = invocation;
  // Parsing loads lazy commands. What they print is held back until it is known which stream it belongs on.
  const printed: string[] = [];
  const args = await redirectingStdout({ write: (text) => printed.push(text) }, host, async () =>
    read?.().catch(() => {}),
  );
  const asked = args ? asksJson(args) : hasFlag(host.argv, (word) => word === "--json");
  if (printed.length) host[asked ? "stderr" : "stdout"].write(printed.join(""));
  if (!asked) return run();

  const send = host.ownsProcess ? reserveStdout(invocation) : sender(host.stdout);
  const { stderr } = host;
  const say = (text: string) => void stderr.write(text);
  Object.defineProperties(host, { stdout: { value: stderr }, stdoutStream: { value: stderr }, say: { value: say } });
  host.json = true;
  const result = await (host.ownsProcess ? run() : redirectingStdout(stderr, host, run));
  const [data, finalResult] = await jsonResultOf(result, invocation);
  send(data);
  return finalResult;
}

/** Converts a command's result to JSON data. A result that JSON cannot hold turns the run into a failure. */
export async function jsonResultOf(result: RunResult, invocation: Invocation): Promise<[JsonResult, RunResult]> {
  const { aborted, ownsProcess } = invocation.host;
  if (aborted && (ownsProcess || result.exitCode !== 0)) return [{ error: INTERRUPTED }, result];
  if (result.exitCode !== 0) return [{ error: errorDataOf(result, invocation.secrets()) }, result];
  try {
    const value = dataOf(result.value);
    // A body may also fail by setting the process's exit code. What it returned, such as a linter's findings, is kept.
    const exitCode = ownsProcess ? Number(process.exitCode ?? 0) : 0;
    if (!exitCode) return [{ value }, result];
    return [{ error: { ...errorDataOf({ exitCode }, []), ...(value !== null && { result: value }) } }, result];
  } catch (error) {
    if (!invocation.call.silent) await (await import("../recovery/recover.js")).report(error, invocation);
    return jsonResultOf(halt(1, error), invocation);
  }
}

function asksJson({ route, request, words, typed }: ParsedArgs): boolean {
  // An external program receives the flag itself, and controls stdout.
  if (request && request.kind !== "help") return false;
  const isJson = (flag: string) => builtinOf(flag, route) === "json";
  if (request && hasFlag(words.slice(request.at), isJson)) return true;
  const origin = route.slots.find((slot) => slot.parameter.builtin === "json")?.parameter.origin;
  const finalResult = origin && typed.get(origin)?.at(-1);
  return finalResult !== undefined && booleanOf(finalResult.text ?? "true") !== false;
}

function builtinOf(flag: string, route: Route): string | undefined {
  return route.flags.get(flag)?.slot.parameter.builtin;
}

function hasFlag(words: readonly (string | undefined)[], isFlag: (word: string) => boolean): boolean {
  const end = words.indexOf("--");
  return words.slice(0, end < 0 ? undefined : end).some((word) => word !== undefined && isFlag(word));
}

/** Runs `work` with everything that it prints going to `output` instead of stdout. */
async function redirectingStdout<Result>(output: Output, host: Host, work: () => Promise<Result>): Promise<Result> {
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

/** Returns a function that writes the JSON result. */
function sender(stdout: Output): (data: JsonResult) => void {
  return (data) => stdout.write(`${JSON.stringify("value" in data ? data.value : data)}\n`);
}

/** Like {@link sender}, but reserves the process's stdout for the result, which is written even on `process.exit`. */
function reserveStdout(invocation: Invocation): (data: JsonResult) => void {
  const { stdout } = process;
  const write = stdout.write.bind(stdout);
  const onExit = (exitCode: number) => {
    const error = invocation.host.aborted ? INTERRUPTED : errorDataOf({ exitCode }, []);
    sender({ write: (text) => fs.writeSync(1, text) })(exitCode ? { error } : { value: null });
  };
  process.once("exit", onExit);
  sendStdoutToStderr();
  return (data) => {
    process.off("exit", onExit);
    sender({ write })(data);
  };
}

import type { CommandClass } from "../model/declared/settings.js";
import { rootOf } from "../model/routes/root.js";
import type { Route } from "../model/routes/route.js";
import { specOf } from "../model/specs/merge.js";
import type { Words } from "../parse/parsed-args.js";
import type { Host } from "./host/host.js";
import { Invocation } from "./invocation.js";
import { type ArgsReader, handleFailure, type RunResult, readWords, runCommand } from "./stages.js";

/** Runs a program, from its command line to its exit code. */
export async function run(type: CommandClass, host: Host): Promise<RunResult> {
  const invocation = new Invocation(host);
  const words: Words = [...host.argv];
  host.invoke = invoke;
  let read: ArgsReader | undefined;
  let work: () => Promise<RunResult>;
  try {
    const root = rootOf(type);
    const envFileError = root.program.envFile ? await readEnvFile(root, host) : undefined;
    read = () => readWords(root, words, host);
    work = () => runCommand(invocation, root, read as ArgsReader, envFileError);
  } catch (error) {
    work = () => handleFailure(error, invocation);
  }
  const program = typeof type === "function" ? specOf(type).settings : {};
  // Only parsing can tell for certain whether --json was typed. This rough test keeps most runs from loading its code.
  const mayBeJsonFlag = (word: string) => program.builtins?.json || word.startsWith("--js") || word === "--j";
  const json = program.json && host.argv.some(mayBeJsonFlag) ? await import("./json/json.js") : undefined;
  const result = await (json ? json.runForJson(invocation, read, work) : work());
  host.release?.();
  return result;
}

export const invoke: Host["invoke"] = async (...call) => (await import("./invoke/invoke.js")).invoke(...call);

/** Loads the root's env file into the host. Resolves to an error if the file cannot be read. */
export async function readEnvFile({ program, path }: Route, host: Host): Promise<Error | undefined> {
  return (await import("../config/env-file.js")).useEnvFile(program.envFile as string, host.cwd, host, path);
}

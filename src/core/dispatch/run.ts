import type { CommandClass } from "../model/declared/settings.js";
import { rootOf } from "../model/routes/root.js";
import type { Route } from "../model/routes/route.js";
import { specOf } from "../model/specs/merge.js";
import type { Words } from "../parse/parsed-args.js";
import type { Host } from "./host/host.js";
import { Invocation } from "./invocation.js";
import { type ArgsReader, failed, type RunResult, readWords, runCommand } from "./stages.js";

/** One whole run, from words to exit code. */
export async function run(type: CommandClass, host: Host): Promise<RunResult> {
  const invocation = new Invocation(host);
  const words: Words = [...host.argv];
  host.invoke = invoke;
  let read: ArgsReader | undefined;
  let work: () => Promise<RunResult>;
  try {
    const root = rootOf(type);
    const unreadable = root.program.envFile ? await readEnvFile(root, host) : undefined;
    read = () => readWords(root, words, host);
    work = () => runCommand(invocation, root, read as ArgsReader, unreadable);
  } catch (error) {
    work = () => failed(error, invocation);
  }
  const program = typeof type === "function" ? specOf(type).settings : {};
  // Only a walk can tell for certain, and most lines are far from it.
  const isNear = (word: string) => program.builtins?.json || word.startsWith("--js") || word === "--j";
  const json = program.json && host.argv.some(isNear) ? await import("./json/json.js") : undefined;
  const ending = await (json ? json.runForJson(invocation, read, work) : work());
  host.release?.();
  return ending;
}

export const invoke: Host["invoke"] = async (...call) => (await import("./invoke/invoke.js")).invoke(...call);

/** Resolves to why the file cannot be read, if it cannot. */
export async function readEnvFile({ program, path }: Route, host: Host): Promise<Error | undefined> {
  return (await import("../config/env-file.js")).useEnvFile(program.envFile as string, host.cwd, host, path);
}

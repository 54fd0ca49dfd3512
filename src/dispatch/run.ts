import type { CommandClass } from "../model/declared/settings.js";
import { rootOf } from "../model/routes/root.js";
import type { Route } from "../model/routes/route.js";
import type { Words } from "../parse/line.js";
import type { Host } from "./host.js";
import { Invocation } from "./invocation.js";
import { type Ending, failed, readWords, runCommand } from "./stages.js";

export { wantsAnswer } from "./stages.js";

/** One whole run, from words to exit code. */
export async function run(type: CommandClass, host: Host): Promise<Ending> {
  const invocation = new Invocation(host);
  const words: Words = [...host.argv];
  host.invoke = invoke;
  try {
    const root = rootOf(type);
    const unreadable = root.program.envFile ? await readEnvFile(root, host) : undefined;
    return await runCommand(invocation, root, () => readWords(root, words, host), unreadable);
  } catch (error) {
    return failed(error, invocation);
  }
}

export const invoke: Host["invoke"] = async (...call) => (await import("./invoke.js")).invoke(...call);

/** Resolves to why the file cannot be read, if it cannot. */
export async function readEnvFile({ program, path }: Route, host: Host): Promise<Error | undefined> {
  return (await import("../config/env-file.js")).useEnvFile(program.envFile as string, host.cwd, host, path);
}

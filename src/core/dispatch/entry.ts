import type { CommandClass } from "../model/declared/settings.js";
import { rootOf } from "../model/routes/root.js";
import { parseArgs } from "../parse/parse-args.js";
import type { Io } from "./context.js";
import { Host } from "./host/host.js";
import { ProcessHost } from "./host/process.js";
import { Invocation } from "./invocation.js";
import { invoke, readEnvFile, run } from "./run.js";
import { warnAboutValues } from "./warnings.js";

/**
 * Runs a program as this process: it uses the process's streams and signals, and sets `process.exitCode`. The promise
 * never rejects. The process is left to exit by itself, so that output is not cut off.
 *
 * @param argv The words to run; by default, the process's own.
 * @example await start(App);
 */
export function start(app: CommandClass, argv: readonly string[] = process.argv.slice(2)): Promise<void> {
  const host = new ProcessHost(argv);
  return host.supervise(async () => (await run(app, host)).exitCode);
}

/**
 * Runs a program without touching the process's exit code or signals, and resolves to the exit code.
 *
 * @example const exitCode = await dispatch(App, ["install", "foo"], { env: {} });
 */
export async function dispatch(app: CommandClass, argv: readonly string[], io?: Io): Promise<number> {
  return (await run(app, new Host(argv, io))).exitCode;
}

/**
 * Resolves to an instance of the command that the words name, with its values assigned, or rejects with a `UsageError`.
 * No handler, hook, body or built-in runs, so `--help` is an unknown option here. If the words name a subcommand's
 * class, the result is an instance of that class, despite the return type.
 *
 * @example const { name, force } = await parse(Install, ["foo", "--force"]);
 */
export async function parse<Instance extends object>(
  command: CommandClass<Instance>,
  argv: readonly string[],
  io?: Io,
): Promise<Instance> {
  const [root, host] = [rootOf(command), new Host(argv, io)];
  host.invoke = invoke;
  const envFileError = root.program.envFile && (await readEnvFile(root, host));
  if (envFileError) throw envFileError;
  const invocation = new Invocation(host).follow(
    await parseArgs(root, [...argv], { valuesOnly: true, listener: host }),
  );
  const issues = invocation.fill();
  const issue = (issues instanceof Promise ? await issues.finally(() => host.release?.()) : issues)[0];
  if (issue) throw await (await import("./recovery/recover.js")).errorFor(issue, invocation);
  warnAboutValues(invocation);
  return invocation.instance as Instance;
}

import type { Host } from "../../core/dispatch/host/host.js";
import { Invocation } from "../../core/dispatch/invocation.js";
import { routeAt } from "../../core/dispatch/invoke/locate.js";
import type { JsonResult } from "../../core/dispatch/json/data.js";
import { jsonResultOf } from "../../core/dispatch/json/json.js";
import { report } from "../../core/dispatch/recovery/report.js";
import { handleFailure, type RunResult, runCommand } from "../../core/dispatch/stages.js";
import { CommandError, DefinitionError, UsageError } from "../../core/errors/index.js";
import type { ParsedArgs } from "../../core/parse/parsed-args.js";
import { argsOfCall } from "./input.js";
import { type Message, signalWorker, type WorkerJob } from "./jobs.js";
import { ProgressReporter } from "./progress.js";
import { listTools } from "./tools.js";

/**
 * Runs one job for the server.
 *
 * @param serverArgs The arguments that the server was started with.
 */
export async function runWorker(serverArgs: ParsedArgs, host: Host): Promise<RunResult> {
  const job = await nextJob();
  // A killed server cannot cancel its calls, so stop when the IPC channel closes. The channel is unreferenced so that
  // this listener does not keep the process alive.
  process.once("disconnect", () => signalWorker(process.pid, "SIGTERM"));
  process.channel?.unref?.();
  host.json = true;
  const reporter = new ProgressReporter((thrudProgress) =>
    process.send?.({ thrudProgress } satisfies Message, () => {}),
  );
  host.followProgress = (total) => reporter.follow(total);

  const invocation = new Invocation(host);
  invocation.call.silent = true;
  const runResult = await runJob(job, serverArgs, invocation).catch((error) => handleFailure(error, invocation));
  const isExpected = [UsageError, CommandError, DefinitionError].some((type) => runResult.error instanceof type);
  // The JSON result has an unexpected error's message but not its stack, so print the error too.
  if (runResult === invocation.call.unreported && !isExpected) await report(runResult.error, invocation);
  const [jsonResult, finalResult] = await jsonResultOf(runResult, invocation);
  reporter.flush();
  await send(jsonResult);
  return finalResult;
}

async function runJob(job: WorkerJob, serverArgs: ParsedArgs, invocation: Invocation): Promise<RunResult> {
  const { root } = serverArgs.route;
  if (job.kind === "list") return { exitCode: 0, value: await listTools(serverArgs, invocation.host) };
  const route = await routeAt(job.path, root);
  if (!route?.spec.settings.tool) throw new CommandError("this is no longer a tool. Start the server again.");
  return runCommand(invocation, root, async () => argsOfCall(route, job.input, serverArgs));
}

function nextJob(): Promise<WorkerJob> {
  return new Promise((resolve) => {
    process.once("message", (message: Message) => resolve(message.thrud as WorkerJob));
    void send("ready");
  });
}

function send(thrud: "ready" | JsonResult): Promise<unknown> {
  return new Promise((resolve) => process.send?.({ thrud } satisfies Message, resolve));
}

import type { Host } from "../../core/dispatch/host/host.js";
import { Invocation } from "../../core/dispatch/invocation.js";
import { routeAt } from "../../core/dispatch/invoke/locate.js";
import type { JsonResult } from "../../core/dispatch/json/data.js";
import { outcomeOf } from "../../core/dispatch/json/json.js";
import { report } from "../../core/dispatch/recovery/report.js";
import { failed, type RunResult, runCommand } from "../../core/dispatch/stages.js";
import { CommandError, DefinitionError, UsageError } from "../../core/errors/index.js";
import type { ParsedArgs } from "../../core/parse/parsed-args.js";
import { lineOf } from "./input.js";
import { type Message, signalWorker, type WorkerJob } from "./jobs.js";
import { listTools } from "./tools.js";

/**
 * Does one job for the server.
 *
 * @param typed The line that the server was started with.
 */
export async function work(typed: ParsedArgs, host: Host): Promise<RunResult> {
  const job = await nextJob();
  // A server that was killed could not cancel its calls. Listening for that should not keep the process alive.
  process.once("disconnect", () => signalWorker(process.pid, "SIGTERM"));
  process.channel?.unref?.();
  host.json = true;

  const invocation = new Invocation(host);
  invocation.call.silent = true;
  const ended = await carryOut(job, typed, invocation).catch((error) => failed(error, invocation));
  const isTyped = [UsageError, CommandError, DefinitionError].some((type) => ended.error instanceof type);
  // The outcome has the message, but not the stack.
  if (ended === invocation.call.unreported && !isTyped) await report(ended.error, invocation);
  const [outcome, ending] = await outcomeOf(ended, invocation);
  await send(outcome);
  return ending;
}

async function carryOut(job: WorkerJob, typed: ParsedArgs, invocation: Invocation): Promise<RunResult> {
  const { root } = typed.route;
  if (job.kind === "list") return { exitCode: 0, value: await listTools(typed, invocation.host) };
  const route = await routeAt(job.path, root);
  if (!route?.spec.settings.tool) throw new CommandError("this is no longer a tool. Start the server again.");
  return runCommand(invocation, root, async () => lineOf(route, job.input, typed));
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

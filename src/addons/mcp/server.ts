import type { CallToolResult, jsonSchemaValidator } from "@modelcontextprotocol/server";
import type { Host } from "../../core/dispatch/host/host.js";
import type { ErrorData } from "../../core/dispatch/json/data.js";
import type { RunResult } from "../../core/dispatch/stages.js";
import { CommandError } from "../../core/errors/index.js";
import type { Route } from "../../core/model/routes/route.js";
import type { Surroundings } from "../../core/parse/paths.js";
import { printable, quote, series } from "../../support/text/escape.js";
import type { Tool } from "./jobs.js";
import { type JobResult, WorkerPool } from "./pool.js";

/** The result stands twice in a message, and the protocol's own client hangs up on one of over 10 MiB. */
const MOST_RESULT_BYTES = 2 * 1024 * 1024;

/** A command checks its own input, in the same way whoever calls it. */
const LEAVE_TO_COMMAND: jsonSchemaValidator = {
  getValidator: () => (data) => ({ valid: true, data: data as never, errorMessage: undefined }),
};

/** Serves a program's tools until the client hangs up or a signal comes. */
export async function serve(root: Route, host: Host): Promise<RunResult> {
  const { McpServer, fromJsonSchema, serveStdio } = await loadPackage(root);
  const workers = new WorkerPool(realEnv(host));
  const { outcome, stdout, stderr } = await workers.run({ kind: "list" }, host.signal);
  host.stderr.write(stdout + stderr);
  if ("error" in outcome) throw new CommandError(host.aborted ? "" : outcome.error.message);
  if (!Array.isArray(outcome.value)) throw new CommandError("the program ended before it had listed its tools");
  const tools = outcome.value as unknown as Tool[];
  if (!tools.length) host.stderr.write("warning: there are no tools. Give a command the setting tool: true.\n");

  const handle = serveStdio(
    () => {
      const about = { name: root.listing.name, version: root.program.version ?? "0.0.0" };
      const capabilities = { tools: { listChanged: false } };
      const server = new McpServer(about, { capabilities, instructions: root.spec.summary });
      for (const tool of tools) {
        const { name, path, description, annotations } = tool;
        const inputSchema = fromJsonSchema<Record<string, unknown>>(tool.inputSchema, LEAVE_TO_COMMAND);
        server.registerTool(name, { description, annotations, inputSchema }, async (input, { mcpReq }) =>
          resultOf(await workers.run({ kind: "call", path, input }, mcpReq.signal), tool),
        );
      }
      return server;
    },
    { onerror: (error) => host.stderr.write(`warning: ${printable(error.message)}\n`) },
  );
  await new Promise((resolve) => {
    process.stdin.once("end", resolve).once("close", resolve);
    host.signal.addEventListener("abort", resolve);
  });
  // Closing cancels the calls that are under way.
  await handle.close();
  await workers.idle();
  return { exitCode: 0 };
}

async function loadPackage(root: Route) {
  try {
    return {
      ...(await import("@modelcontextprotocol/server")),
      ...(await import("@modelcontextprotocol/server/stdio")),
    };
  } catch (error) {
    if (!String(Object(error).code).endsWith("MODULE_NOT_FOUND")) throw error;
    const remedy = `Run "npm install @modelcontextprotocol/server@2" where ${root.listing.name} is installed.`;
    throw new CommandError(`the MCP server needs a package that is missing\n  ${remedy}`, { cause: error });
  }
}

/** A worker reads the env file itself, and so knows what came from it. */
function realEnv({ env, envFile }: Surroundings) {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !envFile?.variables.has(name)));
}

function resultOf({ outcome, stdout, stderr }: JobResult, tool: Tool): CallToolResult {
  const contentOf = (last: string) =>
    [stdout, stderr, last].filter(Boolean).map((text) => ({ type: "text" as const, text }));
  if ("error" in outcome) {
    return { isError: true, content: contentOf(textOf(outcome.error, tool)), structuredContent: outcome };
  }
  const { value } = outcome;
  const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
  const structuredContent = isObject ? value : { result: value };
  // The protocol asks for it as text too, for clients that read nothing else.
  const json = JSON.stringify(structuredContent);
  if (Buffer.byteLength(json) <= MOST_RESULT_BYTES) return { content: contentOf(json), structuredContent };
  const error = { code: "too-large", message: "the command has run, but what it returned is over 2 MiB as JSON" };
  return resultOf({ outcome: { error }, stdout, stderr }, tool);
}

/** A message names flags, which a client has never seen. */
function textOf({ code, message, key, remedy, suggestions }: ErrorData, { inputSchema }: Tool): string {
  const isInput = typeof key === "string" && Object.hasOwn(Object(inputSchema.properties), key);
  const meant = Array.isArray(suggestions) ? suggestions.map((one) => quote(String(one))) : [];
  return [
    `error: ${message}`,
    isInput && `That is the input ${quote(key)}.`,
    !(isInput && code === "missing-option") && remedy,
    meant.length && `Did you mean ${series(meant)}?`,
  ]
    .filter(Boolean)
    .join("\n  ");
}

import type { CallToolResult, jsonSchemaValidator } from "@modelcontextprotocol/server";
import type { Host } from "../../core/dispatch/host/host.js";
import type { ErrorData } from "../../core/dispatch/json/data.js";
import type { RunResult } from "../../core/dispatch/stages.js";
import { CommandError } from "../../core/errors/index.js";
import type { Route } from "../../core/model/routes/route.js";
import type { Surroundings } from "../../core/parse/paths.js";
import { printable, quote, series } from "../../support/text/escape.js";
import type { ProgressUpdate, Tool } from "./jobs.js";
import { fitsInResult, limitedError } from "./limits.js";
import { type JobResult, WorkerPool } from "./pool.js";

/** Skips schema validation. A command validates its own input, so every caller gets the same checks and messages. */
const ACCEPT_ALL: jsonSchemaValidator = {
  getValidator: () => (data) => ({ valid: true, data: data as never, errorMessage: undefined }),
};

/** Serves a program's tools until the client disconnects or a signal arrives. */
export async function serve(root: Route, host: Host): Promise<RunResult> {
  const { McpServer, fromJsonSchema, serveStdio } = await loadPackage(root);
  const workers = new WorkerPool(envWithoutFile(host));
  const { result, stdout, stderr } = await workers.run({ kind: "list" }, host.signal);
  host.stderr.write(stdout + stderr);
  if ("error" in result) throw new CommandError(host.aborted ? "" : result.error.message);
  if (!Array.isArray(result.value)) throw new CommandError("the program ended before it had listed its tools");
  const tools = result.value as unknown as Tool[];
  if (!tools.length) host.stderr.write("warning: there are no tools. Give a command the setting tool: true.\n");

  const handle = serveStdio(
    () => {
      const about = { name: root.listing.name, version: root.program.version ?? "0.0.0" };
      const capabilities = { tools: { listChanged: false } };
      const server = new McpServer(about, { capabilities, instructions: root.spec.summary });
      for (const tool of tools) {
        const { name, path, description, annotations } = tool;
        const inputSchema = fromJsonSchema<Record<string, unknown>>(tool.inputSchema, ACCEPT_ALL);
        server.registerTool(name, { description, annotations, inputSchema }, async (input, { mcpReq }) => {
          const progressToken = mcpReq._meta?.progressToken;
          const notify = (update: ProgressUpdate) => {
            if (progressToken === undefined || mcpReq.signal.aborted) return;
            // A client that has gone needs no progress.
            mcpReq.notify({ method: "notifications/progress", params: { progressToken, ...update } }).catch(() => {});
          };
          return toolResultOf(await workers.run({ kind: "call", path, input }, mcpReq.signal, notify), tool);
        });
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

/** Returns the environment without the env file's variables. A worker loads that file itself, to know their source. */
function envWithoutFile({ env, envFile }: Surroundings) {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !envFile?.variables.has(name)));
}

function toolResultOf({ result, stdout, stderr }: JobResult, tool: Tool): CallToolResult {
  const contentOf = (last: string) =>
    [stdout, stderr, last].filter(Boolean).map((text) => ({ type: "text" as const, text }));
  if ("error" in result) {
    const error = limitedError(result.error);
    return { isError: true, content: contentOf(errorText(error, tool)), structuredContent: { error } };
  }
  const { value } = result;
  const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
  const structuredContent = isObject ? value : { result: value };
  // The protocol also wants the result as text, for clients that do not read structured content.
  if (fitsInResult(structuredContent))
    return { content: contentOf(JSON.stringify(structuredContent)), structuredContent };
  const error = { code: "too-large", message: "the command has run, but what it returned is over 2 MiB as JSON" };
  return toolResultOf({ result: { error }, stdout, stderr }, tool);
}

/** Formats an error for a client. The message names flags, which a client never sees, so this adds the input's key. */
function errorText({ code, message, key, remedy, suggestions }: ErrorData, { inputSchema }: Tool): string {
  const isInput = typeof key === "string" && Object.hasOwn(Object(inputSchema.properties), key);
  const alternatives = Array.isArray(suggestions) ? suggestions.map((suggestion) => quote(String(suggestion))) : [];
  return [
    `error: ${message}`,
    isInput && `That is the input ${quote(key)}.`,
    !(isInput && code === "missing-option") && remedy,
    alternatives.length && `Did you mean ${series(alternatives)}?`,
  ]
    .filter(Boolean)
    .join("\n  ");
}

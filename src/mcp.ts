import { CommandError } from "./core/errors/index.js";
import type { LazyCommand, ListingSettings } from "./core/model/declared/settings.js";
import type { Subcommand } from "./core/model/specs/spec.js";

/**
 * Returns an entry for `subcommands` that adds `app mcp`, a Model Context Protocol server on stdio. Its tools are the
 * commands with `tool: true`. It needs the package `@modelcontextprotocol/server`.
 *
 * Example: `@command("app", { subcommands: [Install, mcp()] })`
 */
export function mcp(settings: ListingSettings = {}): LazyCommand {
  const entry: Subcommand = {
    name: "mcp",
    summary: "Serve tools to an agent, by the Model Context Protocol",
    settings,
    load: async () => ({ default: Server }),
    takeOver: async (line, invocation) => (await import("./addons/mcp/start.js")).takeOver(line, invocation),
  };
  return entry as LazyCommand;
}

/**
 * The class behind `app mcp`, which help needs. Its `run` is reached only if the server cannot take over the process.
 */
class Server {
  run(): never {
    const remedy = "Run it as a line of its own, without --json, in a program that start() runs.";
    throw new CommandError(`the MCP server needs the process to itself\n  ${remedy}`);
  }
}

// Mark the class as built in, so that it is not passed to the program's `create`, whose container may not know it.
Reflect.set(Server, Symbol.for("thrud.builtin"), true);

import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { baseEnv } from "../../helpers/processes.js";

/** A real client of a real `app mcp`. `faults` gets whatever is wrong with the protocol's streams. */
export async function connect({ cwd, env, command = "app" }, args = ["mcp"], options = {}) {
  const transport = new StdioClientTransport({
    command,
    args,
    cwd,
    env: { ...baseEnv, ...env },
    stderr: "pipe",
  });
  const client = new Client({ name: "spec", version: "1" }, options);
  const session = { client, transport, faults: [], stderr: "" };
  transport.stderr.on("data", (text) => {
    session.stderr += text;
  });
  client.onerror = (error) => session.faults.push(error);
  await client.connect(transport);
  const call = (name, input, settings) => client.callTool({ name, arguments: input }, settings);
  return Object.assign(session, { call });
}

export const textsOf = ({ content }) => content.map(({ text }) => text);

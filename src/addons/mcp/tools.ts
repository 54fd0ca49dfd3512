import type { Host } from "../../core/dispatch/host/host.js";
import { dedent } from "../../core/model/declared/dedent.js";
import { describeSlot } from "../../core/model/descriptions/describe.js";
import { withSampleInstances } from "../../core/model/instances/specimens.js";
import type { Route } from "../../core/model/routes/route.js";
import { routesUnder } from "../../core/model/routes/tree.js";
import type { ParsedArgs } from "../../core/parse/parsed-args.js";
import { Values } from "../../core/parse/values.js";
import { reporter } from "../plugins/problems.js";
import { argsOfCall, inputsOf } from "./input.js";
import type { Tool } from "./jobs.js";
import { toolsAmong } from "./names.js";
import { schemaOf } from "./schema.js";

/** Loads every command of a program and describes the tools. A command that fails to load causes a warning. */
export async function listTools(serverArgs: ParsedArgs, host: Host): Promise<Tool[]> {
  const routes = await routesUnder(serverArgs.route.root, { lazy: true, onError: reporter(host) });
  const tools: Tool[] = [];
  for (const [name, route] of toolsAmong(routes, raise)) {
    const { spec, listing, deprecated } = route;
    const { tool } = spec.settings;
    const note = deprecated && `Deprecated${deprecated === true ? "." : `: ${deprecated}`}`;
    const paragraphs = [dedent(spec.summary ?? listing.summary), dedent(spec.description), note].filter(Boolean);
    tools.push({
      name,
      path: route.path.slice(1),
      description: paragraphs.join("\n\n") || undefined,
      inputSchema: await inputSchemaOf(route, serverArgs, host),
      annotations:
        typeof tool === "object"
          ? { readOnlyHint: tool.readOnly, destructiveHint: tool.destructive, idempotentHint: tool.idempotent }
          : undefined,
    });
  }
  return tools;
}

function raise(mistake: Error): never {
  throw mistake;
}

/** Returns a tool's input schema. A value from the server's arguments, environment or config is not required. */
async function inputSchemaOf(route: Route, serverArgs: ParsedArgs, host: Host): Promise<Tool["inputSchema"]> {
  const sources = new Values(argsOfCall(route, {}, serverArgs), [], host);
  if (route.program.config) await (await import("../../core/config/apply.js")).applyConfig(sources, route, host);
  const inputs = await withSampleInstances(route, {}, (instances) =>
    [...inputsOf(route)].map(([key, slot]) => ({
      key,
      described: describeSlot(slot, [], route, instances),
      isOption: slot.parameter.kind === "option",
      hasServerValue: sources.winning(slot) !== undefined,
    })),
  );
  const properties = inputs.map(({ key, described, isOption, hasServerValue }) => [
    key,
    schemaOf(described, isOption, hasServerValue),
  ]);
  const required = inputs
    .filter(({ described, hasServerValue }) => described.required && !hasServerValue)
    .map(({ key }) => key);
  return { type: "object", properties: Object.fromEntries(properties), required, additionalProperties: false };
}

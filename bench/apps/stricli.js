import { buildApplication, buildCommand, buildRouteMap, run } from "@stricli/core";

const OTHERS = ["remove", "update", "list", "show", "search", "login", "logout", "publish", "audit"];

const base = {
  verbose: { kind: "boolean", brief: "Say more", default: false },
  registry: { kind: "parsed", parse: String, brief: "Where apps come from", default: "main" },
};
const install = buildCommand({
  docs: { brief: "Install an app" },
  parameters: {
    flags: { ...base, force: { kind: "boolean", brief: "Replace an installed copy", default: false } },
    aliases: { v: "verbose", f: "force" },
    positional: { kind: "tuple", parameters: [{ parse: String, brief: "The app", placeholder: "name" }] },
  },
  func: ({ force, verbose, registry }, name) =>
    console.log(`installing ${name} force=${force} verbose=${verbose} from ${registry}`),
});
const other = (name) =>
  buildCommand({
    docs: { brief: `The ${name} command` },
    parameters: { flags: { ...base, all: { kind: "boolean", brief: "Every app" } }, aliases: { v: "verbose" } },
    func() {},
  });

const routes = buildRouteMap({
  routes: { install, ...Object.fromEntries(OTHERS.map((name) => [name, other(name)])) },
  docs: { brief: "" },
});
await run(buildApplication(routes, { name: "app" }), process.argv.slice(2), { process });

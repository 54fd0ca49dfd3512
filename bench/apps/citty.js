import { defineCommand, runMain } from "citty";

const OTHERS = ["remove", "update", "list", "show", "search", "login", "logout", "publish", "audit"];

const base = {
  verbose: { type: "boolean", alias: "v", description: "Say more", default: false },
  registry: { type: "string", description: "Where apps come from", default: "main" },
};
const install = defineCommand({
  meta: { name: "install", description: "Install an app" },
  args: {
    ...base,
    name: { type: "positional", description: "The app", required: true },
    force: { type: "boolean", alias: "f", description: "Replace an installed copy" },
  },
  run: ({ args: { name, force, verbose, registry } }) =>
    console.log(`installing ${name} force=${force} verbose=${verbose} from ${registry}`),
});
const other = (name) =>
  defineCommand({
    meta: { name, description: `The ${name} command` },
    args: { ...base, all: { type: "boolean", description: "Every app" } },
    run() {},
  });

await runMain(
  defineCommand({
    meta: { name: "app" },
    subCommands: { install, ...Object.fromEntries(OTHERS.map((name) => [name, other(name)])) },
  }),
);

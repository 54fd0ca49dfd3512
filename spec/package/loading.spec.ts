import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lines, words } from "../helpers/commands.js";
import { program, run } from "../helpers/processes.js";
import { repository, write } from "../helpers/scratch.js";

const place = program(
  `@command("app", { config: process.env.CONFIG }) class App extends Command {
    @command("install <name>") @desc(process.env.DESC ?? "Install") @option("--force") install(name) { this.context.say(name); }
  }
  await start(App);`,
  {
    "hooks.js": `import { appendFileSync } from "node:fs";
      export async function load(url, context, next) { appendFileSync("loaded", url + "\\n"); return next(url, context); }`,
    "register.js": 'import { register } from "node:module"; register("./hooks.js", import.meta.url);',
    "clean.config.json": "{}",
    "commented.config.json": "{ /* a comment */ }",
  },
);

test.each([
  ["install foo --force", {}, []],
  ["install --help", {}, ["builtins-answer.js"]],
  ["install --help", { FORCE_COLOR: "1" }, ["builtins-answer.js", "chalk"]],
  ["install --froce", {}, ["recovery-recover.js"]],
  ["completion bash -- app i", {}, ["builtins-answer.js", "completion-command.js"]],
  ["install foo", { CONFIG: "clean" }, ["config-apply.js"]],
  ["install foo", { CONFIG: "commented" }, ["config-apply.js", "json5"]],
])("%j with %j loads index.js and %j", async (line, env, more) => {
  write(place.cwd, { loaded: "" });
  await run(["node", "--import", "./register.js", "bin/app", ...words(line)], { cwd: place.cwd, env });
  const urls = lines(readFileSync(join(place.cwd, "loaded"), "utf8")).slice(1);
  const names = urls.map(
    (url) => /node_modules\/([^/]+)/.exec(url)?.[1] ?? url.replace(`file://${repository}/dist/`, ""),
  );
  // chalk brings Node's own modules with it.
  expect([...new Set(names)].filter((name) => !(env.FORCE_COLOR && name.startsWith("node:")))).toEqual([
    "index.js",
    ...more,
  ]);
});

// Minifying renames a class but not its methods, so a class is found by the declaration of one of those.
test.each([
  ["Session", "previewPlan"],
  ["Executor", "openRecorder"],
  ["Planner", "addRunning"],
])("only one ES module holds the class %s", (_, method) => {
  const declaration = new RegExp(`(?<!\\.\\s*)\\b${method}\\(`);
  const modules = readdirSync(join(repository, "dist")).filter((file) => file.endsWith(".js"));
  const holders = modules.filter((file) => declaration.test(readFileSync(join(repository, "dist", file), "utf8")));
  expect(holders).toEqual(["tasks-session.js"]);
});

const ERRORS = `AmbiguousNameError CommandError ConfigError ConstraintError DefinitionError InvalidValueError MissingArgumentError
  MissingOptionError MissingValueError UnexpectedArgumentError UnknownCommandError UnknownOptionError UsageError`;
const CORE = `${ERRORS} Command after argument before command decorate defaultTo desc dispatch helpSection include lazy onError
  option parse reopen required resume start without`;

test.each([
  ["index", CORE],
  ["reflect", CORE],
  ["testing", "capture verify"],
  ["docs", "breakingChanges describe toMan toMarkdown"],
  ["terminal", "ask confirm page password progress select spinner status style table"],
  ["plugins", "discover plugins"],
  ["mcp", "mcp"],
  ["bundle", "bundle"],
  ["workspace", "PackageTasks packages"],
  ["generate", "FileGenerator asGenerator"],
  ["tasks", "Tasks cache file inputs needs outputs rule service shell toArgv upToDate"],
])("%s exports what users need, and no more", async (entry, names) => {
  expect(Object.keys(await import(`${repository}/dist/${entry}.js`)).sort()).toEqual(names.split(/\s+/).sort());
});

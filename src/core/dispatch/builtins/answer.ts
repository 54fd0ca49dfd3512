import { quote, series } from "../../../support/text/escape.js";
import { MissingArgumentError } from "../../errors/index.js";
import { showHelp } from "../../help/help.js";
import { isLong } from "../../model/declared/syntax.js";
import { completionName } from "../../model/routes/builtins.js";
import { nothingToRun } from "../../model/routes/nothing-to-run.js";
import type { Route } from "../../model/routes/route.js";
import { defaultAt } from "../../model/routes/slot.js";
import { routeJoinedIn } from "../../parse/colons.js";
import { subcommandsNamed } from "../../parse/parse-args.js";
import type { Invocation } from "../invocation.js";
import { externalsOf, topicOf } from "./topic.js";

/** Receives a built-in's result as data, under `--json`. Without this callback, the result is printed as text. */
type ResultSink = ((value: unknown) => void) | undefined;

/** Runs the built-in that a command line asks for, such as help. The result is printed, or under `--json` returned. */
export async function runBuiltin(invocation: Invocation, explains = false) {
  let value: unknown;
  const sink: ResultSink = (result) => {
    value = result;
  };
  const exitCode = await (explains ? explainOptions : runRequest)(invocation, invocation.host.json ? sink : undefined);
  return { exitCode, value };
}

/** Runs help, completion, `--version` or an external program, and resolves to the exit code. */
export async function runRequest(invocation: Invocation, sink?: ResultSink): Promise<number> {
  const { line: args, host, route } = invocation;
  const { request } = args;
  await invocation.ready;
  if (request) {
    const words = args.words.slice(request.at + 1).filter((word) => word !== undefined);
    if (request.kind === "help") return helpCommand(words, invocation, sink);
    if (request.kind === "completion") return completionCommand(words, invocation);
    return (await import("../external/external.js")).runExternal(invocation);
  }
  if (args.asks("version") && !args.asks("help")) {
    for (const slot of route.slots) defaultAt(slot, invocation.instances).value(false);
    if (sink) sink(route.program.version);
    else host.stdout.write(`${route.program.version}\n`);
    return 0;
  }
  const asked = args.asks("help");
  if (!asked) await route.finder?.list(host);
  const mistake = asked ? undefined : nothingToRun(route);
  if (mistake) throw mistake;
  if (asked) await warnOfUnknownCommand(invocation);
  if (sink && !asked) throw missingCommand(route);
  if (sink)
    sink(await (await import("../../docs/formats.js")).describeTree(args.named, describeSettingsOf(invocation)));
  else await helpFor(asked ? args.named : route, invocation, asked ? "stdout" : "stderr");
  return asked ? 0 : 2;
}

/** After `app depoly --help`, the help of `app` alone would look like an answer about "depoly". */
async function warnOfUnknownCommand({ line: args, host }: Invocation): Promise<void> {
  const issue = args.faults.find(
    ({ code, word }) => code === "unknown-command" || (code === "ambiguous-name" && !isLong(word)),
  );
  if (!issue) return;
  const { message, suggestions } = await (await import("../../parse/word-errors.js")).wordError(issue, args.words);
  const hint = suggestions.length ? `  Did you mean ${series(suggestions.map(quote))}?\n` : "";
  host.stderr.write(`warning: ${message}\n${hint}\n`);
}

function describeSettingsOf(invocation: Invocation) {
  return { create: invocation.host.create, caller: invocation, host: invocation.host };
}

function missingCommand({ path, listed }: Route): Error {
  const names = listed.filter(({ settings }) => !settings.hidden).map(({ name }) => name);
  const remedy = `Choose from: ${names.join(", ")}.`;
  return new MissingArgumentError(`missing argument <command> for "${path.join(" ")}"`, { path, remedy });
}

/** Runs `help [command...] [--format <name>]`. Other flags, and words after the last command, are ignored. */
async function helpCommand(words: readonly string[], invocation: Invocation, sink: ResultSink): Promise<number> {
  const { line: args, host } = invocation;
  const names = [...words];
  const format = takeFormat(names);
  let route = args.named;
  for (const [index, name] of names.entries()) {
    await route.finder?.seek({ words: names, at: index }, host);
    const [subcommand, secondMatch] = subcommandsNamed(name, route);
    const flag = route.flags.get(names[index - 1] ?? "");
    const isValue = flag?.slot.parameter.value === "required" && !flag.negated;
    const joined = route.program.colons && !isValue ? await routeJoinedIn(name, route, host) : undefined;
    if (joined) route = joined;
    else if (subcommand && !secondMatch && !isValue) route = await route.enter(subcommand);
    else if (!route.hasCommands || name === "help") break;
    else if (name === completionName(route.program) && !route.parent) return completionCommand(["--help"], invocation);
    else if (!name.startsWith("-") && !isValue) {
      const external = route.program.external ? await import("../external/external.js") : undefined;
      const program = external?.findExternal(name, route, host);
      if (external && program) return external.runProgram(program, ["--help"], host);
      throw await (await import("../../parse/word-errors.js")).unknownCommand(name, route);
    }
  }
  if (format === undefined && !sink) await helpFor(route, invocation, "stdout");
  else {
    const settings = describeSettingsOf(invocation);
    const { describeTree, inFormat } = await import("../../docs/formats.js");
    if (sink)
      sink(
        await ((format ?? "json") === "json"
          ? describeTree(route, settings)
          : inFormat(format as string, route, settings)),
      );
    else host.stdout.write(await inFormat(format as string, route, settings));
  }
  return 0;
}

function takeFormat(words: string[]): string | undefined {
  const at = words.findIndex((word) => /^--format(=|$)/.test(word));
  if (at < 0) return undefined;
  return words[at] === "--format" ? (words.splice(at, 2)[1] ?? "") : words.splice(at, 1)[0]?.slice("--format=".length);
}

async function helpFor(route: Route, invocation: Invocation, stream: "stdout" | "stderr"): Promise<void> {
  const { host } = invocation;
  await showHelp(await topicOf(route, invocation), host[stream], host.env);
}

async function completionCommand(words: readonly string[], invocation: Invocation): Promise<number> {
  const { host, route } = invocation;
  const { completionText } = await import("../../completion/command.js");
  const context = { cwd: host.cwd, env: host.env, envFile: host.envFile, moreCommands: await externalsOf(route, host) };
  host.stdout.write(await completionText(words, route.root, context));
  return 0;
}

/** Runs `--explain-options`. The values must have been resolved. */
export async function explainOptions({ route, values, host }: Invocation, sink?: ResultSink): Promise<number> {
  const text = (await import("../../help/explain.js")).explain(route, values.outcomes);
  if (sink) sink(text);
  else host.stdout.write(text);
  return 0;
}

import { MissingArgumentError } from "../../errors/index.js";
import { showHelp } from "../../help/help.js";
import { completionName } from "../../model/routes/builtins.js";
import { nothingToRun } from "../../model/routes/nothing-to-run.js";
import type { Route } from "../../model/routes/route.js";
import { defaultAt } from "../../model/routes/slot.js";
import { subcommandsNamed } from "../../parse/parse-args.js";
import type { Invocation } from "../invocation.js";
import { externalsOf, topicOf } from "./topic.js";

/** Takes an answer as data. Without one, answers are printed. */
type Keep = ((value: unknown) => void) | undefined;

/** Answers a line that is thrud's to answer: in text, or under `--json` with a value. */
export async function answerLine(invocation: Invocation, explains = false) {
  let value: unknown;
  const keep: Keep = (answer) => {
    value = answer;
  };
  const exitCode = await (explains ? answerExplain : answer)(invocation, invocation.host.json ? keep : undefined);
  return { exitCode, value };
}

/** Resolves to the exit code. */
export async function answer(invocation: Invocation, keep?: Keep): Promise<number> {
  const { line, host, route } = invocation;
  const { request } = line;
  await invocation.ready;
  if (request) {
    const words = line.words.slice(request.at + 1).filter((word) => word !== undefined);
    if (request.kind === "help") return helpCommand(words, invocation, keep);
    if (request.kind === "completion") return completionCommand(words, invocation);
    return (await import("../external/external.js")).runExternal(invocation);
  }
  if (line.asks("version") && !line.asks("help")) {
    for (const slot of route.slots) defaultAt(slot, invocation.instances).value(false);
    if (keep) keep(route.program.version);
    else host.stdout.write(`${route.program.version}\n`);
    return 0;
  }
  const asked = line.asks("help");
  if (!asked) await route.finder?.list(host);
  const mistake = asked ? undefined : nothingToRun(route);
  if (mistake) throw mistake;
  if (keep && !asked) throw missingCommand(route);
  if (keep) keep(await (await import("../../docs/formats.js")).describeTree(line.named, makerOf(invocation)));
  else await helpFor(asked ? line.named : route, invocation, asked ? "stdout" : "stderr");
  return asked ? 0 : 2;
}

function makerOf(invocation: Invocation) {
  return { create: invocation.host.create, caller: invocation, host: invocation.host };
}

function missingCommand({ path, listed }: Route): Error {
  const names = listed.filter(({ settings }) => !settings.hidden).map(({ name }) => name);
  const remedy = `Choose from: ${names.join(", ")}.`;
  return new MissingArgumentError(`missing argument <command> for "${path.join(" ")}"`, { path, remedy });
}

/** `help [command...] [--format <name>]`. Other flags, and words after the last command, are passed over. */
async function helpCommand(words: readonly string[], invocation: Invocation, keep: Keep): Promise<number> {
  const { line, host } = invocation;
  const names = [...words];
  const format = takeFormat(names);
  let route = line.named;
  for (const [index, name] of names.entries()) {
    await route.finder?.seek({ words: names, at: index }, host);
    const [subcommand, rival] = subcommandsNamed(name, route);
    const flag = route.flags.get(names[index - 1] ?? "");
    const isValue = flag?.slot.parameter.value === "required" && !flag.negated;
    if (subcommand && !rival && !isValue) route = await route.enter(subcommand);
    else if (!route.hasCommands || name === "help") break;
    else if (name === completionName(route.program) && !route.parent) return completionCommand(["--help"], invocation);
    else if (!name.startsWith("-") && !isValue) {
      const external = route.program.external ? await import("../external/external.js") : undefined;
      const program = external?.findExternal(name, route, host);
      if (external && program) return external.runProgram(program, ["--help"], host);
      throw (await import("../../parse/word-errors.js")).unknownCommand(name, route, await route.finder?.names());
    }
  }
  if (format === undefined && !keep) await helpFor(route, invocation, "stdout");
  else {
    const maker = makerOf(invocation);
    const { describeTree, inFormat } = await import("../../docs/formats.js");
    if (keep)
      keep(
        await ((format ?? "json") === "json" ? describeTree(route, maker) : inFormat(format as string, route, maker)),
      );
    else host.stdout.write(await inFormat(format as string, route, maker));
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
  const place = { cwd: host.cwd, env: host.env, moreCommands: await externalsOf(route, host) };
  host.stdout.write(await completionText(words, route.root, place));
  return 0;
}

/** Answers `--explain-options`, once the values are settled. */
export async function answerExplain({ route, values, host }: Invocation, keep?: Keep): Promise<number> {
  const text = (await import("../../help/explain.js")).explain(route, values.outcomes);
  if (keep) keep(text);
  else host.stdout.write(text);
  return 0;
}

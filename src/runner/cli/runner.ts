import { invocationOf } from "../../core/dispatch/invocation-of.js";
import { CommandError, UnknownOptionError } from "../../core/errors/index.js";
import { SITES } from "../../core/model/declared/declarations.js";
import type { CompletionContext } from "../../core/model/declared/settings.js";
import type { Slot } from "../../core/model/routes/slot.js";
import { absolute } from "../../core/parse/paths.js";
import { argument, Command, command, desc, onError, option, parse } from "../../index.js";
import { isFile, isFolder } from "../../support/system/files.js";
import { echoPath } from "../../support/text/escape.js";
import { attachSession, type Goals, orDefault, type Project, Session, type TaskRequest } from "../tasks/index.js";
import { type CommandLineParts, readGoals, readTaskName, splitCommandLine } from "./args/goals.js";
import { planCommandLine } from "./args/plan.js";
import { Variables } from "./args/variables.js";
import { loadProject, withoutLinks } from "./project/project.js";
import { type LaunchEnvironment, type RestartState, takeRestartState } from "./start.js";
import type { WatchSteps } from "./watch/watch.js";

/** The build puts the version of the package here. */
declare const THRUD_VERSION: string;

const GRAPH_FORMATS = ["text", "json", "dot"];
const STYLES = ["lines", "prefix", "group"] as const;
const LOOKING = { group: "Looking" };
const RUNNING = { group: "Running" };
const NOT_FILTERED = ["watch", "graph"];
const restart = () => import("./restart.js");
const reports = () => import("./inspect/reports.js");

@command("thrud", {
  version: THRUD_VERSION,
  passthrough: true,
  examples: ["thrud -T", "thrud build test -- --verbose", "thrud -j 4 db:migrate[3] STAGE=prod", "thrud help build"],
})
@desc(
  "Run the tasks of the nearest Thrudfile",
  "These flags go before the first task. A task's own options go after its name, " +
    "and those after -- go to every task that has them.",
)
export class Runner extends Command {
  @argument("[tasks...]", { desc: "Tasks with their arguments and options, and NAME=value", complete })
  words!: string[];

  @option("-f, --file <path>", { desc: "Use this task file", type: "path" }) file?: string;
  @option("-C, --directory <dir>", { desc: "Act as if started in this folder", type: "path" }) directory?: string;
  @option("--init", { desc: "Write a first Thrudfile.ts" }) init = false;
  @option("--new <folder>", { type: "path", conflicts: ["init", "directory", "words"] })
  @desc("Write a new program, ready to ship")
  new?: string;

  @option("-T, --tasks [pattern]", { ...LOOKING, desc: "List the described tasks", implied: "" }) tasks?: string;
  @option("--all", { ...LOOKING, desc: "List the undescribed tasks too" }) all = false;
  @option("--group <name>", { ...LOOKING, desc: "List one group" }) group?: string;
  @option("-W, --where <task>", { ...LOOKING, desc: "Show the file and line of a task", complete }) where?: string;
  @option("--graph [format]", {
    ...LOOKING,
    desc: "Show prerequisites as text, json or dot",
    implied: "text",
    complete: () => GRAPH_FORMATS,
  })
  graph?: string;

  @option("-n, --dry-run", { ...RUNNING, desc: "Say what would run, and why" }) dryRun = false;
  @option("-t, --trace", { ...RUNNING, desc: "Say what runs and why, with times and full stacks" }) trace = false;
  @option("-j, --jobs <n>", { ...RUNNING, desc: "Run this many tasks at once", type: atLeastOne }) jobs = 1;
  @option("--output <style>", { ...RUNNING, desc: "How tasks that run side by side print", choices: STYLES })
  output: (typeof STYLES)[number] = "lines";
  @option("-q, --quiet", { ...RUNNING, desc: "Leave out echoes and status lines" }) quiet = false;
  @option("-w, --watch", {
    ...RUNNING,
    conflicts: ["init", "new", "tasks", "all", "group", "where", "graph", "dryRun"],
  })
  @desc("Run again whenever an input changes")
  watch = false;
  @option("-k, --keep-going", { ...RUNNING, desc: "After a failure, skip only what depends on it" }) keepGoing = false;
  @option("-B, --always-make", { ...RUNNING, desc: "Treat every task as stale" }) alwaysMake = false;
  @option("--rerun <task...>", { ...RUNNING, desc: "Treat this task as stale", complete }) rerun!: string[];
  @option("--no-cache", { ...RUNNING, desc: "Neither restore nor store the tasks that have @cache" }) noCache = false;
  @option("--affected <ref>", { ...RUNNING, conflicts: NOT_FILTERED })
  @desc("Run only what a change since this git revision can reach")
  affected?: string;
  @option("--shard <part/of>", { ...RUNNING, conflicts: NOT_FILTERED, type: shardOf })
  @desc("Run one fixed part of the tasks, such as 2/3")
  shard?: readonly [number, number];
  @option("--check-inputs", { ...RUNNING, conflicts: [...NOT_FILTERED, "dryRun", "jobs"] })
  @desc("Fail if a task reads a file that it does not declare")
  checkInputs = false;
  @option("--dependants", { ...RUNNING, desc: "Also run what depends on the named tasks" }) dependants = false;
  @option("--clean", { ...RUNNING, desc: "Remove the files that tasks made" }) clean = false;
  straceLog: string | undefined;

  async run(): Promise<void> {
    const invocation = invocationOf(this.context);
    const { host } = invocation;
    if (this.directory !== undefined) host.cwd = existingFolder(this.directory);
    this.file = taskFileOf(this, this.context.warn);
    if (this.init) return (await import("./scaffold/init.js")).init(this.context, this.dryRun);
    if (this.new !== undefined)
      return (await import("./scaffold/init.js")).newProgram(this.new, this.context, this.dryRun);
    if (this.words.join(" ") === "help")
      return (await reports()).overview(invocation, () => loadProject(this.file, host));
    if (this.where !== undefined) Object.assign(globalThis, { [SITES]: true });

    const start = takeRestartState(host.env);
    if (start) (await restart()).followParent(host);
    else if (this.watch)
      await (await restart()).runInChild(host, { cwd: process.cwd(), env: host.env }, { watch: "first" });
    else if (this.checkInputs) await (await import("./strace.js")).runUnderStrace(host);
    this.straceLog = start?.straceLog;
    const variables = new Variables(this.words, host.env, start?.variables);
    if (start?.watch) return this.runWatching(start, variables);

    const session = this.openSession(await loadProject(this.file, host));
    if (this.tasks !== undefined || this.all || this.group !== undefined) {
      return (await reports()).listTasks(session, host, this);
    }
    if (this.where !== undefined) return (await reports()).locate(this.where, session, host);

    // In `--graph build`, the word after the flag is a task and not a format.
    const format = this.graph === undefined || GRAPH_FORMATS.includes(this.graph) ? this.graph : "text";
    const words = [...(format === this.graph ? [] : [this.graph as string]), ...(await this.taskWords(session))];
    const reload = async (corrected: RestartState) =>
      (await restart()).runInChild(host, variables.origin as LaunchEnvironment, { ...start, ...corrected });
    const read = this.goalsReader(splitCommandLine(words), session, variables, reload);
    if (format) return (await reports()).showGraph(format, await read(), session, host);
    const plan = await planCommandLine(read, session, host);
    if (this.clean) await session.clean();
    await session.run(this.affected !== undefined || this.shard ? await session.filter(plan, this) : plan);
  }

  @onError(UnknownOptionError)
  explainMisplacedOption(error: UnknownOptionError): never {
    if (error.remedy || error.suggestions.length || error.path.length > 1) throw error;
    throw Object.assign(error, { remedy: "A task's own options go after its name, or after --." });
  }

  private openSession(project: Project, last?: Session): Session {
    const { host } = invocationOf(this.context);
    const session = new Session(host, project, this, last?.runtime);
    attachSession(host, session);
    return session;
  }

  private async runWatching(start: RestartState, variables: Variables): Promise<never> {
    const invocation = invocationOf(this.context);
    const { host } = invocation;
    const reload = async (corrected: RestartState) => (await restart()).exitAndRestart({ ...start, ...corrected });
    let parts: CommandLineParts | undefined;
    const steps: WatchSteps = {
      load: () => loadProject(this.file, host),
      open: (project, last) => this.openSession(project, last),
      plan: async (session, isFirst) => {
        const words = await this.taskWords(session);
        parts ??= splitCommandLine(words.length ? words : this.rerun);
        if (!isFirst) [this.alwaysMake, this.rerun] = [false, []];
        const plan = await planCommandLine(this.goalsReader(parts, session, variables, reload), session, host);
        if (isFirst && this.clean) await session.clean();
        return plan;
      },
    };
    return new (await import("./watch/watch.js")).WatchLoop(invocation, start, steps, this.quiet).run();
  }

  /**
   * Returns a function that reads the goals from the command line.
   *
   * @param reload Restarts the runner, if the task file was loaded with the wrong variables.
   */
  private goalsReader(
    parts: CommandLineParts,
    session: Session,
    variables: Variables,
    reload: (corrected: RestartState) => Promise<never>,
  ) {
    const invocation = invocationOf(this.context);
    return async (taken?: Set<number>): Promise<Goals> => {
      const rerun: TaskRequest[] = [];
      for (const name of this.rerun) rerun.push(...(await readTaskName(name, session, invocation)));
      const isEmpty = !parts.own.length && !parts.rest;
      // With `--graph` or `--clean`, a command line without tasks means no task, rather than the default task.
      if (isEmpty && !rerun.length && (this.graph !== undefined || (this.clean && !this.watch)))
        return { requests: [] };
      const goals = {
        ...(await readGoals(isEmpty ? splitCommandLine(this.rerun) : parts, session, invocation, taken)),
        rerun,
      };
      const corrected = variables.corrected(goals.variables ?? []);
      if (corrected) await reload({ variables: corrected });
      return this.dependants ? (await reports()).withDependants(goals, session) : goals;
    };
  }

  /**
   * Returns the words for the tasks. The parser drops a `--` before the first task, and this method restores it, to
   * mean that the default task's words follow. If the default task has no use for the next word, the `--` is assumed to
   * come from a package manager and stays dropped.
   */
  private async taskWords({ project }: Session): Promise<string[]> {
    const { argv } = this.context;
    const { words } = this;
    if (argv[argv.length - words.length - 1] !== "--") return words;
    const isForDefaultTask =
      words[0]?.startsWith("-") !== false || (await orDefault(project.root)).positionals.length > 0;
    return isForDefaultTask ? ["--", ...words] : words;
  }
}

function atLeastOne(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new Error("Expected a whole number, 1 or more.");
}

function shardOf(text: string): readonly [number, number] {
  const [part = 0, count = 0] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (part >= 1 && part <= count) return [part, count];
  throw new Error("Expected a part and the number of parts, such as 2/3.");
}

function existingFolder(folder: string): string {
  if (isFolder(folder)) return withoutLinks(folder);
  throw new CommandError(`there is no folder ${echoPath(folder)}`, { exitCode: 2 });
}

/** Returns the file that `-f` names. As in Make, a relative path starts from the folder of `-C`. */
function taskFileOf({ file, directory, context }: Runner, warn?: (line: string) => void): string | undefined {
  if (file === undefined || directory === undefined) return file;
  const { route, values } = invocationOf(context);
  const typed = values.winning(route.find("file") as Slot)?.[0]?.text as string;
  const inFolder = absolute(typed, { cwd: withoutLinks(directory), env: context.env });
  if (isFile(inFolder) || !isFile(file)) return inFolder;
  // thrud 0.1 resolved the path from the user's working folder, so that is still tried.
  warn?.(`warning: there is no ${echoPath(inFolder)}, so ${echoPath(file)} is used. Give -f its whole path.`);
  return file;
}

async function complete(word: string, context: CompletionContext) {
  const typed = await parse(Runner, context.argv, context).catch(() => undefined);
  const { root } = await loadProject(typed && taskFileOf(typed), {
    cwd: withoutLinks(typed?.directory ?? context.cwd),
    env: context.env,
  });
  return (await import("./args/complete.js")).completeTasks(root, typed?.words ?? [], word, context);
}

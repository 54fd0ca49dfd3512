import { command, desc } from "../../core/decorators/commands.js";
import { onError } from "../../core/decorators/methods.js";
import { argument, option } from "../../core/decorators/parameters.js";
import { Command } from "../../core/dispatch/context.js";
import { parse } from "../../core/dispatch/entry.js";
import { invocationOf } from "../../core/dispatch/invocation.js";
import { CommandError, UnknownOptionError } from "../../core/errors/index.js";
import { SITES } from "../../core/model/declared/declarations.js";
import type { CompletionContext } from "../../core/model/declared/settings.js";
import type { Slot } from "../../core/model/routes/slot.js";
import { absolute } from "../../core/parse/paths.js";
import { isFile, isFolder } from "../../support/system/files.js";
import { echoPath } from "../../support/text/escape.js";
import { attachSession, type Goals, orDefault, type Project, Session, type TaskRequest } from "../tasks/index.js";
import { type Parts, partsOf, readLine, readName } from "./args/goals.js";
import { planLine } from "./args/plan.js";
import { Variables } from "./args/variables.js";
import { loadProject } from "./project/project.js";
import { type LaunchEnvironment, type RestartState, takeStart } from "./start.js";
import type { Steps } from "./watch/watch.js";

/** The build puts the version of the package here. */
declare const THRUD_VERSION: string;

const GRAPH_FORMATS = ["text", "json", "dot"];
const STYLES = ["lines", "prefix", "group"] as const;
const LOOKING = { group: "Looking" };
const RUNNING = { group: "Running" };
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
  @option("--dependants", { ...RUNNING, desc: "Also run what depends on the named tasks" }) dependants = false;
  @option("--clean", { ...RUNNING, desc: "Remove the files that tasks made" }) clean = false;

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

    const start = takeStart(host.env);
    if (start) (await restart()).followFirst(host);
    else if (this.watch)
      await (await restart()).runAgain(host, { cwd: process.cwd(), env: host.env }, { watch: "first" });
    const variables = new Variables(this.words, host.env, start?.variables);
    if (start?.watch) return this.keepRunning(start, variables);

    const session = this.open(await loadProject(this.file, host));
    if (this.tasks !== undefined || this.all || this.group !== undefined) {
      return (await reports()).listTasks(session, host, this);
    }
    if (this.where !== undefined) return (await reports()).locate(this.where, session, host);

    // In `--graph build`, the word is no format.
    const format = this.graph === undefined || GRAPH_FORMATS.includes(this.graph) ? this.graph : "text";
    const words = [...(format === this.graph ? [] : [this.graph as string]), ...(await this.taskWords(session))];
    const reload = async (right: RestartState) =>
      (await restart()).runAgain(host, variables.origin as LaunchEnvironment, right);
    const read = this.reader(partsOf(words), session, variables, reload);
    if (format) return (await reports()).showGraph(format, await read(), session, host);
    const plan = await planLine(read, session, host);
    if (this.clean) await session.clean();
    await session.run(plan);
  }

  @onError(UnknownOptionError)
  misplaced(error: UnknownOptionError): never {
    if (error.remedy || error.suggestions.length || error.path.length > 1) throw error;
    throw Object.assign(error, { remedy: "A task's own options go after its name, or after --." });
  }

  private open(project: Project, last?: Session): Session {
    const { host } = invocationOf(this.context);
    const session = new Session(host, project, this, last?.runtime);
    attachSession(host, session);
    return session;
  }

  private async keepRunning(start: RestartState, variables: Variables): Promise<never> {
    const invocation = invocationOf(this.context);
    const { host } = invocation;
    const reload = async (right: RestartState) => (await restart()).giveWayTo({ ...start, ...right });
    let parts: Parts | undefined;
    const steps: Steps = {
      load: () => loadProject(this.file, host),
      open: (project, last) => this.open(project, last),
      plan: async (session, isFirst) => {
        const words = await this.taskWords(session);
        parts ??= partsOf(words.length ? words : this.rerun);
        if (!isFirst) [this.alwaysMake, this.rerun] = [false, []];
        const plan = await planLine(this.reader(parts, session, variables, reload), session, host);
        if (isFirst && this.clean) await session.clean();
        return plan;
      },
    };
    return new (await import("./watch/watch.js")).Watching(invocation, start, steps, this.quiet).run();
  }

  /** @param reload Starts over, for a task file that was loaded with the wrong variables. */
  private reader(
    parts: Parts,
    session: Session,
    variables: Variables,
    reload: (right: RestartState) => Promise<never>,
  ) {
    const invocation = invocationOf(this.context);
    return async (taken?: Set<number>): Promise<Goals> => {
      const rerun: TaskRequest[] = [];
      for (const name of this.rerun) rerun.push(await readName(name, session, invocation));
      const isEmpty = !parts.own.length && !parts.rest;
      // For these, a line without tasks means none, rather than the default.
      if (isEmpty && !rerun.length && (this.graph !== undefined || (this.clean && !this.watch)))
        return { requests: [] };
      const goals = { ...(await readLine(isEmpty ? partsOf(this.rerun) : parts, session, invocation, taken)), rerun };
      const right = variables.corrected(goals.variables ?? []);
      if (right) await reload({ variables: right });
      return this.dependants ? (await reports()).withDependants(goals, session) : goals;
    };
  }

  /**
   * A `--` before the first task is not among the arguments. It says that the default task's words follow, unless that
   * can have no use for the first: then it was left by a package manager.
   */
  private async taskWords({ project }: Session): Promise<string[]> {
    const { argv } = this.context;
    const { words } = this;
    if (argv[argv.length - words.length - 1] !== "--") return words;
    const isDefaults = words[0]?.startsWith("-") !== false || (await orDefault(project.root)).positionals.length > 0;
    return isDefaults ? ["--", ...words] : words;
  }
}

function atLeastOne(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new Error("Expected a whole number, 1 or more.");
}

function existingFolder(folder: string): string {
  if (isFolder(folder)) return folder;
  throw new CommandError(`there is no folder ${echoPath(folder)}`, { exitCode: 2 });
}

/** The file of `-f`. As in Make, it is looked for from the folder of `-C`. */
function taskFileOf({ file, directory, context }: Runner, warn?: (line: string) => void): string | undefined {
  if (file === undefined || directory === undefined) return file;
  const { route, values } = invocationOf(context);
  const typed = values.winning(route.find("file") as Slot)?.[0]?.text as string;
  const inFolder = absolute(typed, { cwd: directory, env: context.env });
  if (isFile(inFolder) || !isFile(file)) return inFolder;
  // thrud 0.1 looked only where the user stood.
  warn?.(`warning: there is no ${echoPath(inFolder)}, so ${echoPath(file)} is used. Give -f its whole path.`);
  return file;
}

async function complete(word: string, context: CompletionContext) {
  const typed = await parse(Runner, context.argv, context).catch(() => undefined);
  const { root } = await loadProject(typed && taskFileOf(typed), {
    cwd: typed?.directory ?? context.cwd,
    env: context.env,
  });
  return (await import("./args/complete.js")).completeTasks(root, typed?.words ?? [], word, context);
}

import type { Host } from "../../../core/dispatch/host/host.js";
import { Invocation } from "../../../core/dispatch/invocation.js";
import { isForBuiltin } from "../../../core/dispatch/stages.js";
import { halt } from "../../../core/errors/halt.js";
import type { Route } from "../../../core/model/routes/route.js";
import { isRequired } from "../../../core/model/specs/spec.js";
import { parseArgs } from "../../../core/parse/parse-args.js";
import { ParsedArgs, type Words } from "../../../core/parse/parsed-args.js";
import { path } from "../../../support/system/node.js";
import type { Session } from "../../tasks/index.js";
import { descend, expand, gatheredBy, orDefault, splitCall, TaskRequest } from "../../tasks/index.js";
import { ASSIGNMENT } from "./variables.js";

const mistakes = () => import("./mistakes.js");

/** If a task's words ask for help or `--explain-options`, prints that and throws a `Halt`, so that no task runs. */
export async function answerIfAsked(line: ParsedArgs, host: Host): Promise<void> {
  if (!isForBuiltin(line) && !line.asks("explain")) return;
  const invocation = new Invocation(host).follow(line);
  const answers = await import("../../../core/dispatch/builtins/answer.js");
  if (isForBuiltin(line)) throw halt(await answers.runRequest(invocation));
  await invocation.fill();
  throw halt(await answers.explainOptions(invocation));
}

/** Splits the words before `--` into tasks. Each task's words are read by one call of the ordinary parser. */
export class TaskArgsReader {
  /** The names of the variables that the words have set. */
  readonly variables: string[] = [];
  private at = 0;
  private readonly root: Route;

  constructor(
    private readonly words: Words,
    private readonly session: Session,
    private readonly host: Host,
    private readonly runner: Route,
  ) {
    this.root = session.project.root;
  }

  async readAll(): Promise<TaskRequest[]> {
    const requests: TaskRequest[] = [];
    while (this.at < this.words.length) {
      const word = this.words[this.at];
      if (word === undefined || this.assign(word)) this.at++;
      else requests.push(...((await this.readWildcard(word)) ?? [await this.readTask(word, requests.at(-1))]));
    }
    return requests.length ? requests : [TaskRequest.at(await orDefault(this.root))];
  }

  /** Expands a name with `*`, or the name of a task that every package has. Each matching task reads the words that follow the name. */
  private async readWildcard(word: string): Promise<TaskRequest[] | undefined> {
    const { name, args } = splitCall(word);
    const routes =
      (await gatheredBy(withoutRoot(name), this.root)) ?? (await expand(name, this.root, args !== undefined));
    const from = this.at + 1;
    const requests: TaskRequest[] = [];
    for (const route of routes) {
      const end = this.at;
      this.at = from;
      const request = await this.readWords(route, args ?? [], undefined);
      if (requests[0] && end !== this.at) throw (await mistakes()).ambiguousWildcardWords(word, requests[0], request);
      requests.push(request);
    }
    return requests.length ? requests : undefined;
  }

  private async readTask(word: string, previous: TaskRequest | undefined): Promise<TaskRequest> {
    const { root, words } = this;
    const call = splitCall(withoutRoot(word));
    let route = await descend(root, call.name, true);
    let args = route && call.args;
    const file = route ? undefined : await this.fileNamed(word);
    if (route || file) this.at++;
    else if (word === "help") await this.help();
    else if (previous || !(await orDefault(root)).positionals.length) {
      throw await (await mistakes()).unknownTask(word, previous, this.session);
    }
    // `db migrate[3]` is `db:migrate[3]`.
    while (route && !args && route.subcommands.size) {
      const next = splitCall(words[this.at] ?? "");
      const below: Route | undefined = await descend(route, next.name, true);
      if (!below) break;
      [route, args] = [below, next.args];
      this.at++;
    }

    return this.readWords(
      file?.route ?? (args && route ? await orDefault(route) : route) ?? root,
      file ? [] : args,
      file,
    );
  }

  /** Reads the words after a task's name, and reads them again whenever an error handler resumes. */
  private async readWords(
    start: Route,
    args: readonly string[] | undefined,
    file: TaskRequest | undefined,
  ): Promise<TaskRequest> {
    const { host } = this;
    for (let invocation: Invocation | undefined; ; ) {
      const line = await this.parseTaskWords(start, args);
      for (const arg of args ?? []) line.takePositional(arg);
      await answerIfAsked(line, host);
      if (!line.faults.length) {
        this.at = line.at;
        return file ? file.with(line) : TaskRequest.of(line);
      }
      const [first] = line.faults;
      if (first?.code === "unknown-option" && this.runner.flags.has(first.word)) {
        throw (await mistakes()).misplacedRunnerFlag(first.word, line.route);
      }
      invocation = (invocation ?? new Invocation(host)).follow(line);
      await (await import("../../../core/dispatch/recovery/recover.js")).recover(invocation, await invocation.fill());
    }
  }

  /** Parses one task's words, and stops at the first word that is not that task's. */
  private parseTaskWords(start: Route, args: readonly string[] | undefined): Promise<ParsedArgs> {
    const claim = async (word: string, line: ParsedArgs) => {
      const task = line.naming && line.route.fallback ? await orDefault(line.route) : line.route;
      const argument = args ? undefined : task === line.route ? line.nextArgument : task.positionals[0];
      const isArgumentEmpty = argument && !line.typed.has(argument.parameter.origin);
      if (isArgumentEmpty && isRequired(argument.parameter)) return undefined;
      if (this.assign(word)) return "skip";
      // In a namespace, an unknown word is an unknown task of that namespace.
      const mayBelongToTask = argument || (line.naming && line.route.hasCommands);
      return !mayBelongToTask || (await this.namesTask(word)) ? "stop" : undefined;
    };
    const isCommand = (word: string) =>
      this.root.subcommands.has(splitCall(word).name.split(":")[0] ?? "") || this.root.subcommands.has(word);
    return parseArgs(start, this.words, { from: this.at, claim, isCommand });
  }

  private async namesTask(word: string): Promise<boolean> {
    if (await descend(this.root, splitCall(withoutRoot(word)).name)) return true;
    if ((await expand(splitCall(word).name, this.root, true)).length && word.includes(":")) return true;
    const { targets, files } = await this.session.catalog();
    return targets.has(files.disk.canonicalPath(word));
  }

  /** Finds the task that makes a file. The path may be relative to the task file or to the user's working folder. */
  private async fileNamed(word: string): Promise<TaskRequest | undefined> {
    const catalog = await this.session.catalog();
    const { folder } = this.session.project;
    const spellings = [word, path.relative(folder, path.resolve(this.host.cwd, word))];
    return spellings.reduce<TaskRequest | undefined>((found, name) => found ?? catalog.makerOf(name), undefined);
  }

  private assign(word: string): boolean {
    const [, name, value] = ASSIGNMENT.exec(word) ?? [];
    if (name === undefined) return false;
    this.host.env[name] = value;
    this.variables.push(name);
    return true;
  }

  /** `help db:migrate` is `help db migrate`. */
  private async help(): Promise<void> {
    const [topic, ...more] = this.words.slice(this.at + 1);
    const route = await descend(this.root, topic ?? "");
    const line = new ParsedArgs(this.root, ["help", ...(route?.path.slice(1) ?? [topic]), ...more]);
    line.request = { kind: "help", at: 0 };
    await answerIfAsked(line, this.host);
  }
}

/** Drops a leading colon, which is redundant because every name on the command line starts at the root. */
function withoutRoot(word: string): string {
  return word.startsWith(":") ? word.slice(1) : word;
}

import type { Host } from "../dispatch/host.js";
import { Invocation } from "../dispatch/invocation.js";
import { wantsAnswer } from "../dispatch/run.js";
import { halt } from "../errors/halt.js";
import { UsageError } from "../errors/index.js";
import type { Route } from "../model/route.js";
import type { Slot } from "../model/slots.js";
import { isRequired } from "../model/spec.js";
import { Line, type Words } from "../parse/line.js";
import { walk } from "../parse/walk.js";
import { path } from "../system/node.js";
import { descend, orDefault, splitCall } from "../tasks/names.js";
import { CommonOptions } from "../tasks/options.js";
import type { Session } from "../tasks/session.js";
import type { Task } from "../tasks/task.js";
import { Wish } from "../tasks/wish.js";
import { quote } from "../text/escape.js";

const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;
const mistakes = () => import("./mistakes.js");

/** Reads `task [its words] task2 ... [-- options] [-- tail]`. Each task's part is one walk of the ordinary parser. */
export async function readLine(all: readonly string[], session: Session, runner: Invocation): Promise<Wish[]> {
  const { host } = runner;
  const [own, rest] = cutAtDashes(all);
  const reader = new Reader(own, session.finder.root, session, host, runner.route);
  const wishes = await reader.readAll();
  const { line: last } = wishes.at(-1) as Wish;

  if (rest && last.rest === "positionals" && !last.route.tail)
    for (const word of ["--", ...rest]) last.takePositional(word);
  else if (rest) {
    const [options, tail = []] = cutAtDashes(rest);
    const common = new CommonOptions(options);
    session.planner.common = common;
    for (const { line } of wishes) await common.applyTo(line);
    common.takeArguments(last);
    const withTail = wishes.filter(({ line }) => line.route.tail);
    for (const word of tail) {
      for (const { line } of withTail) line.giveWord(line.route.tail as Slot, word);
      if (!withTail.length) last.takePositional(word);
    }
  }

  for (const wish of wishes) {
    await answerIfAsked(wish.line, host);
    const earlier = session.planner.named.get(wish.identity);
    if (earlier && optionsOf(earlier) !== optionsOf(wish.line)) {
      const remedy = "A task runs once for each set of arguments: name it once.";
      throw new UsageError(`the task ${quote(wish.name)} is named twice with different options`, {
        path: wish.line.route.path,
        remedy,
      });
    }
    session.planner.named.set(wish.identity, earlier ?? wish.line);
  }
  return wishes;
}

/** Plans the named tasks, and checks that every word after `--` was some task's. */
export async function planLine(wishes: readonly Wish[], { planner }: Session): Promise<Task[]> {
  const tasks: Task[] = [];
  for (const wish of wishes) tasks.push(await planner.plan(wish, undefined, "handle"));
  const { leftOver } = planner.common;
  if (leftOver !== undefined) throw (await mistakes()).unclaimed(leftOver, [...planner.tasks.values()]);
  return tasks;
}

function cutAtDashes(words: readonly string[]): [string[], string[] | undefined] {
  const at = words.indexOf("--");
  return at < 0 ? [[...words], undefined] : [words.slice(0, at), words.slice(at + 1)];
}

function optionsOf({ route, typed }: Line): string {
  return JSON.stringify(
    route.slots.map(({ parameter }) => typed.get(parameter.origin)?.map(({ text, negated }) => [text, !negated])),
  );
}

/** Help and `--explain-options` answer for one task, and nothing runs. */
async function answerIfAsked(line: Line, host: Host): Promise<void> {
  if (!wantsAnswer(line) && !line.asks("explain")) return;
  const invocation = new Invocation(host).follow(line);
  const answers = await import("../dispatch/answer.js");
  if (wantsAnswer(line)) throw halt(await answers.answer(invocation));
  await invocation.fill();
  throw halt(await answers.answerExplain(invocation));
}

class Reader {
  private at = 0;

  constructor(
    private readonly words: Words,
    private readonly root: Route,
    private readonly session: Session,
    private readonly host: Host,
    private readonly runner: Route,
  ) {}

  async readAll(): Promise<Wish[]> {
    const wishes: Wish[] = [];
    while (this.at < this.words.length) {
      const word = this.words[this.at];
      if (word === undefined || this.assign(word)) this.at++;
      else wishes.push(await this.readTask(word, wishes.at(-1)));
    }
    return wishes.length ? wishes : [Wish.at(await orDefault(this.root))];
  }

  private async readTask(word: string, previous: Wish | undefined): Promise<Wish> {
    const { root, words, host } = this;
    const call = splitCall(word.replace(/^:/, ""));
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

    const start = file?.route ?? (args && route ? await orDefault(route) : route) ?? root;
    for (let invocation: Invocation | undefined; ; ) {
      const line = await this.walkFrom(start, file ? [] : args);
      for (const arg of args ?? []) line.takePositional(arg);
      await answerIfAsked(line, host);
      if (!line.faults.length) {
        this.at = line.at;
        return file ? new Wish(line.route, file.target, line) : Wish.of(line);
      }
      const [first] = line.faults;
      if (first?.code === "unknown-option" && this.runner.flags.has(first.word))
        throw (await mistakes()).tooLate(first.word, line.route);
      invocation = (invocation ?? new Invocation(host)).follow(line);
      await (await import("../dispatch/recover.js")).recover(invocation, await invocation.fill());
    }
  }

  /** Walks one task's words, up to the first that belongs to no task or to the next. */
  private walkFrom(start: Route, args: readonly string[] | undefined): Promise<Line> {
    const claim = async (word: string, line: Line) => {
      const task = line.naming && line.route.fallback ? await orDefault(line.route) : line.route;
      const argument = args ? undefined : task === line.route ? line.nextArgument : task.positionals[0];
      const firstOfItsWords = argument && !line.typed.has(argument.parameter.origin);
      if (firstOfItsWords && isRequired(argument.parameter)) return undefined;
      if (this.assign(word)) return "skip";
      const isTask = line.at > this.at || start !== this.root ? await this.namesTask(word) : false;
      // In a namespace, an unknown word is an unknown task of that namespace.
      return isTask || (!argument && !(line.naming && line.route.hasCommands)) ? "stop" : undefined;
    };
    const isCommand = (word: string) =>
      this.root.subcommands.has(splitCall(word).name.split(":")[0] ?? "") || this.root.subcommands.has(word);
    return walk(start, this.words, { from: this.at, claim, isCommand });
  }

  private async namesTask(word: string): Promise<boolean> {
    return (await descend(this.root, splitCall(word.replace(/^:/, "")).name)) !== undefined;
  }

  /** A target, as the task file names it or as it is reached from where the user stands. */
  private async fileNamed(word: string): Promise<Wish | undefined> {
    const { finder, disk } = this.session;
    const catalog = await finder.catalog();
    return catalog.wishFor(word) ?? catalog.wishFor(path.relative(disk.folder, path.resolve(this.host.cwd, word)));
  }

  private assign(word: string): boolean {
    const [, name, value] = ASSIGNMENT.exec(word) ?? [];
    if (name) this.host.env[name] = value;
    return name !== undefined;
  }

  /** `help db:migrate` is `help db migrate`. */
  private async help(): Promise<void> {
    const [topic = "", ...more] = this.words.slice(this.at + 1);
    const route = await descend(this.root, topic);
    const line = new Line(this.root, ["help", ...(route?.path.slice(1) ?? [topic]), ...more]);
    line.request = { kind: "help", at: 0 };
    await answerIfAsked(line, this.host);
  }
}

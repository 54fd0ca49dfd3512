import type { Invocation } from "../dispatch/invocation.js";
import { UsageError } from "../errors/index.js";
import type { Slot } from "../model/routes/slots.js";
import type { Line } from "../parse/line.js";
import { CommonOptions } from "../tasks/options.js";
import type { Wish } from "../tasks/request.js";
import type { Session } from "../tasks/session.js";
import type { Task } from "../tasks/task.js";
import { quote } from "../text/escape.js";
import { answerIfAsked, Reader } from "./reader.js";

/** Reads `task [its words] task2 ... [-- options] [-- tail]`. */
export async function readLine(all: readonly string[], session: Session, runner: Invocation): Promise<Wish[]> {
  const { host } = runner;
  const [own, rest] = cutAtDashes(all);
  const reader = new Reader(own, session, host, runner.route);
  const wishes = await reader.readAll();
  const { line: last } = wishes.at(-1) as Wish;

  if (rest && last.rest === "positionals" && !last.route.tail) {
    for (const word of ["--", ...rest]) last.takePositional(word);
  } else if (rest) {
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
  if (leftOver !== undefined) throw (await import("./mistakes.js")).unclaimed(leftOver, [...planner.tasks.values()]);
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

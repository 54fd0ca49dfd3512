import type { Invocation } from "../dispatch/invocation.js";
import { UsageError } from "../errors/index.js";
import type { Slot } from "../model/routes/slots.js";
import type { Line } from "../parse/line.js";
import type { Order, Plan, Request, Session } from "../tasks/index.js";
import { CommonOptions } from "../tasks/index.js";
import { quote } from "../text/escape.js";
import { answerIfAsked, Reader } from "./reader.js";

/** Reads `task [its words] task2 ... [-- options] [-- tail]`. */
export async function readLine(all: readonly string[], session: Session, runner: Invocation): Promise<Order> {
  const { host } = runner;
  const [own, rest] = cutAtDashes(all);
  const reader = new Reader(own, session, host, runner.route);
  const requests = await reader.readAll();
  const { line: last } = requests.at(-1) as Request;
  let common: CommonOptions | undefined;

  if (rest && last.rest === "positionals" && !last.route.tail) {
    for (const word of ["--", ...rest]) last.takePositional(word);
  } else if (rest) {
    const [options, tail = []] = cutAtDashes(rest);
    common = new CommonOptions(options);
    for (const { line } of requests) await common.applyTo(line);
    common.takeArguments(last);
    const withTail = requests.filter(({ line }) => line.route.tail);
    for (const word of tail) {
      for (const { line } of withTail) line.giveWord(line.route.tail as Slot, word);
      if (!withTail.length) last.takePositional(word);
    }
  }

  const named = new Map<string, Line>();
  for (const request of requests) {
    await answerIfAsked(request.line, host);
    const earlier = named.get(request.id);
    if (earlier && optionsOf(earlier) !== optionsOf(request.line)) {
      const remedy = "A task runs once for each set of arguments: name it once.";
      throw new UsageError(`the task ${quote(request.name)} is named twice with different options`, {
        path: request.line.route.path,
        remedy,
      });
    }
    named.set(request.id, earlier ?? request.line);
  }
  return { requests, common, variables: reader.variables };
}

/** The task that one word names. */
export async function readName(word: string, session: Session, { host, route }: Invocation): Promise<Request> {
  return (await new Reader([word], session, host, route).readAll())[0] as Request;
}

/** Plans the named tasks, and checks that every word after `--` was some task's. */
export async function planLine(order: Order, session: Session): Promise<Plan> {
  const plan = await session.plan(order);
  const leftOver = order.common?.leftOver;
  if (leftOver !== undefined) throw (await import("./mistakes.js")).unclaimed(leftOver, plan);
  return plan;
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

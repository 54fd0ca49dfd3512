import type { Host } from "../dispatch/host.js";
import { isRequired } from "../model/specs/spec.js";
import type { Finder } from "../tasks/finder.js";
import { Planner } from "../tasks/planner.js";
import { Wish } from "../tasks/request.js";
import type { Session } from "../tasks/session.js";
import type { Task } from "../tasks/task.js";

const namesOf = (tasks: readonly Task[]) => [...new Set(tasks.map((task) => task.name))];
const dotName = (name: string) => `"${name.replace(/["\\]/g, "\\$&")}"`;

const FORMATS: Record<string, (tasks: readonly Task[]) => string[]> = {
  text: (tasks) => tasks.flatMap((task) => [task.name, ...namesOf(task.prerequisites).map((name) => `  ${name}`)]),
  json(tasks) {
    const nodes = tasks.map((task) => ({ name: task.name, needs: namesOf(task.prerequisites) }));
    return [JSON.stringify({ formatVersion: 1, tasks: nodes }, undefined, 2)];
  },
  dot(tasks) {
    const edges = ({ name, prerequisites }: Task) =>
      namesOf(prerequisites).map((need) => `  ${dotName(name)} -> ${dotName(need)};`);
    return ["digraph tasks {", ...tasks.flatMap((task) => [`  ${dotName(task.name)};`, ...edges(task)]), "}"];
  },
};

/** Answers `--graph`, for the named tasks or else for all. */
export async function showGraph(
  format: string,
  named: readonly Wish[],
  { planner, finder }: Session,
  host: Host,
): Promise<void> {
  for (const wish of named.length ? named : await everyTask(finder)) await planner.plan(wish, undefined, "ignore");
  host.stdout.write(`${FORMATS[format]?.([...planner.tasks.values()]).join("\n")}\n`);
}

/** The tasks that need the named ones, directly or not, and can run without arguments. */
export async function dependantsOf(named: readonly Wish[], session: Session, host: Host): Promise<Wish[]> {
  // A planner of its own, since these tasks are only looked at.
  const planner = new Planner(host, session.finder);
  const wishes = await everyTask(session.finder);
  for (const wish of wishes) await planner.plan(wish, undefined, "ignore");

  const wanted = new Set(named.map((wish) => wish.identity));
  const affected = new Set<Task | undefined>();
  // Tasks are listed after their prerequisites, so one pass is enough.
  for (const [identity, task] of planner.tasks) {
    if (wanted.has(identity) || task.prerequisites.some((one) => affected.has(one))) affected.add(task);
  }
  const runnable = ({ line }: Wish) =>
    !line.route.positionals.some((slot) => isRequired(slot.parameter) && slot.parameter.settings.default === undefined);
  const isDependant = (wish: Wish) => !wanted.has(wish.identity) && affected.has(planner.tasks.get(wish.identity));
  return wishes.filter((wish) => isDependant(wish) && runnable(wish));
}

async function everyTask(finder: Finder): Promise<Wish[]> {
  const catalog = await finder.catalog();
  const commands = catalog.routes.filter((route) => route.spec.body !== undefined).map((route) => Wish.at(route));
  return [...commands, ...[...catalog.files.keys()].flatMap((file) => catalog.wishFor(file) ?? [])];
}

import type { Host } from "../../../core/dispatch/host/host.js";
import {
  canRunBare,
  type Gatherer,
  type Goals,
  type PlannedTask,
  type Session,
  TaskRequest,
} from "../../tasks/index.js";

const namesOf = (tasks: readonly PlannedTask[]) => [...new Set(tasks.map((task) => task.name))];
const dotName = (name: string) => `"${name.replace(/["\\]/g, "\\$&")}"`;

const FORMATS: Record<string, (tasks: readonly PlannedTask[]) => string[]> = {
  text: (tasks) => tasks.flatMap((task) => [task.name, ...namesOf(task.prerequisites).map((name) => `  ${name}`)]),
  json(tasks) {
    const nodes = tasks.map((task) => ({ name: task.name, needs: namesOf(task.prerequisites) }));
    return [JSON.stringify({ formatVersion: 1, tasks: nodes }, undefined, 2)];
  },
  dot(tasks) {
    const edges = ({ name, prerequisites }: PlannedTask) =>
      namesOf(prerequisites).map((need) => `  ${dotName(name)} -> ${dotName(need)};`);
    return ["digraph tasks {", ...tasks.flatMap((task) => [`  ${dotName(task.name)};`, ...edges(task)]), "}"];
  },
};

/** Implements `--graph`, for the named tasks or else for all tasks. */
export async function showGraph(format: string, goals: Goals, session: Session, host: Host): Promise<void> {
  const { tasks } = await session.previewPlan(goals.requests.length ? goals : { requests: await everyTask(session) });
  host.stdout.write(`${FORMATS[format]?.(tasks).join("\n")}\n`);
}

/** Adds the tasks that depend on the named tasks, directly or not, and that can run without arguments. */
export async function withDependants(goals: Goals, session: Session): Promise<Goals> {
  const all = await everyTask(session);
  const wanted = new Set(goals.requests.map((request) => request.id));
  const affected = new Set(wanted);
  // Tasks are listed after their prerequisites, so one pass is enough.
  for (const { id, prerequisites } of (await session.previewPlan({ requests: all })).tasks) {
    if (prerequisites.some((task) => affected.has(task.id))) affected.add(id);
  }
  const dependants = all.filter(
    (request) =>
      !wanted.has(request.id) &&
      affected.has(request.id) &&
      canRunBare(request) &&
      !(request.route.listing as Gatherer).gathers,
  );
  return { ...goals, requests: [...goals.requests, ...dependants] };
}

async function everyTask(session: Session): Promise<TaskRequest[]> {
  const catalog = await session.catalog();
  const commands = catalog.routes
    .filter((route) => route.spec.body !== undefined)
    .map((route) => TaskRequest.at(route));
  return [...commands, ...[...catalog.targets.keys()].flatMap((file) => catalog.requestFor(file) ?? [])];
}

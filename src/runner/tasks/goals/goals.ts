import { isRecorded, topologicalOrder } from "../../engine/index.js";
import { serviceOf } from "../api/traits.js";
import type { PlannedTask } from "../plan/task.js";

/** Matches the text of a method with nothing in its body. */
const EMPTY_METHOD = /^[^{]*\{\s*\}$/;

/** Returns the tasks that a run is for: the named ones, where a task that only gathers others stands for those. */
export function goalsAmong(named: readonly PlannedTask[]): PlannedTask[] {
  return topologicalOrder(named, onlyGathers).filter((task) => !onlyGathers(task));
}

/** Returns one of `count` parts of the goals. Which goals a part has depends only on their names. */
export function shardOf(goals: readonly PlannedTask[], [part, count]: readonly [number, number]): PlannedTask[] {
  const sorted = goals.map(({ id }) => id).sort();
  const own = new Set(sorted.filter((_, index) => index % count === part - 1));
  return goals.filter(({ id }) => own.has(id));
}

/** A service would run until Ctrl-C if it became a goal, so a task that needs one is not taken apart. */
function onlyGathers(task: PlannedTask): boolean {
  const { blueprint, body } = task.route.spec;
  if (isRecorded(task) || !task.prerequisites.length || body === undefined) return false;
  const needsService = task.prerequisites.some(({ route }) => serviceOf(route.spec.steps));
  return !needsService && EMPTY_METHOD.test(String(blueprint.type.prototype[body]));
}

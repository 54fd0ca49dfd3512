import type { Invocation } from "../../../core/dispatch/invocation.js";
import { flowsFrom } from "../../../core/dispatch/invoke/flows.js";
import type { Route } from "../../../core/model/routes/route.js";
import { cycleError } from "../../engine/index.js";
import { declaredBy, traitsOf } from "../api/traits.js";
import type { Commands, OnFault } from "./commands.js";
import type { LateFlows } from "./late-options.js";
import type { TaskRequest } from "./request.js";
import { isComputed, type Resolver } from "./resolver.js";
import { chainTo, type PlannedTask } from "./task.js";

const NONE = Object.freeze([]);

/** A task whose prerequisites are being planned. */
interface Open {
  readonly task: PlannedTask & { prerequisites: readonly PlannedTask[]; neededFiles: readonly string[] };
  readonly soft: boolean;
  readonly needs: readonly TaskRequest[];
  planned: PlannedTask[] | undefined;
  next: number;
}

/** Turns requests into a graph of tasks with valid values, before any of them runs. */
export class Planner {
  /** By id, each after its prerequisites. */
  private readonly tasks = new Map<string, PlannedTask>();
  /** The last task of each route that was checked with no words of its own. */
  private readonly models = new Map<Route, PlannedTask>();
  private late: LateFlows | undefined;

  constructor(
    private readonly resolver: Resolver,
    private readonly commands: Commands,
  ) {}

  get all(): PlannedTask[] {
    return [...this.tasks.values()];
  }

  /** @param filled The command to use, where dispatch has made one already. */
  async plan(first: TaskRequest, caller: PlannedTask | undefined, onFault: OnFault, filled?: Invocation) {
    // A stack of its own makes the depth of the graph no matter.
    const stack: Open[] = [];
    const open = new Set<string>();
    for (let request: TaskRequest | undefined = first; ; ) {
      const id = request?.id ?? "";
      let done = request ? this.tasks.get(id) : this.close(stack.pop() as Open, open);
      const neededBy = stack[stack.length - 1]?.task ?? caller;
      if (request && done && neededBy && onFault !== "ignore" && mayComeTooLate(done, neededBy)) {
        this.late ??= new (await import("./late-options.js")).LateFlows(this.commands);
        await this.late.warn(request, done, neededBy);
      }
      if (request && open.has(id)) breakCycle(request, stack, open);
      else if (request && !done && !isWaiting(request, caller)) {
        const isBare = !request.hasLine && !this.commands.named.has(id);
        const shared = isBare ? this.sharable(request.route, neededBy) : undefined;
        const given = request === first ? filled : undefined;
        const checked = shared ?? given ?? (await this.commands.make(request, neededBy?.checked, onFault));
        const task = nodeOf(id, request, checked, shared !== undefined, neededBy, onFault === "handle");
        if (isBare && !shared && request.target && !computesNeeds(task.route)) this.models.set(task.route, task);
        const found = this.resolver.needsOf(task);
        const { requests, files } = found instanceof Promise ? await found : found;
        if (files.length) task.neededFiles = Object.freeze(files);
        if (requests.length) {
          // The copy has no room to grow, which adds up in a deep graph.
          stack.push({ task, soft: request.soft, needs: requests.slice(), planned: undefined, next: 0 });
          open.add(id);
        } else done = this.add(task);
      }
      const top = stack[stack.length - 1];
      if (!top) return done as PlannedTask;
      if (done && top.planned) top.planned.push(done);
      else if (done) top.planned = [done];
      request = top.needs[top.next++];
    }
  }

  /** Takes in a command that is running already, as a task that needs nothing. */
  adopt(request: TaskRequest, running: Invocation): PlannedTask {
    return this.add(aloneOf(request, running));
  }

  private close({ task, planned }: Open, open: Set<string>): PlannedTask {
    if (planned) task.prerequisites = Object.freeze(planned.length > 1 ? [...new Set(planned)] : planned);
    open.delete(task.id);
    return this.add(task);
  }

  private add(task: PlannedTask): PlannedTask {
    this.tasks.set(task.id, Object.freeze(task));
    return task;
  }

  /** The command that has been checked for a task which gets the same values as this one, if there is one. */
  private sharable(route: Route, neededBy: PlannedTask | undefined): Invocation | undefined {
    // The targets of one rule that one task needs are all alike.
    const model = this.models.get(route);
    if (model && model.neededBy?.checked === neededBy?.checked) return model.checked;
    // Values flow down, so a task with just its caller's options has its values too, unless a source speaks to it alone.
    const above = neededBy?.checked;
    if (above?.route.slots !== route.slots || above.resumed || route.program.config) return undefined;
    return route.slots.some(({ env }) => env) || computesNeeds(route) ? undefined : above;
  }
}

/** A task without its prerequisites. */
export function aloneOf(request: TaskRequest, checked: Invocation): PlannedTask {
  return Object.freeze(nodeOf(request.id, request, checked, false, undefined, true));
}

function nodeOf(
  id: string,
  { name, route, target }: TaskRequest,
  checked: Invocation,
  shares: boolean,
  neededBy: PlannedTask | undefined,
  essential: boolean,
): Open["task"] {
  const declared = declaredBy(route.spec.steps);
  return {
    id,
    name,
    prerequisites: NONE,
    target,
    neededFiles: NONE,
    declared,
    route,
    checked,
    shares,
    neededBy,
    essential,
  };
}

/** Whether a task has values to hand on to a prerequisite that was planned for another task. */
function mayComeTooLate(task: PlannedTask, { checked }: PlannedTask): boolean {
  return task.checked !== checked && task.neededBy?.checked !== checked && flowsFrom(checked.values).length > 0;
}

/** What code invokes may read what its caller makes, but cannot wait for that. */
function isWaiting(request: TaskRequest, caller: PlannedTask | undefined): boolean {
  return request.soft && caller !== undefined && chainTo(caller).some(({ id }) => id === request.id);
}

/** Drops the last step of a cycle that was only guessed, with the tasks that it led to. Without one, it is an error. */
function breakCycle(closing: TaskRequest, stack: Open[], open: Set<string>): void {
  if (closing.soft) return;
  const start = stack.findIndex(({ task }) => task.id === closing.id);
  const guess = stack.findLastIndex(({ soft }) => soft);
  if (guess <= start) throw cycleError(stack.slice(start).map(({ task }) => task));
  for (const { task } of stack.splice(guess)) open.delete(task.id);
}

/** Such a function has to be shown the task's own instance. */
function computesNeeds(route: Route): boolean {
  return traitsOf(route.spec.steps, "needs").some(({ needs }) => needs.some(isComputed));
}

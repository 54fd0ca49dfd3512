import { cycleError } from "../build/index.js";
import type { Invocation } from "../dispatch/invocation.js";
import type { Route } from "../model/routes/route.js";
import type { Commands, OnFault } from "./commands.js";
import { type Finder, isComputed } from "./finder.js";
import type { Request } from "./request.js";
import type { PlannedTask } from "./task.js";
import { traitsOf } from "./traits.js";

/** A task whose prerequisites are being planned. */
interface Open {
  readonly task: PlannedTask & { prerequisites: PlannedTask[] };
  readonly needs: readonly Request[];
  next: number;
}

/** Turns requests into a graph of tasks with valid values, before any of them runs. */
export class Planner {
  /** By id, each after its prerequisites. */
  private readonly tasks = new Map<string, PlannedTask>();
  /** The last task of each route that was checked with no words of its own. */
  private readonly models = new Map<Route, PlannedTask>();

  constructor(
    private readonly finder: Finder,
    private readonly commands: Commands,
  ) {}

  get all(): PlannedTask[] {
    return [...this.tasks.values()];
  }

  /** @param filled The command to use, where dispatch has made one already. */
  async plan(first: Request, caller: PlannedTask | undefined, onFault: OnFault, filled?: Invocation) {
    // A stack of its own makes the depth of the graph no matter, and thousands of targets cost no promise each.
    const stack: Open[] = [];
    const open = new Set<string>();
    for (let request: Request | undefined = first; ; ) {
      let done: PlannedTask | undefined;
      if (request) {
        const { id } = request;
        done = this.tasks.get(id);
        if (open.has(id)) throw cycleError(stack.slice(stack.findIndex(({ task }) => task.id === id)).map(taskOf));
        if (!done) {
          const neededBy = stack[stack.length - 1]?.task ?? caller;
          const isBare = !request.hasLine && !this.commands.named.has(id);
          const shared = isBare ? this.sharable(request.route, neededBy) : undefined;
          const given = request === first ? filled : undefined;
          const checked = shared ?? given ?? (await this.commands.make(request, neededBy?.checked, onFault));
          const task = nodeOf(request, id, checked, shared !== undefined, neededBy, onFault === "handle");
          if (isBare && !shared && request.target && !computesNeeds(task.route)) this.models.set(task.route, task);
          const needs = this.finder.needsOf(task);
          stack.push({ task, needs: needs instanceof Promise ? await needs : needs, next: 0 });
          open.add(id);
        }
      } else {
        done = (stack.pop() as Open).task;
        open.delete(done.id);
        Object.freeze(done.prerequisites);
        this.tasks.set(done.id, Object.freeze(done));
      }
      const top = stack[stack.length - 1];
      if (!top) return done as PlannedTask;
      if (done) top.task.prerequisites.push(done);
      request = top.needs[top.next++];
    }
  }

  /** Takes in a command that is running already, as a task that needs nothing. */
  adopt(request: Request, running: Invocation): PlannedTask {
    const task = Object.freeze(nodeOf(request, request.id, running, false, undefined, true));
    this.tasks.set(task.id, task);
    return task;
  }

  /** The targets of one rule that one task needs all get the same values, so the first is checked for all. */
  private sharable(route: Route, neededBy: PlannedTask | undefined): Invocation | undefined {
    const model = this.models.get(route);
    return model && model.neededBy?.checked === neededBy?.checked ? model.checked : undefined;
  }
}

function nodeOf(
  { name, route, target }: Request,
  id: string,
  checked: Invocation,
  shares: boolean,
  neededBy: PlannedTask | undefined,
  essential: boolean,
): Open["task"] {
  return {
    id,
    name,
    prerequisites: [],
    target,
    needed: [],
    declared: undefined,
    route,
    checked,
    shares,
    neededBy,
    essential,
  };
}

function taskOf({ task }: Open): PlannedTask {
  return task;
}

/** Such a function has to be shown the task's own instance. */
function computesNeeds(route: Route): boolean {
  return traitsOf(route.spec.steps, "needs").some(({ needs }) => needs.some(isComputed));
}

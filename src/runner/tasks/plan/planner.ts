import type { Invocation } from "../../../core/dispatch/invocation.js";
import { flowsFrom } from "../../../core/dispatch/invoke/flows.js";
import type { Route } from "../../../core/model/routes/route.js";
import { cycleError } from "../../engine/index.js";
import { cacheSettingsOf } from "../api/cache-settings.js";
import { declaredBy, traitsOf } from "../api/traits.js";
import type { InvocationFactory, IssuePolicy } from "./invocation-factory.js";
import type { LateOptionWarner } from "./late-options.js";
import { isComputed } from "./names.js";
import type { TaskRequest } from "./request.js";
import type { Resolver } from "./resolver.js";
import { chainTo, type PlannedTask } from "./task.js";

// Most tasks of a large build need nothing, so they share this list, are not put on the stack and get no `planned`
// list. Without these savings, a run of 10,000 up-to-date targets takes 6% more instructions.
const NONE = Object.freeze([]);

/** A task whose prerequisites are being planned. */
interface PendingTask {
  readonly task: PlannedTask & {
    prerequisites: readonly PlannedTask[];
    namedPrerequisites: readonly PlannedTask[];
    neededFiles: readonly string[];
  };
  readonly isInferred: boolean;
  readonly needs: readonly TaskRequest[];
  planned: PlannedTask[] | undefined;
  next: number;
}

/** Turns requests into a graph of tasks with valid values, before any of them runs. */
export class Planner {
  /** By id, each after its prerequisites. */
  private readonly tasks = new Map<string, PlannedTask>();
  /** For each route, the last task that was validated without arguments or options of its own. */
  private readonly lastValidated = new Map<Route, PlannedTask>();
  private lateOptions: LateOptionWarner | undefined;

  constructor(
    private readonly resolver: Resolver,
    private readonly invocations: InvocationFactory,
  ) {}

  get all(): PlannedTask[] {
    return [...this.tasks.values()];
  }

  /** @param existing The invocation to use for the first task, if dispatch has already created it. */
  async plan(first: TaskRequest, caller: PlannedTask | undefined, issuePolicy: IssuePolicy, existing?: Invocation) {
    // An explicit stack, unlike recursion, cannot overflow on a deep graph.
    const stack: PendingTask[] = [];
    const pendingIds = new Set<string>();
    for (let request: TaskRequest | undefined = first; ; ) {
      const id = request?.id ?? "";
      let done = request ? this.tasks.get(id) : this.finishPending(stack.pop() as PendingTask, pendingIds);
      const neededBy = stack[stack.length - 1]?.task ?? caller;
      if (request && done && neededBy && issuePolicy !== "ignore" && mayComeTooLate(done, neededBy)) {
        this.lateOptions ??= new (await import("./late-options.js")).LateOptionWarner(this.invocations);
        await this.lateOptions.warn(request, done, neededBy);
      }
      if (request && pendingIds.has(id)) breakCycle(request, stack, pendingIds);
      else if (request && !done && !waitsForCaller(request, caller)) {
        const hasNoArgs = !request.hasParsedArgs && !this.invocations.named.has(id);
        const shared = hasNoArgs ? this.sharableInvocation(request.route, neededBy) : undefined;
        const reused = request === first ? existing : undefined;
        const validated =
          shared ?? reused ?? (await this.invocations.create(request, neededBy?.validated, issuePolicy));
        const task = createTask(id, request, validated, shared !== undefined, neededBy, issuePolicy === "handle");
        if (hasNoArgs && !shared && request.target && !computesNeeds(task.route))
          this.lastValidated.set(task.route, task);
        const found = this.resolver.needsOf(task);
        const { requests, files } = found instanceof Promise ? await found : found;
        if (files.length) task.neededFiles = Object.freeze(files);
        if (requests.length) {
          // A copy has no spare capacity, which saves memory in a deep graph.
          stack.push({ task, isInferred: request.isInferred, needs: requests.slice(), planned: undefined, next: 0 });
          pendingIds.add(id);
        } else done = this.add(task);
      }
      const top = stack[stack.length - 1];
      if (!top) return done as PlannedTask;
      if (done && top.planned) top.planned.push(done);
      else if (done) top.planned = [done];
      request = top.needs[top.next++];
    }
  }

  /** Adds a command that is already running, as a task without prerequisites. */
  addRunning(request: TaskRequest, running: Invocation): PlannedTask {
    return this.add(standaloneTask(request, running));
  }

  private finishPending({ task, needs, planned }: PendingTask, pendingIds: Set<string>): PlannedTask {
    if (planned) task.prerequisites = Object.freeze(planned.length > 1 ? [...new Set(planned)] : planned);
    const named = new Set(needs.filter(({ isNamed }) => isNamed).map(({ id }) => id));
    const { prerequisites } = task;
    task.namedPrerequisites =
      named.size === prerequisites.length ? prerequisites : prerequisites.filter(({ id }) => named.has(id));
    pendingIds.delete(task.id);
    return this.add(task);
  }

  private add(task: PlannedTask): PlannedTask {
    this.tasks.set(task.id, Object.freeze(task));
    return task;
  }

  /**
   * Returns the validated invocation of another task that gets the same values as this task, if there is such a task.
   * With an invocation for each task, a run of 10,000 up-to-date targets takes 81% more CPU time and 38% more peak
   * memory.
   */
  private sharableInvocation(route: Route, neededBy: PlannedTask | undefined): Invocation | undefined {
    // When one task needs several targets of one rule, they all get the same values.
    const previous = this.lastValidated.get(route);
    if (previous && previous.neededBy?.validated === neededBy?.validated) return previous.validated;
    // Values flow down, so a task with exactly its caller's options has the same values too, unless a config file or an
    // environment variable sets a value for this task alone.
    const inherited = neededBy?.validated;
    if (inherited?.route.slots !== route.slots || inherited.resumed || route.program.config) return undefined;
    return route.slots.some(({ env }) => env) || computesNeeds(route) ? undefined : inherited;
  }
}

/** Creates a task without planning its prerequisites. */
export function standaloneTask(request: TaskRequest, validated: Invocation): PlannedTask {
  return Object.freeze(createTask(request.id, request, validated, false, undefined, true));
}

function createTask(
  id: string,
  { name, route, target }: TaskRequest,
  validated: Invocation,
  sharesInvocation: boolean,
  neededBy: PlannedTask | undefined,
  failsRun: boolean,
): PendingTask["task"] {
  const cache = cacheSettingsOf(route);
  const declared = declaredBy(route.spec.steps, cache !== undefined);
  return {
    id,
    name,
    prerequisites: NONE,
    namedPrerequisites: NONE,
    hasVariants: route.positionals.length > 0 || target?.stem !== undefined,
    target,
    neededFiles: NONE,
    declared,
    route,
    cache,
    validated,
    sharesInvocation,
    neededBy,
    failsRun,
  };
}

/** Whether `task` was already planned for another task, so that it may miss values from this dependant. */
function mayComeTooLate(task: PlannedTask, { validated }: PlannedTask): boolean {
  return (
    task.validated !== validated && task.neededBy?.validated !== validated && flowsFrom(validated.values).length > 0
  );
}

/**
 * Whether a request is an inferred dependency on a running caller. An invoked task may read its caller's outputs, but
 * waiting for the caller would deadlock.
 */
function waitsForCaller(request: TaskRequest, caller: PlannedTask | undefined): boolean {
  return request.isInferred && caller !== undefined && chainTo(caller).some(({ id }) => id === request.id);
}

/** Drops the last inferred dependency of a cycle, with the tasks that it led to. Throws if the cycle has none. */
function breakCycle(closing: TaskRequest, stack: PendingTask[], pendingIds: Set<string>): void {
  if (closing.isInferred) return;
  const start = stack.findIndex(({ task }) => task.id === closing.id);
  const lastInferred = stack.findLastIndex(({ isInferred }) => isInferred);
  if (lastInferred <= start) throw cycleError(stack.slice(start).map(({ task }) => task));
  for (const { task } of stack.splice(lastInferred)) pendingIds.delete(task.id);
}

/** Whether `@needs` has a function, which must be called with the task's own instance. */
function computesNeeds(route: Route): boolean {
  return traitsOf(route.spec.steps, "needs").some(({ needs }) => needs.some(isComputed));
}

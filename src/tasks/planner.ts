import type { Host } from "../dispatch/host.js";
import { Invocation } from "../dispatch/invocation.js";
import { warnOfDeprecations } from "../dispatch/perform.js";
import type { Route } from "../model/routes/route.js";
import type { Line } from "../parse/line.js";
import type { Finder } from "./finder.js";
import { CommonOptions, takeOptions, takeShared } from "./options.js";
import { Wish } from "./request.js";
import { chainTo, cycleError, type Task } from "./task.js";
import { traitsOf } from "./traits.js";

/** What to do about a fault in a task's values: ask its handlers, throw it to calling code, or ignore it. */
export type OnFault = "handle" | "throw" | "ignore";

/** Turns wishes into a graph of tasks with valid values, before any of them runs. */
export class Planner {
  /** By identity, each after its prerequisites. */
  readonly tasks = new Map<string, Task>();
  /** The lines of the tasks that were named, whose options hold wherever those are first reached. */
  readonly named = new Map<string, Line>();
  common = new CommonOptions([]);
  private readonly unfinished = new Map<string, Task>();
  /**
   * The targets of one rule that one task needs all get the same values, and most are up to date. So the first is
   * checked for all, and lends the others its invocation.
   */
  private readonly lenders = new Map<Route, Task>();

  constructor(
    private readonly host: Host,
    private readonly finder: Finder,
  ) {}

  /** @param filled The invocation to use, where dispatch has made one already. */
  async plan(wish: Wish, neededBy: Task | undefined, onFault: OnFault, filled?: Invocation): Promise<Task> {
    const { identity, name, route, target, hasLine } = wish;
    const known = this.tasks.get(identity);
    if (known) return known;
    const open = this.unfinished.get(identity);
    if (open && neededBy) {
      const chain = chainTo(neededBy);
      throw cycleError(chain.slice(chain.indexOf(open)));
    }

    const named = this.named.get(identity);
    const isPlain = !hasLine && !named;
    const lender = isPlain ? this.lenders.get(route) : undefined;
    const borrowed = lender !== undefined && lender.neededBy?.invocation === neededBy?.invocation;
    const invocation = borrowed ? lender.invocation : (filled ?? (await this.fill(wish, named, neededBy, onFault)));
    const task: Task = {
      name,
      invocation,
      borrowed,
      target,
      neededBy,
      prerequisites: [],
      essential: onFault === "handle",
    };
    // A function in one of these would be shown the wrong instance.
    if (isPlain && !borrowed && !traitsOf(route.spec.steps, "needs", "upToDate").length) this.lenders.set(route, task);

    this.unfinished.set(identity, task);
    try {
      // The first await also unwinds the stack, so that the depth of the graph does not matter.
      for (const need of await this.finder.needsOf(task)) task.prerequisites.push(await this.plan(need, task, onFault));
    } finally {
      this.unfinished.delete(identity);
    }
    this.tasks.set(identity, task);
    return task;
  }

  /** Gives a task that has borrowed its invocation one of its own, with the same values. */
  async equip(task: Task): Promise<void> {
    const { line, route } = task.invocation;
    task.invocation = await this.fill(new Wish(route, task.target), line, undefined, "throw");
    task.borrowed = false;
  }

  /** Constructs a task's commands and gives them their values. */
  async fill({ line, route, target }: Wish, named: Line | undefined, neededBy: Task | undefined, onFault: OnFault) {
    if (named) takeOptions(line, named);
    await this.common.applyTo(line);
    if (neededBy) takeShared(line, neededBy.invocation);
    const invocation = new Invocation(this.host).follow(line);
    if (target && route.spec.name === undefined) invocation.path = [...route.path.slice(0, -1), target.path];
    for (let faults = await invocation.fill(); faults[0] && onFault !== "ignore"; faults = await invocation.fill()) {
      const { errorFor, recover } = await import("../dispatch/recover.js");
      if (onFault === "throw") throw await errorFor(faults[0], invocation);
      await recover(invocation, faults);
      // These words were not read for this task alone, so there is no walking them again: resuming drops them.
      line.faults.length = 0;
    }
    if (onFault !== "ignore") warnOfDeprecations(invocation);
    return invocation;
  }
}

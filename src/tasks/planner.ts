import type { Host } from "../dispatch/host.js";
import { Invocation } from "../dispatch/invocation.js";
import { warnOfDeprecations } from "../dispatch/perform.js";
import { CommandError } from "../errors/index.js";
import type { Route } from "../model/route.js";
import { Line } from "../parse/line.js";
import { echoPath, quote, series } from "../text/escape.js";
import { suggest } from "../text/suggest.js";
import { Catalog } from "./catalog.js";
import { type Disk, normalize } from "./disk.js";
import { lookUp, orDefault, splitCall } from "./names.js";
import { CommonOptions, takeOptions, takeShared } from "./options.js";
import { chainTo, cycleError, identityOf, nameOf, type Task, taskName, type Wish } from "./task.js";
import { traitsOf } from "./traits.js";

/** What to do about a fault in a task's values: ask its handlers, throw it to calling code, or only look at the graph. */
export type OnFault = "handle" | "throw" | "ignore";

/** Turns wishes into a graph of tasks with valid values, before any of them runs. */
export class Planner {
  readonly tasks = new Map<string, Task>();
  /** The lines of the tasks that were named, whose options hold wherever those are first reached. */
  readonly named = new Map<string, Line>();
  common = new CommonOptions([]);
  private readonly unfinished = new Map<string, Task>();
  private loaded: Promise<Catalog> | undefined;

  constructor(
    private readonly host: Host,
    readonly root: Route,
    private readonly disk: Disk,
  ) {}

  catalog(): Promise<Catalog> {
    this.loaded ??= Catalog.of(this.root, this.disk);
    return this.loaded;
  }

  /** @param filled The invocation to use, where dispatch has made one already. */
  async plan(wish: Wish, neededBy: Task | undefined, onFault: OnFault, filled?: Invocation): Promise<Task> {
    const identity = identityOf(wish);
    const known = this.tasks.get(identity);
    if (known) return known;
    const open = this.unfinished.get(identity);
    if (open && neededBy) {
      const chain = chainTo(neededBy);
      throw cycleError(chain.slice(chain.indexOf(open)));
    }

    // Awaiting here also unwinds the stack, so that the depth of the graph does not matter.
    const invocation = await (filled ?? this.fill(wish, this.named.get(identity), neededBy, onFault));
    const task: Task = {
      name: nameOf(wish),
      invocation,
      target: wish.target,
      neededBy,
      prerequisites: [],
      essential: onFault === "handle",
    };
    this.unfinished.set(identity, task);
    try {
      for (const need of await this.needsOf(task)) task.prerequisites.push(await this.plan(need, task, onFault));
    } finally {
      this.unfinished.delete(identity);
    }
    this.tasks.set(identity, task);
    return task;
  }

  /** Constructs a task's commands and gives them their values. */
  async fill(
    { line, target }: Wish,
    named: Line | undefined,
    neededBy: Task | undefined,
    onFault: OnFault,
  ): Promise<Invocation> {
    if (named) takeOptions(line, named);
    if (this.common.words.length) await this.common.applyTo(line);
    if (neededBy) takeShared(line, neededBy.invocation);
    const invocation = new Invocation(this.host).follow(line);
    if (target && line.route.spec.name === undefined) invocation.path = [...line.route.path.slice(0, -1), target.path];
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

  /** A route as a task, with the file that it builds if it has one. */
  wishAt(route: Route, args: readonly string[] = []): Wish {
    const line = new Line(route, []);
    for (const arg of args) line.takePositional(arg);
    return this.wishOf(line);
  }

  wishOf(line: Line): Wish {
    const trait = traitsOf(line.route.spec.steps, "file").at(-1);
    return { line, target: trait && { path: normalize(trait.target), trait } };
  }

  /** What a name or a class means to a task. A file that exists, and that nothing builds, means nothing to do. */
  async resolve(need: unknown, asker: Task, args?: readonly string[]): Promise<Wish | undefined> {
    const refuse = (problem: string) => new CommandError(`${quote(asker.name)} needs ${problem}`);
    if (typeof need !== "string" && typeof need !== "function")
      throw refuse(`${String(need)}, which is no name or class`);
    const call = typeof need === "string" ? splitCall(need) : undefined;
    const found = call
      ? await lookUp(call.name, asker.invocation.route)
      : (await this.catalog()).routeOf(need as never);
    if (found) {
      const route = await orDefault(found);
      if (route.spec.body === undefined)
        throw refuse(`${quote(taskName(route))}, which is a namespace without a default task`);
      return this.wishAt(route, [...(call?.args ?? []), ...(args ?? [])]);
    }

    const name = String(need);
    const catalog = await this.catalog();
    const wish = catalog.wishFor(name);
    if (wish || this.disk.timeOf(name) !== undefined) return wish;
    const lacking = catalog.lacking(name);
    if (lacking) throw refuse(`${quote(name)}, whose source ${echoPath(lacking)} does not exist`);
    const meant = suggest(call?.name ?? name, [...catalog.routes.slice(1).map(taskName), ...catalog.files.keys()]);
    throw refuse(
      `${quote(name)}, which is no task or file${meant.length ? `\n  Did you mean ${series(meant.map(quote))}?` : ""}`,
    );
  }

  private async needsOf(task: Task): Promise<Wish[]> {
    const { route, instance } = task.invocation;
    const wishes: (Wish | undefined)[] = [];
    for (const { needs } of traitsOf(route.spec.steps, "needs")) {
      for (const need of needs) {
        const computed = typeof need === "function" && !isClass(need);
        const list: unknown[] = computed ? [await Reflect.apply(need, instance, [instance])].flat() : [need];
        for (const one of list) wishes.push(await this.resolve(one, task));
      }
    }
    if (task.target) {
      const catalog = await this.catalog();
      for (const source of await this.disk.sources(task.target, () => catalog.files.keys()))
        wishes.push(catalog.wishFor(source));
    }
    return wishes.filter((wish) => wish !== undefined);
  }
}

function isClass(value: object): boolean {
  return Object.getOwnPropertyDescriptor(value, "prototype")?.writable === false;
}

import type { Disk, Target } from "../build/index.js";
import { CommandError } from "../errors/index.js";
import type { Class } from "../model/declared/settings.js";
import type { Route } from "../model/routes/route.js";
import { echoPath, quote, series } from "../text/escape.js";
import type { Catalog } from "./catalog.js";
import { lookUp, orDefault, splitCall } from "./names.js";
import { Request } from "./request.js";
import { type PlannedTask, taskName } from "./task.js";
import { traitsOf } from "./traits.js";

/** Finds the tasks that names, classes and sources stand for. */
export class Finder {
  private loaded: Catalog | undefined;

  constructor(
    readonly root: Route,
    readonly disk: Disk,
  ) {}

  /** It is made only once a file or a class is looked for, since that loads the lazy commands. */
  async catalog(): Promise<Catalog> {
    this.loaded ??= await (await import("./catalog.js")).Catalog.of(this.root, this.disk);
    return this.loaded;
  }

  /** A task's prerequisites: what it `@needs`, then those of its sources that are targets. */
  async needsOf(task: PlannedTask): Promise<Request[]> {
    const { route } = task;
    const { instance } = task.checked;
    const requests: (Request | undefined)[] = [];
    for (const { needs } of traitsOf(route.spec.steps, "needs")) {
      for (const need of needs) {
        const list: unknown[] = isComputed(need) ? [await Reflect.apply(need, instance, [instance])].flat() : [need];
        for (const one of list) requests.push(await this.find(one, task));
      }
    }
    if (task.target) {
      const catalog = this.loaded ?? (await this.catalog());
      for (const source of await this.sourcesOf(task.target)) requests.push(catalog.requestFor(source));
    }
    return requests.filter((request) => request !== undefined);
  }

  /** A promise only when there are globs to expand. */
  sourcesOf(target: Target): string[] | Promise<string[]> {
    if (!this.disk.hasGlobs(target)) return this.disk.plainSources(target);
    return this.catalog().then((catalog) => this.disk.expand(target, catalog.files));
  }

  /** What a name or a class means to a task. A file that exists, and that nothing builds, means nothing to do. */
  async find(need: unknown, asker: PlannedTask, args: readonly string[] = []): Promise<Request | undefined> {
    if (typeof need === "function") return this.taskAt((await this.catalog()).routeOf(need as Class), args, asker);
    if (typeof need !== "string") throw refusal(asker, `${String(need)}, which is no name or class`);
    const call = splitCall(need);
    const route = mayName(call.name, asker.route) && (await lookUp(call.name, asker.route));
    if (route) return this.taskAt(route, [...(call.args ?? []), ...args], asker);

    const catalog = this.loaded ?? (await this.catalog());
    const request = catalog.requestFor(need);
    if (request || this.disk.timeOf(need) !== undefined) return request;
    const lacking = catalog.lacking(need);
    if (lacking) throw refusal(asker, `${quote(need)}, whose source ${echoPath(lacking)} does not exist`);
    const meant = catalog.suggest(call.name);
    const hint = meant.length ? `\n  Did you mean ${series(meant.map(quote))}?` : "";
    throw refusal(asker, `${quote(need)}, which is no task or file${hint}`);
  }

  private async taskAt(named: Route, args: readonly string[], asker: PlannedTask): Promise<Request> {
    const route = await orDefault(named);
    if (route.spec.body !== undefined) return Request.at(route, args);
    throw refusal(asker, `${quote(taskName(route))}, which is a namespace without a default task`);
  }
}

/** Spares the thousands of files that a task may need a search that could find nothing. */
function mayName(name: string, { trail }: Route): boolean {
  return name.includes(":") || trail.some((scope) => scope.subcommands.has(name));
}

function refusal(asker: PlannedTask, problem: string): CommandError {
  return new CommandError(`${quote(asker.name)} needs ${problem}`);
}

/** Whether a prerequisite is a function that gives a list of them, rather than a name or a class. */
export function isComputed(need: unknown): need is (task: object) => unknown {
  return typeof need === "function" && Object.getOwnPropertyDescriptor(need, "prototype")?.writable !== false;
}

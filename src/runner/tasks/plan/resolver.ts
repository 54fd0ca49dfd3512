import type { Host } from "../../../core/dispatch/host/host.js";
import { CommandError } from "../../../core/errors/index.js";
import type { Class } from "../../../core/model/declared/settings.js";
import type { Route } from "../../../core/model/routes/route.js";
import { echoPath, quote, series } from "../../../support/text/escape.js";
import { isRecorded, looksLikeGlob, normalize, type Selection } from "../../engine/index.js";
import { type Trait, traitsOf } from "../api/traits.js";
import type { Project } from "../project.js";
import type { Catalog } from "./catalog.js";
import { lookUp, orDefault, splitCall } from "./names.js";
import { TaskRequest } from "./request.js";
import { type PlannedTask, taskName } from "./task.js";
import { expand } from "./wildcards.js";

const NONE: readonly never[] = [];

/** What a task needs: other tasks, and files or globs that are no task's name. */
interface Needs {
  readonly requests: TaskRequest[];
  readonly files: string[];
}

const NOTHING: Needs = { requests: [], files: [] };

/** Finds the tasks that names, classes and paths stand for. */
export class Resolver {
  /** The catalog, once something has asked for it. */
  loaded: Catalog | undefined;
  private loading: Promise<Catalog> | undefined;

  constructor(
    private readonly project: Project,
    private readonly host: Host,
  ) {}

  /** It is made only once a file or a class is looked for, since that loads the lazy commands. */
  catalog(): Promise<Catalog> {
    const { root, folder } = this.project;
    this.loading ??= import("../run/recording.js").then(async ({ Catalog }) => {
      this.loaded = await Catalog.of(root, folder, this.host.stderr);
      return this.loaded;
    });
    return this.loading;
  }

  /**
   * A task's prerequisites: what it `@needs`, then whatever makes its sources and its inputs. It is no promise for most of
   * a large build's tasks, which only have sources.
   */
  needsOf(task: PlannedTask): Needs | Promise<Needs> {
    const stated = traitsOf(task.route.spec.steps, "needs");
    if (stated.length || !this.isPrepared(task, NONE)) return this.resolve(task, stated);
    const isLeaf = !task.declared && task.target?.plainSources?.every((this.loaded as Catalog).isSource);
    return isLeaf ? NOTHING : this.withProducers(task, { requests: [], files: [] }, NONE);
  }

  /** Loads what it takes to read a task's paths. */
  async prepare(task: PlannedTask, globs: readonly string[] = []): Promise<void> {
    if (!isRecorded(task) && !globs.length) return;
    const catalog = await this.catalog();
    if (!this.isPrepared(task, globs)) await catalog.files.patterns.load();
  }

  /**
   * What `invoke` or `execute` means. A file that exists, and that nothing builds, means nothing to do.
   *
   * @param mayRecur Whether the task may mean itself.
   */
  async find(
    need: unknown,
    asker: PlannedTask,
    args: readonly string[],
    mayRecur: boolean,
  ): Promise<TaskRequest | undefined> {
    const request = await this.named(need, asker, args, mayRecur);
    if (request) return request;
    const needs: Needs = { requests: [], files: [] };
    this.addPath(need as string, asker, needs, undefined, await this.catalog());
    return needs.requests[0];
  }

  private async resolve(task: PlannedTask, stated: readonly (Trait & { kind: "needs" })[]): Promise<Needs> {
    const { instance } = task.checked;
    const needs: Needs = { requests: [], files: [] };
    const globs: string[] = [];
    for (const trait of stated) {
      for (const need of trait.needs) {
        const list: unknown[] = isComputed(need) ? [await Reflect.apply(need, instance, [instance])].flat() : [need];
        for (const one of list) {
          const request = isOnlyPath(one, task.route) ? undefined : await this.named(one, task, NONE);
          if (request) needs.requests.push(request);
          else if (!(one as string).includes("*") || !(await addFitting(one as string, task, needs))) {
            this.addPath(one as string, task, needs, globs, this.loaded ?? (await this.catalog()));
          }
        }
      }
    }
    if (!isRecorded(task) && !globs.length) return needs;
    await this.prepare(task, globs);
    return this.withProducers(task, needs, globs);
  }

  private withProducers(task: PlannedTask, needs: Needs, globs: readonly string[]): Needs {
    const { target, declared } = task;
    const catalog = this.loaded as Catalog;
    const { patterns } = catalog.files;
    if (globs.length) addProducers(patterns.select(globs), task, needs, catalog);
    if (target) addProducers(patterns.sourcesOf(target), task, needs, catalog);
    if (declared?.inputs) addProducers(patterns.select(declared.inputs, target?.stem), task, needs, catalog);
    return needs;
  }

  private isPrepared({ target, declared }: PlannedTask, globs: readonly string[]): boolean {
    const patterns = this.loaded?.files.patterns;
    if (!patterns || (globs.length && patterns.needsLoading(globs))) return false;
    if (target && !target.plainSources && patterns.needsLoading(target.trait.sources)) return false;
    return !declared || !patterns.needsLoading([...(declared.inputs ?? []), ...declared.outputs]);
  }

  /** The task that a class or a name stands for. Any other text is a path. */
  private async named(
    need: unknown,
    asker: PlannedTask,
    args: readonly string[],
    mayRecur = false,
  ): Promise<TaskRequest | undefined> {
    if (typeof need === "function") return this.taskAt((await this.catalog()).routeOf(need as Class), args, asker);
    if (typeof need !== "string") throw refusal(asker, `${String(need)}, which is no name or class`);
    const call = splitCall(need);
    const all = [...(call.args ?? []), ...args];
    const route = await lookUp(call.name, asker.route);
    const request = route && (await this.taskAt(route, all, asker));
    if (mayRecur || request?.route !== asker.route || request.id !== asker.id) return request;
    // No task can need itself, so `docs:build` that needs "build" means the one further out.
    return this.taskAt((await lookUp(call.name, asker.route, route)) as Route, all, asker);
  }

  /** @param globs Where to put a glob, if one may stand here. */
  private addPath(need: string, asker: PlannedTask, needs: Needs, globs: string[] | undefined, catalog: Catalog): void {
    const { disk } = catalog.files;
    const request = catalog.requestFor(need);
    if (request) return void needs.requests.push(request);
    const path = disk.canonicalPath(need);
    const around = catalog.producers.around(path).filter(({ id }) => id !== asker.id);
    // `buidl[a]` is a misspelt task, not a glob.
    const isGlob =
      !disk.exists(path) && (need[0] === "!" || looksLikeGlob(splitCall(need).name) || /\/.*\]$/.test(need));
    if (globs && (isGlob || disk.isFolder(path))) globs.push(need);
    else if (around.length)
      needs.requests.push(...around.map((one) => Object.assign(one, { soft: disk.exists(path) })));
    else if (!disk.exists(path)) throw unknownNeed(need, asker, catalog);
    else refuseLeftOver(need, asker, catalog);
    needs.files.push(isGlob ? need : normalize(need));
  }

  private async taskAt(named: Route, args: readonly string[], asker: PlannedTask): Promise<TaskRequest> {
    const route = await orDefault(named);
    if (route.spec.body !== undefined) return TaskRequest.at(route, args);
    throw refusal(asker, `${quote(taskName(route))}, which is a namespace without a default task`);
  }
}

/** Spares the thousands of files that a task may need a search that could find nothing. */
function isOnlyPath(need: unknown, asker: Route): boolean {
  if (typeof need !== "string" || need.includes(":") || need.endsWith("]")) return false;
  for (let scope: Route | undefined = asker; scope; scope = scope.parent)
    if (scope.finder || scope.subcommands.has(need)) return false;
  return true;
}

/** Gives whether any task's name fits a pattern. */
async function addFitting(pattern: string, asker: PlannedTask, { requests }: Needs): Promise<boolean> {
  const { name, args } = splitCall(pattern);
  const routes = await expand(name, asker.route, args !== undefined);
  for (const route of routes) requests.push(TaskRequest.at(route, args));
  // Taken for a glob, it would only draw a warning, and nothing would run.
  if (!routes.length && name.includes(":") && !name.includes("/"))
    throw refusal(asker, `${quote(name)}, which fits no task`);
  return routes.length > 0;
}

function addProducers(selection: Selection, task: PlannedTask, needs: Needs, catalog: Catalog): void {
  for (const one of selection.included) if (typeof one === "string") refuseLeftOver(one, task, catalog);
  for (const request of catalog.producers.of(selection, task.id)) needs.requests.push(request);
}

function refuseLeftOver(path: string, asker: PlannedTask, catalog: Catalog): void {
  if (!catalog.rules.isLeftOver(catalog.files.disk.canonicalPath(path))) return;
  const problem = `${quote(path)}, whose source ${echoPath(catalog.lacking(path) ?? "")} does not exist`;
  throw refusal(asker, `${problem}\n  The file that is there is left from an earlier build.`);
}

function unknownNeed(need: string, asker: PlannedTask, catalog: Catalog): CommandError {
  const lacking = catalog.lacking(need);
  if (lacking) return refusal(asker, `${quote(need)}, whose source ${echoPath(lacking)} does not exist`);
  const meant = catalog.suggest(splitCall(need).name);
  const hint = meant.length ? `\n  Did you mean ${series(meant.map(quote))}?` : "";
  return refusal(asker, `${quote(need)}, which is no task or file${hint}`);
}

function refusal(asker: PlannedTask, problem: string): CommandError {
  return new CommandError(`${quote(asker.name)} needs ${problem}`);
}

/** Whether a prerequisite is a function that gives a list of them, rather than a name or a class. */
export function isComputed(need: unknown): need is (task: object) => unknown {
  return typeof need === "function" && Object.getOwnPropertyDescriptor(need, "prototype")?.writable !== false;
}

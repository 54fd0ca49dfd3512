import type { Host } from "../../../core/dispatch/host/host.js";
import { CommandError } from "../../../core/errors/index.js";
import type { Class } from "../../../core/model/declared/settings.js";
import type { Route } from "../../../core/model/routes/route.js";
import { echoPath, quote, series } from "../../../support/text/escape.js";
import { isRecorded, looksLikeGlob, normalize, type Selection } from "../../engine/index.js";
import { type Trait, traitsOf } from "../api/traits.js";
import type { Project } from "../project.js";
import type { Catalog } from "./catalog.js";
import { isComputed, lookUp, orDefault, splitCall } from "./names.js";
import { TaskRequest } from "./request.js";
import { type PlannedTask, taskName } from "./task.js";
import { expand } from "./wildcards.js";

const NONE: readonly never[] = [];

/** What a task needs: other tasks, and the files or globs that do not name a task. */
interface Needs {
  readonly requests: TaskRequest[];
  readonly files: string[];
}

const NO_NEEDS: Needs = { requests: [], files: [] };

/** Resolves names, classes and paths to tasks. */
export class Resolver {
  /** The catalog, once it has been loaded. */
  loadedCatalog: Catalog | undefined;
  private loading: Promise<Catalog> | undefined;

  constructor(
    private readonly project: Project,
    private readonly host: Host,
  ) {}

  /** Loads the catalog on demand, when a file or a class is looked up, since the catalog loads all lazy commands. */
  catalog(): Promise<Catalog> {
    const { root, folder } = this.project;
    this.loading ??= import("../run/recording.js").then(async ({ Catalog }) => {
      this.loadedCatalog = await Catalog.of(root, folder, this.host.stderr);
      return this.loadedCatalog;
    });
    return this.loading;
  }

  /**
   * Returns a task's prerequisites: what it `@needs`, then the tasks that make its sources and inputs. A task that has
   * only existing sources gets `NO_NEEDS`, without a promise. If every task goes through `resolve`, a run of 10,000 up-
   * to-date targets takes 12% more instructions.
   */
  needsOf(task: PlannedTask): Needs | Promise<Needs> {
    const needsTraits = traitsOf(task.route.spec.steps, "needs");
    if (needsTraits.length || !this.isPrepared(task, NONE)) return this.resolve(task, needsTraits);
    const isLeaf = !task.declared && task.target?.plainSources?.every((this.loadedCatalog as Catalog).isSource);
    return isLeaf ? NO_NEEDS : this.withProducers(task, { requests: [], files: [] }, NONE);
  }

  /** Loads the catalog, and the code for globs and `gitignore` if the task's paths need it. */
  async prepare(task: PlannedTask, globs: readonly string[] = []): Promise<void> {
    if (!isRecorded(task) && !globs.length) return;
    const catalog = await this.catalog();
    if (catalog.files.patterns.needsGitIgnore(task.declared)) await catalog.files.patterns.loadGitIgnore();
    if (!this.isPrepared(task, globs)) await catalog.files.patterns.load();
  }

  /**
   * Resolves the argument of `invoke` or `execute`. Returns `undefined` for an existing file that no task builds.
   *
   * @param allowsSelf Whether the name may resolve to the requester itself.
   */
  async find(
    need: unknown,
    requester: PlannedTask,
    args: readonly string[],
    allowsSelf: boolean,
  ): Promise<TaskRequest | undefined> {
    const request = await this.findByName(need, requester, args, allowsSelf);
    if (request) return request;
    const needs: Needs = { requests: [], files: [] };
    this.addPath(need as string, requester, needs, undefined, await this.catalog());
    return needs.requests[0];
  }

  private async resolve(task: PlannedTask, needsTraits: readonly (Trait & { kind: "needs" })[]): Promise<Needs> {
    const { instance } = task.validated;
    const needs: Needs = { requests: [], files: [] };
    const globs: string[] = [];
    for (const trait of needsTraits) {
      for (const need of trait.needs) {
        const list: unknown[] = isComputed(need) ? [await Reflect.apply(need, instance, [instance])].flat() : [need];
        for (const item of list) {
          const request = isOnlyPath(item, task.route) ? undefined : await this.findByName(item, task, NONE);
          if (request) needs.requests.push(asNamed(request, request.route.spec.name !== undefined || !request.target));
          else if (!(item as string).includes("*") || !(await addMatchingTasks(item as string, task, needs))) {
            this.addPath(item as string, task, needs, globs, this.loadedCatalog ?? (await this.catalog()));
          }
        }
      }
    }
    if (!isRecorded(task) && !globs.length) return needs;
    await this.prepare(task, globs);
    return this.withProducers(task, needs, globs);
  }

  private withProducers(task: PlannedTask, needs: Needs, globs: readonly string[]): Needs {
    const { target } = task;
    const catalog = this.loadedCatalog as Catalog;
    const { patterns } = catalog.files;
    if (globs.length) addProducers(patterns.select(globs), task, needs, catalog);
    if (target) addProducers(patterns.sourcesOf(target), task, needs, catalog);
    const inputs = patterns.inputsOf(task);
    if (inputs) addProducers(inputs, task, needs, catalog);
    return needs;
  }

  private isPrepared({ target, declared }: PlannedTask, globs: readonly string[]): boolean {
    const patterns = this.loadedCatalog?.files.patterns;
    if (!patterns || (globs.length && patterns.needsLoading(globs))) return false;
    if (target && !target.plainSources && patterns.needsLoading(target.trait.sources)) return false;
    if (patterns.needsGitIgnore(declared)) return false;
    return !declared || !patterns.needsLoading([...(declared.inputs ?? []), ...declared.outputs]);
  }

  /** Resolves a class or a name to a task. Returns `undefined` for other text, which the caller treats as a path. */
  private async findByName(
    need: unknown,
    requester: PlannedTask,
    args: readonly string[],
    allowsSelf = false,
  ): Promise<TaskRequest | undefined> {
    if (typeof need === "function") return this.taskAt((await this.catalog()).routeOf(need as Class), args, requester);
    if (typeof need !== "string") throw needError(requester, `${String(need)}, which is no name or class`);
    const call = splitCall(need);
    const all = [...(call.args ?? []), ...args];
    const route = await lookUp(call.name, requester.route);
    const request = route && (await this.taskAt(route, all, requester));
    if (allowsSelf || request?.route !== requester.route || request.id !== requester.id) return request;
    // No task can need itself, so when `docs:build` needs "build", it means the task in an enclosing namespace.
    return this.taskAt((await lookUp(call.name, requester.route, route)) as Route, all, requester);
  }

  /** @param globs Collects globs and folders. It is `undefined` where those are not allowed. */
  private addPath(
    need: string,
    requester: PlannedTask,
    needs: Needs,
    globs: string[] | undefined,
    catalog: Catalog,
  ): void {
    const { disk } = catalog.files;
    const request = catalog.requestFor(need);
    const path = disk.canonicalPath(need);
    // A rule's other output is in no list of files, so it counts by naming its task.
    if (request) return void needs.requests.push(asNamed(request, disk.canonicalPath(request.id) !== path));
    const producers = catalog.producers.covering(path).filter(({ id }) => id !== requester.id);
    // `buidl[a]` is a misspelt task, not a glob.
    const isGlob =
      !disk.exists(path) && (need[0] === "!" || looksLikeGlob(splitCall(need).name) || /\/.*\]$/.test(need));
    if (globs && (isGlob || disk.isFolder(path))) globs.push(need);
    else if (producers.length)
      needs.requests.push(...producers.map((producer) => Object.assign(producer, { isInferred: disk.exists(path) })));
    else if (!disk.exists(path)) throw unknownNeedError(need, requester, catalog);
    else checkNotLeftOver(need, requester, catalog);
    needs.files.push(isGlob ? need : normalize(need));
  }

  private async taskAt(namedRoute: Route, args: readonly string[], requester: PlannedTask): Promise<TaskRequest> {
    const route = await orDefault(namedRoute);
    if (route.spec.body !== undefined) return TaskRequest.at(route, args);
    throw needError(requester, `${quote(taskName(route))}, which is a namespace without a default task`);
  }
}

/**
 * Whether a prerequisite cannot be a task's name. This avoids a lookup for each of the thousands of files that a task
 * may need. See `Rules.matchesFor` for the gain.
 */
function isOnlyPath(need: unknown, requester: Route): boolean {
  if (typeof need !== "string" || need.includes(":") || need.endsWith("]")) return false;
  for (let scope: Route | undefined = requester; scope; scope = scope.parent)
    if (scope.finder || scope.subcommands.has(need)) return false;
  return true;
}

/** Adds the tasks whose names match a pattern, and returns whether there were any. */
async function addMatchingTasks(pattern: string, requester: PlannedTask, { requests }: Needs): Promise<boolean> {
  const { name, args } = splitCall(pattern);
  const routes = await expand(name, requester.route, args !== undefined);
  for (const route of routes) requests.push(asNamed(TaskRequest.at(route, args), true));
  // If the pattern were treated as a glob, it would only cause a warning, and nothing would run.
  if (!routes.length && name.includes(":") && !name.includes("/"))
    throw needError(requester, `${quote(name)}, which fits no task`);
  return routes.length > 0;
}

function asNamed(request: TaskRequest, isNamed: boolean): TaskRequest {
  request.isNamed = isNamed;
  return request;
}

function addProducers(selection: Selection, task: PlannedTask, needs: Needs, catalog: Catalog): void {
  for (const entry of selection.included) if (typeof entry === "string") checkNotLeftOver(entry, task, catalog);
  for (const request of catalog.producers.forSelection(selection, task.id)) needs.requests.push(request);
}

function checkNotLeftOver(path: string, requester: PlannedTask, catalog: Catalog): void {
  if (!catalog.rules.isLeftOver(catalog.files.disk.canonicalPath(path))) return;
  const problem = `${quote(path)}, whose source ${echoPath(catalog.missingSource(path) ?? "")} does not exist`;
  throw needError(requester, `${problem}\n  The file that is there is left from an earlier build.`);
}

function unknownNeedError(need: string, requester: PlannedTask, catalog: Catalog): CommandError {
  const missingSource = catalog.missingSource(need);
  if (missingSource)
    return needError(requester, `${quote(need)}, whose source ${echoPath(missingSource)} does not exist`);
  const suggestions = catalog.suggest(splitCall(need).name);
  const hint = suggestions.length ? `\n  Did you mean ${series(suggestions.map(quote))}?` : "";
  return needError(requester, `${quote(need)}, which is no task or file${hint}`);
}

function needError(requester: PlannedTask, problem: string): CommandError {
  return new CommandError(`${quote(requester.name)} needs ${problem}`);
}

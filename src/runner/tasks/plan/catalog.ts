import type { Member, Step } from "../../../core/model/declared/declarations.js";
import type { Class } from "../../../core/model/declared/settings.js";
import type { Route } from "../../../core/model/routes/route.js";
import { routesUnder } from "../../../core/model/routes/tree.js";
import { headingOf } from "../../../core/model/specs/class-info.js";
import type { Layer } from "../../../core/model/specs/spec.js";
import type { Output } from "../../../support/system/streams.js";
import { suggest } from "../../../support/text/suggest.js";
import { normalize, ProjectFiles } from "../../engine/index.js";
import { declaredBy, traitsOf } from "../api/traits.js";
import { Producers } from "./producers.js";
import { type Namesake, TaskRequest } from "./request.js";
import { type FileMaker, Rules } from "./rules.js";
import { type PlannedTask, taskName } from "./task.js";

/** An index of everything that a program can run or build. Creating a catalog loads the program's lazy commands. */
export class Catalog {
  readonly files: ProjectFiles;
  /** The `@file` tasks, by target. The keys are paths in the form that `disk.key` returns. */
  readonly targets = new Map<string, FileMaker>();
  readonly ruleMakers: FileMaker[] = [];
  readonly rules: Rules;
  readonly producers: Producers;
  private readonly classes = new Map<Class, Route>();
  /** The names of the classes that were used as tasks although the program does not list them. */
  private readonly unlisted: string[] = [];

  static async of(root: Route, folder: string, stderr: Output): Promise<Catalog> {
    const catalog = new Catalog(await routesUnder(root, { lazy: true }), folder, stderr);
    await catalog.producers.open();
    return catalog;
  }

  private constructor(
    readonly routes: readonly Route[],
    folder: string,
    stderr: Output,
  ) {
    this.files = new ProjectFiles(
      folder,
      {
        declared: this.targets,
        isOrphan: (file) => this.rules.isLeftOver(file),
        othersDeclaring: (path, task) =>
          this.routesDeclaring(path).filter((route) => route !== (task as PlannedTask).route),
      },
      stderr,
    );
    this.rules = new Rules(this.files, (path) => this.isDeclared(path));
    this.producers = new Producers(this);
    // Later entries win: a parent over the namespaces that share its base, and a subclass over its base.
    for (const route of routes.toReversed()) {
      const { spec } = route;
      if (!traitsOf(spec.steps, "file", "rule").length)
        this.producers.add(declaredBy(spec.steps), () => TaskRequest.at(route));
      if (spec.isMethod) continue;
      this.classes.set(spec.blueprint.type, route);
      this.add(spec.steps, spec.summary, () => route);
      for (const [member, layers] of spec.blueprint.methods)
        if (member !== spec.body) this.addMethod(route, member, layers);
    }
    this.ruleMakers.reverse().sort((a, b) => b.trait.target.length - a.trait.target.length);
  }

  /** The routes of all commands, and of the methods that only build files. */
  get allRoutes(): Route[] {
    return [...this.routes, ...[...this.targets.values(), ...this.ruleMakers].map((maker) => maker.route())];
  }

  /** Returns the route of a class. A class that the program does not list runs as a subcommand of the root. */
  routeOf(type: Class): Route {
    const [root] = this.routes as [Route];
    const known = this.classes.get(type);
    if (known) return known;
    const route = root.enterUnlisted(type);
    const { name } = route.listing;
    const namesakes = this.unlisted.filter((other) => other === name).length + Number(root.subcommands.has(name));
    if (namesakes) Object.assign(route.listing, { namesakes } satisfies Namesake);
    this.unlisted.push(name);
    this.classes.set(type, route);
    return route;
  }

  /** Returns a request for the `@file` or `@rule` that builds a target, if there is such a task. */
  requestFor(name: string): TaskRequest | undefined {
    const path = this.files.disk.canonicalPath(name);
    const declared = this.targets.get(path);
    if (declared) return requestOf(declared);
    const match = this.rules.find(path);
    return match && new TaskRequest(match.maker.route(), match.target);
  }

  /** Whether a path is an existing file that no task could make. */
  readonly isSource = (name: string): boolean => {
    const { disk } = this.files;
    const path = disk.canonicalPath(name);
    return disk.stat(path)?.kind === "file" && !this.rules.covers(path) && !this.isDeclared(path);
  };

  /** Returns a request for the task that has a file as its target or among its `@outputs`. */
  makerOf(name: string): TaskRequest | undefined {
    const path = this.files.disk.canonicalPath(name);
    const [producer] = path === "." ? [] : this.producers.covering(path);
    return this.requestFor(name) ?? (producer && Object.assign(producer, { requestedOutput: path }));
  }

  /** Returns the stack trace of the decorator that declares a target, or a rule with this pattern. */
  siteOf(name: string): { site: string | undefined } | undefined {
    const path = this.files.disk.canonicalPath(name);
    const byPattern = () => this.ruleMakers.find(({ trait }) => trait.target === name);
    return (this.targets.get(path) ?? this.rules.find(path)?.maker ?? byPattern())?.trait;
  }

  /** Returns a missing source of a rule whose pattern matches the file. */
  missingSource(name: string): string | undefined {
    return this.rules.missingSource(this.files.disk.canonicalPath(name));
  }

  /** Suggests tasks and targets for an unknown name. */
  suggest(name: string): string[] {
    const names = this.routes.filter((route) => route.parent && !route.listing.settings.hidden).map(taskName);
    const inNamespaces = names.filter((full) => full.endsWith(`:${name}`));
    return [...inNamespaces, ...suggest(name, [...names, ...this.targets.keys()])].slice(0, 3);
  }

  private routesDeclaring(path: string): Route[] {
    const { files } = this;
    const request = this.requestFor(path);
    // A rule's pattern may fit a file by chance, so it counts only for a target that the rule has built.
    const isBuilt = request?.target && files.store.records.has(files.disk.canonicalPath(request.target.path));
    const makers = request && (isBuilt || this.targets.has(path)) ? [request] : [];
    return [...makers, ...this.producers.declaring(path)].map(({ route }) => route);
  }

  private isDeclared(path: string): boolean {
    return this.targets.has(path) || this.producers.covering(path).length > 0;
  }

  private add(steps: readonly Step[], summary: string | undefined, routeTo: (target: string) => Route): void {
    for (const trait of traitsOf(steps, "file", "rule")) {
      let route: Route | undefined;
      const maker = { trait, summary, route: () => (route ??= routeTo(trait.target)) };
      const declared = declaredBy(steps);
      if (trait.kind === "file") {
        this.targets.set(this.files.disk.canonicalPath(trait.target), maker);
        this.producers.add(declared, () => requestOf(maker));
      } else {
        this.ruleMakers.push(maker);
        const others = declared?.outputs.filter((output) => /^[^!%*]*%[^%*]*$/.test(output)) ?? [];
        for (const pattern of [...others, trait.target]) this.rules.add(maker, pattern);
      }
    }
  }

  private addMethod(owner: Route, member: Member, layers: readonly Layer[]): void {
    const steps = layers
      .flatMap((layer) => layer.statements)
      .flatMap((annotation) => (annotation.kind === "step" ? annotation.step : []));
    const { name, desc } = headingOf(layers);
    const listed = name === undefined ? undefined : owner.subcommands.get(name);
    this.add(steps, desc?.summary, (target) =>
      listed ? (owner.enter(listed) as Route) : owner.enterUnlisted(member, target),
    );
  }
}

function requestOf({ route, trait }: FileMaker): TaskRequest {
  return new TaskRequest(route(), { path: normalize(trait.target), trait });
}

import { CommandError } from "../../core/errors/index.js";
import type { Route } from "../../core/model/routes/route.js";
import { headingOf } from "../../core/model/specs/class-info.js";
import { mistake, placeOf } from "../../core/model/specs/mistakes.js";
import type { CommandSpec, Subcommand } from "../../core/model/specs/spec.js";
import { command, decorate, desc } from "../../index.js";
import { path } from "../../support/system/node.js";
import { echoPath, quote } from "../../support/text/escape.js";
import { needs } from "../../tasks.js";
import { type Gatherer, splitCall } from "../tasks/declarations.js";
import { dependenciesAmong, reachedFrom } from "./dependencies.js";
import type { Workspace } from "./discover.js";
import { type PackagePlace, specInPackage } from "./package-spec.js";
import { PACKAGE, type PackageTasks } from "./package-tasks.js";
import type { WorkspacePackage } from "./types.js";

export type PackageClass = abstract new (...args: never[]) => PackageTasks;

/** A package as a namespace. */
interface PackageMember {
  readonly name: string;
  readonly type: PackageClass;
  /** The headings of its tasks, by name. */
  readonly tasks: ReadonlyMap<string, ReturnType<typeof headingOf>>;
}

/** Makes the subcommands for a workspace: a namespace for each package, and a task that gathers each of their tasks. */
export class PackageNamespaces {
  private readonly members = new Map<WorkspacePackage, PackageMember>();
  private readonly dependencies: ReadonlyMap<WorkspacePackage, readonly WorkspacePackage[]>;

  /**
   * @param route The command that lists `packages()`.
   * @param folder The task file's folder.
   */
  constructor(
    private readonly route: Route,
    private readonly workspace: Workspace,
    private readonly folder: string,
    classOf: (one: WorkspacePackage) => PackageClass,
  ) {
    const { packages } = workspace;
    this.dependencies = dependenciesAmong(packages);
    const tasksByClass = new Map(
      [...new Set(packages.map(classOf))].map((type) => [type, tasksOf(route.specOf(type))]),
    );
    const taken = new Set([
      ...route.subcommands.keys(),
      ...[...tasksByClass.values()].flatMap((tasks) => [...tasks.keys()]),
    ]);
    const choices = new Map(packages.map((one) => [one, [withoutScope(one.name), one.name, this.relative(one.dir)]]));
    for (const [one, names] of choices) {
      const isFree = (name: string, at: number) =>
        !taken.has(name) && packages.every((other) => other === one || choices.get(other)?.[at] !== name);
      const name = names.find(isFree);
      if (name === undefined)
        throw new CommandError(`every name of the package in ${echoPath(one.dir)} is a task's\n  Rename one.`);
      taken.add(name);
      const type = classOf(one);
      this.members.set(one, { name, type, tasks: tasksByClass.get(type) as PackageMember["tasks"] });
    }
  }

  get subcommands(): Subcommand[] {
    const taskNames = new Set([...this.members.values()].flatMap(({ tasks }) => [...tasks.keys()]));
    return [
      ...[...taskNames].filter((name) => !this.route.subcommands.has(name)).map((name) => this.gathererOf(name)),
      ...[...this.members].map(([one, member]) => this.namespaceOf(one, member)),
    ];
  }

  private namespaceOf(one: WorkspacePackage, { name, type }: PackageMember): Subcommand {
    const spec = (): CommandSpec => {
      const Own = class extends (type as new () => PackageTasks) {};
      Object.defineProperties(Own, { name: { value: type.name }, [PACKAGE]: { value: one } });
      return specInPackage(this.route.specOf(Own), this.placeOf(one));
    };
    return { name, summary: `The tasks of ${this.relative(one.dir)}`, settings: { group: "Packages" }, spec };
  }

  private gathererOf(name: string): Subcommand & Gatherer {
    const having = [...this.members.values()].filter(({ tasks }) => tasks.has(name));
    const gathers = having.map((member) => this.fullNameOf(member, name));
    const heading = having[0]?.tasks.get(name);
    const summary = heading?.desc && `${heading.desc.summary}, in every package`;
    class Gathering {
      run() {}
    }
    const decorators = [command(name), ...(summary ? [desc(summary)] : []), needs(...gathers)];
    const spec = () => this.route.specOf(decorate(Gathering, decorators));
    return { name, summary, settings: { hidden: heading?.command?.settings.hidden }, gathers, spec };
  }

  private placeOf(one: WorkspacePackage): PackagePlace {
    const { workspace, route } = this;
    const { name, tasks } = this.memberOf(one);
    const dependenciesOf = (from: WorkspacePackage) => this.dependencies.get(from) ?? [];
    const manifests = reachedFrom([one], dependenciesOf).map(({ dir }) => path.join(dir, "package.json"));
    const nested = workspace.packages.filter(({ dir }) => dir.startsWith(one.dir + path.sep));
    return {
      name,
      folder: this.relative(one.dir),
      root: this.relative(workspace.root),
      impliedInputs: [
        ...[...manifests, ...workspace.lockFiles].map((file) => this.relative(file)),
        ...nested.map(({ dir }) => `!${this.relative(dir)}`),
      ],
      namesTasks(need) {
        const call = splitCall(need).name;
        const fits = new RegExp(`^${call.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*")}$`);
        return call.includes(":") || [...tasks.keys(), ...route.subcommands.keys()].some((known) => fits.test(known));
      },
      tasksOfDependencies: (call) => {
        const task = splitCall(call).name;
        const hasTask = (other: WorkspacePackage) => this.memberOf(other).tasks.has(task);
        if (!workspace.packages.some(hasTask))
          throw mistake(
            placeOf(this.memberOf(one).type),
            `it needs ${quote(`^${call}`)}, and no package has that task. Name one that exists.`,
          );
        // A package without the task stands for those that it depends on.
        const reached = reachedFrom(dependenciesOf(one), dependenciesOf, hasTask).filter(hasTask);
        return reached.map((other) => this.fullNameOf(this.memberOf(other), call));
      },
    };
  }

  private memberOf(one: WorkspacePackage): PackageMember {
    return this.members.get(one) as PackageMember;
  }

  private fullNameOf({ name }: PackageMember, task: string): string {
    return ["", ...this.route.path.slice(1), name, task].join(":");
  }

  private relative(file: string): string {
    return path.relative(this.folder, file).replaceAll(path.sep, "/") || ".";
  }
}

export function withoutScope(name: string): string {
  return name.replace(/^@[^/]+\//, "");
}

function tasksOf(spec: CommandSpec): PackageMember["tasks"] {
  const { blueprint, settings, namelessBases = [], mistakes } = spec;
  if (mistakes[0]) throw mistakes[0];
  if ([settings, ...namelessBases.map((base) => base.settings)].some(({ subcommands }) => subcommands?.length))
    throw mistake(placeOf(blueprint.type), "the class of a package cannot list subcommands. Make its tasks methods.");
  const headings = [...blueprint.methods.values()].map(headingOf);
  return new Map(
    headings.flatMap((heading) => (heading.name ? [[heading.name.replaceAll(" ", ":"), heading] as const] : [])),
  );
}

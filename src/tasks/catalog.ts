import { type Disk, normalize, type Target } from "../build/index.js";
import { CommandError } from "../errors/index.js";
import type { Member } from "../model/declared/declarations.js";
import type { Class } from "../model/declared/settings.js";
import type { Route } from "../model/routes/route.js";
import { routesUnder } from "../model/routes/tree.js";
import { headingOf } from "../model/specs/blueprint.js";
import type { Layer } from "../model/specs/spec.js";
import { quote } from "../text/escape.js";
import { suggest } from "../text/suggest.js";
import { Request } from "./request.js";
import { taskName } from "./task.js";
import { type FileTrait, traitsOf } from "./traits.js";

/** How many rules may lead from a file to one that exists. Only a rule that matches its own source needs more. */
const DEEPEST_RULE_CHAIN = 16;

/** A `@file` or `@rule`, and the command that carries it out. */
export interface Maker {
  readonly trait: FileTrait;
  readonly summary: string | undefined;
  route(): Route;
}

/** Everything that a program can run or build. Making one loads its lazy commands. */
export class Catalog {
  readonly files = new Map<string, Maker>();
  readonly rules: (Maker & { readonly prefix: string; readonly suffix: string })[] = [];
  private readonly classes = new Map<Class, Route>();

  static async of(root: Route, disk: Disk): Promise<Catalog> {
    return new Catalog(await routesUnder(root, { lazy: true }), disk);
  }

  private constructor(
    readonly routes: readonly Route[],
    private readonly disk: Disk,
  ) {
    // Later entries win: a parent over the namespaces that share its base, and a subclass over its base.
    for (const route of routes.toReversed()) {
      if (route.spec.isMethod) continue;
      this.classes.set(route.spec.blueprint.type, route);
      for (const trait of traitsOf(route.spec.steps, "file", "rule")) {
        this.add({ trait, summary: route.spec.summary, route: () => route });
      }
      for (const [member, layers] of route.spec.blueprint.methods) {
        if (member !== route.spec.body) this.addMethod(route, member, layers);
      }
    }
    // The most specific pattern is tried first.
    this.rules.reverse().sort((one, other) => other.trait.target.length - one.trait.target.length);
  }

  /** The route of a class. One that the program does not list runs as a subcommand of the root. */
  routeOf(type: Class): Route {
    const [root] = this.routes as [Route];
    const route = this.classes.get(type) ?? root.enterUnlisted(type);
    this.classes.set(type, route);
    return route;
  }

  /** How to build a file, if there is a way. */
  requestFor(name: string): Request | undefined {
    const path = normalize(name);
    const declared = this.files.get(path);
    const [maker, target] = declared ? [declared, { path, trait: declared.trait }] : (this.ruleFor(path) ?? []);
    return maker && new Request(maker.route(), target);
  }

  /** The stack at the decorator that declares a target, or a rule with this pattern. */
  siteOf(name: string): { site: string | undefined } | undefined {
    const path = normalize(name);
    return (this.files.get(path) ?? this.ruleFor(path)?.[0] ?? this.rules.find((rule) => rule.trait.target === name))
      ?.trait;
  }

  /** A source that is missing for a rule whose pattern fits the file. */
  lacking(name: string): string | undefined {
    const sources = this.fitting(normalize(name)).flatMap(([, target]) => this.disk.plainSources(target));
    return sources.find((source) => this.disk.timeOf(source) === undefined);
  }

  /** The tasks and targets that an unknown name may have been meant as. */
  suggest(name: string): string[] {
    const names = this.routes.filter((route) => route.parent && !route.listing.settings.hidden).map(taskName);
    const inNamespaces = names.filter((full) => full.endsWith(`:${name}`));
    return [...inNamespaces, ...suggest(name, [...names, ...this.files.keys()])].slice(0, 3);
  }

  private add(maker: Maker): void {
    const target = normalize(maker.trait.target);
    const [prefix = "", suffix = ""] = target.split("%");
    if (maker.trait.kind === "file") this.files.set(target, maker);
    else this.rules.push({ ...maker, prefix, suffix });
  }

  private addMethod(owner: Route, member: Member, layers: readonly Layer[]): void {
    const steps = layers.flatMap((layer) => layer.statements).flatMap((one) => (one.kind === "step" ? one.step : []));
    for (const trait of traitsOf(steps, "file", "rule")) {
      const { name, desc } = headingOf(layers);
      const listed = name === undefined ? undefined : owner.subcommands.get(name);
      let route: Route | undefined;
      const open = () => (listed ? (owner.enter(listed) as Route) : owner.enterUnlisted(member, trait.target));
      this.add({ trait, summary: desc?.summary, route: () => (route ??= open()) });
    }
  }

  private fitting(path: string): [Maker, Target][] {
    const found: [Maker, Target][] = [];
    for (const rule of this.rules) {
      const { prefix, suffix, trait } = rule;
      const fits = path.length > prefix.length + suffix.length && path.startsWith(prefix) && path.endsWith(suffix);
      if (fits) found.push([rule, { path, trait, stem: path.slice(prefix.length, path.length - suffix.length) }]);
    }
    return found;
  }

  /** The first rule that fits, and whose sources exist or can be built. */
  private ruleFor(path: string): [Maker, Target] | undefined {
    let endless: Maker | undefined;
    const obtainable = (file: string, depth: number): boolean => {
      if (this.files.has(file) || this.disk.timeOf(file) !== undefined) return true;
      return this.fitting(file).some(([rule, target]) => {
        if (depth >= DEEPEST_RULE_CHAIN) endless ??= rule;
        // Once one chain has proved endless the search stays shallow, or several such rules would multiply.
        return !(endless && depth > 2) && usable(target, depth);
      });
    };
    const usable = (target: Target, depth: number) =>
      this.disk.plainSources(target).every((source) => obtainable(source, depth + 1));
    const found = this.fitting(path).find(([, target]) => usable(target, 0));
    if (found || !endless || this.disk.timeOf(path) !== undefined) return found;
    throw new CommandError(
      `cannot build ${quote(path)}: rules lead more than ${DEEPEST_RULE_CHAIN} levels deep without reaching a file\n` +
        `  The rule ${quote(endless.trait.target)} matches its own source. Add the source, or narrow the pattern.`,
    );
  }
}

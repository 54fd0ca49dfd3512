import type { Source } from "../errors/index.js";
import type { Field } from "../model/declared/declarations.js";
import type { Create } from "../model/declared/settings.js";
import { instancesOn } from "../model/instances/positions.js";
import type { Route } from "../model/routes/route.js";
import type { Holder } from "../model/specs/spec.js";
import type { ParseIssue } from "../parse/issue.js";
import type { ParsedArgs } from "../parse/parsed-args.js";
import { Values } from "../parse/values.js";
import type { Command, Context } from "./context.js";
import type { Host } from "./host/host.js";
import { ATTACH, INVOCATION } from "./keys.js";
import { addOldFields } from "./older-releases.js";
import type { CallState, TaskState } from "./state.js";

/** One command of one run: its parsed arguments, the instances on its path, and their values. */
export class Invocation {
  /** The parsed command line. */
  line!: ParsedArgs;
  route!: Route;
  path!: readonly string[];
  values!: Values;
  /** The instances by position on the path. The command runs on the last. */
  instances: object[] = [];
  /** Set if `create` supplies the instances. They are in `instances` once this promise has resolved. */
  ready: Promise<void> | undefined;
  /** Releases the instances from `create` when a `context.invoke` call ends. */
  release?: () => void;
  /** Whether the `@after` hooks have begun. Commands that they invoke may run even after an interruption. */
  closing = false;
  /** What the body returned. */
  returned: unknown;
  readonly call: CallState = {};
  readonly task: TaskState = {};
  /** The issues that a handler has already resumed from, so that the same issue is not handled twice. */
  resumed: Set<unknown> | undefined;
  /**
   * The initial values of fields that were assigned while there could still be issues. They are restored before values are
   * resolved again, because initialisers are read from the fields.
   */
  private overwritten: { field: Field; instance: object; value: unknown }[] = [];

  /** @param caller The command whose `context.invoke` started this command. */
  constructor(
    readonly host: Host,
    readonly caller?: Invocation,
  ) {}

  /** Adopts parsed arguments, and constructs the commands on their path. Instances from an earlier parse are reused. */
  follow(args: ParsedArgs, route = args.route): this {
    const kept = this.instances.filter((_, depth) => this.route.trail[depth] === route.trail[depth]);
    const create = this.host.create ?? route.program.create;
    const instances = create
      ? []
      : instancesOn(route.trail, (step, depth) => kept[depth] ?? this.attach(step.spec.blueprint.create(), depth));
    this.line = args;
    this.route = route;
    this.path = route.path;
    this.instances = instances;
    this.values = new Values(args, instances, this.host);
    if (create) this.ready = this.createAll(create, kept);
    return this;
  }

  private async createAll(create: Create, made: object[]): Promise<void> {
    const { trail } = this.route;
    const { borrow } = await import("../model/instances/create.js");
    for (const [depth, { spec }] of trail.entries()) {
      if (!spec.isMethod) made[depth] ??= await borrow(spec, create, this, (instance) => this.attach(instance, depth));
    }
    this.instances.push(...instancesOn(trail, (_, depth) => made[depth] as object));
  }

  get instance(): object {
    return this.instances[this.instances.length - 1] as object;
  }

  /**
   * Resolves the values, assigns the valid ones, and returns the issues that keep the command from running. The result
   * is a promise only if `create`, a config file, an author's converter or a computed default has to be awaited.
   */
  fill(): readonly ParseIssue[] | Promise<readonly ParseIssue[]> {
    const { program, converting } = this.route;
    return this.ready || program.config || converting.length
      ? this.loadSources().then((issue) => this.assignValues(issue))
      : this.assignValues();
  }

  private async loadSources(): Promise<ParseIssue | undefined> {
    const { route, values, host } = this;
    await this.ready;
    const unread = route.program.config && !values.sources.config;
    const issue = unread ? await (await import("../config/apply.js")).applyConfig(values, route, host) : undefined;
    await values.runConverters();
    return issue;
  }

  private assignValues(configIssue?: ParseIssue): readonly ParseIssue[] | Promise<readonly ParseIssue[]> {
    const { line: args, route, values } = this;
    for (let old = this.overwritten.pop(); old; old = this.overwritten.pop()) old.field.set(old.instance, old.value);
    const valueIssues = values.resolveValues();
    const issues = args.faults.length ? args.faults : configIssue ? [configIssue] : valueIssues;

    const computes = !issues.length && values.hasDefaultsToCompute;
    const mayRepeat = computes || issues.length > 0;
    for (const holder of route.idle) this.assign(holder, values.idleValue(holder), mayRepeat);
    for (const slot of route.slots) {
      const resolved = values.outcomes[slot.index];
      if (resolved && !resolved.faults && !resolved.missing) {
        for (const holder of slot.holders) this.assign(holder, resolved.value, mayRepeat);
      }
    }
    return computes ? this.computeDefaults() : issues;
  }

  private async computeDefaults(): Promise<readonly ParseIssue[]> {
    (await import("../parse/computed.js")).computeDefaults(this.values, this.route, this.instances);
    return this.values.check();
  }

  /** Returns what a method command is called with: its arguments, then an object with its own options. */
  arguments(): unknown[] {
    const { route, values } = this;
    if (!route.spec.isMethod) return [];
    const positionals: unknown[] = [];
    const options: Record<string, unknown> = {};
    for (const { parameter, index } of route.slots) {
      if (parameter.field || parameter.builtin) continue;
      const value = values.outcomes[index]?.value;
      if (parameter.kind === "argument") positionals.push(value);
      else options[parameter.key] = value;
    }
    return [...positionals, options];
  }

  /** Returns the text of every secret value: raw, converted, and for a list or a plain object, each item. */
  secrets(): string[] {
    const found = new Set<unknown>(this.call.otherSecrets);
    for (const { parameter, index } of this.route?.slots ?? []) {
      const resolved = parameter.settings.secret ? this.values.outcomes[index] : undefined;
      found.add(resolved?.value);
      for (const { text } of resolved?.givens ?? []) found.add(text);
    }
    // The loop also visits the values that it adds, but each only once, so a circular value does not loop for ever.
    for (const value of found) {
      if (typeof value === "number" || typeof value === "bigint") found.add(String(value));
      else if (value instanceof URL || value instanceof Date) found.add(value.toJSON());
      else if (value && [null, Object.prototype, Array.prototype].includes(Object.getPrototypeOf(value))) {
        // Reading a descriptor runs no getter.
        for (const key of Object.keys(value)) found.add(Object.getOwnPropertyDescriptor(value, key)?.value);
      }
    }
    return [...found].filter((value) => typeof value === "string");
  }

  private assign({ parameter: { field }, depth }: Holder, value: unknown, mayRepeat: boolean): void {
    const instance = this.instances[depth] as object;
    if (field && mayRepeat) this.overwritten.push({ field, instance, value: field.get(instance) });
    field?.set(instance, value);
  }

  private attach(instance: Partial<Command>, depth: number): object {
    instance[ATTACH]?.(new RunContext(this, depth));
    return instance;
  }
}

addOldFields(Invocation.prototype);

class RunContext implements Context {
  readonly #invocation: Invocation;
  readonly #depth: number;

  constructor(invocation: Invocation, depth: number) {
    this.#invocation = invocation;
    this.#depth = depth;
  }

  get [INVOCATION]() {
    return this.#invocation;
  }

  get path() {
    return this.#invocation.path;
  }
  get argv() {
    return this.#invocation.host.argv;
  }
  get cwd() {
    return this.#invocation.host.cwd;
  }
  get env() {
    return this.#invocation.host.env;
  }
  get json() {
    return this.#invocation.host.json === true;
  }
  get signal() {
    return this.#invocation.task.signal ?? this.#invocation.host.signal;
  }
  get parent() {
    return this.#invocation.instances[this.#depth - 1];
  }
  get stdin() {
    return this.#invocation.host.stdin as Context["stdin"];
  }
  get stdout() {
    return (this.#invocation.task.output?.stdout ?? this.#invocation.host.stdoutStream) as Context["stdout"];
  }
  get stderr() {
    return (this.#invocation.task.output ?? this.#invocation.host).stderr as Context["stderr"];
  }

  // These getters return closures, so that users can destructure the functions or pass them on.
  get source() {
    return (key: string): Source | undefined => {
      const { route, values } = this.#invocation;
      return values.outcomes[route.find(key, this.#depth)?.index ?? -1]?.source;
    };
  }
  get help() {
    const caller = this.#invocation;
    return async () => (await import("./builtins/topic.js")).helpOf(caller.route, new Invocation(caller.host, caller));
  }
  get invoke() {
    const caller = this.#invocation;
    const invoke = (command: unknown, values?: object) => caller.host.invoke(caller, command, values);
    return invoke as Context["invoke"];
  }
  get say() {
    return (line = "") => {
      const { task, host } = this.#invocation;
      if (task.output) task.output.stdout.write(`${line}\n`);
      else host.say(`${line}\n`);
    };
  }
  get warn() {
    return (line = "") => void this.stderr.write(`${line}\n`);
  }
}

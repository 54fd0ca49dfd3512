import type { Source } from "../errors/index.js";
import type { Field } from "../model/declared/declarations.js";
import type { Create } from "../model/declared/settings.js";
import { instancesOn } from "../model/instances/positions.js";
import type { Route } from "../model/routes/route.js";
import type { Holder } from "../model/specs/spec.js";
import type { ParseIssue } from "../parse/issue.js";
import type { ParsedArgs } from "../parse/parsed-args.js";
import { Values } from "../parse/values.js";
import { ATTACH, type Command, type Context } from "./context.js";
import type { Host } from "./host/host.js";
import { addOldFields, upgraded } from "./older-releases.js";
import type { CallState, TaskState } from "./state.js";

const INVOCATION = Symbol.for("thrud.invocation");

/** One command of one run: its line, the instances on its path and their values. */
export class Invocation {
  line!: ParsedArgs;
  route!: Route;
  path!: readonly string[];
  values!: Values;
  /** By position on the path. The command runs on the last. */
  instances: object[] = [];
  /** Where `create` makes the instances, they are there once this has resolved. */
  ready: Promise<void> | undefined;
  /** Gives those back, if it was invoked. */
  release?: () => void;
  /** Whether the `@after` hooks have begun. They may do their work even after an interruption. */
  closing = false;
  /** What the body returned. */
  returned: unknown;
  readonly call: CallState = {};
  readonly task: TaskState = {};
  /** The faults that a handler has resumed from. */
  resumed: Set<unknown> | undefined;
  /** What the fields held before values with faults in them were assigned. Initialisers are read from the fields. */
  private overwritten: { field: Field; instance: object; value: unknown }[] = [];

  /** @param caller The command whose `context.invoke` has started this one. */
  constructor(
    readonly host: Host,
    readonly caller?: Invocation,
  ) {}

  /** Takes a line, and constructs the commands on its path. Those that the last line had too are kept. */
  follow(line: ParsedArgs, route = line.route): this {
    const kept = this.instances.filter((_, depth) => this.route.trail[depth] === route.trail[depth]);
    const create = this.host.create ?? route.program.create;
    const instances = create
      ? []
      : instancesOn(route.trail, (step, depth) => kept[depth] ?? this.attach(step.spec.blueprint.create(), depth));
    this.line = line;
    this.route = route;
    this.path = route.path;
    this.instances = instances;
    this.values = new Values(line, instances, this.host);
    if (create) this.ready = this.createAll(create, kept);
    return this;
  }

  private async createAll(create: Create, made: object[]): Promise<void> {
    const { trail } = this.route;
    const { borrow } = await import("../model/instances/create.js");
    for (const [depth, { spec }] of trail.entries()) {
      if (!spec.isMethod) made[depth] ??= await borrow(spec, create, this, (one) => this.attach(one, depth));
    }
    this.instances.push(...instancesOn(trail, (_, depth) => made[depth] as object));
  }

  get instance(): object {
    return this.instances[this.instances.length - 1] as object;
  }

  /**
   * Settles the values and assigns all that are good, then gives the first faults that stand in the way. It is a
   * promise only when `create`, a config file or an author's converter has to be waited for.
   */
  fill(): readonly ParseIssue[] | Promise<readonly ParseIssue[]> {
    const { program, converting } = this.route;
    return this.ready || program.config || converting.length
      ? this.gather().then((fault) => this.settle(fault))
      : this.settle();
  }

  private async gather(): Promise<ParseIssue | undefined> {
    const { route, values, host } = this;
    await this.ready;
    const unread = route.program.config && !values.sources.config;
    const fault = unread ? await (await import("../config/apply.js")).applyConfig(values, route, host) : undefined;
    await values.runConverters();
    return fault;
  }

  private settle(unreadable?: ParseIssue): readonly ParseIssue[] {
    const { line, route, values } = this;
    for (let old = this.overwritten.pop(); old; old = this.overwritten.pop()) old.field.set(old.instance, old.value);
    const wrong = values.resolveValues();
    const faults = line.faults.length ? line.faults : unreadable ? [unreadable] : wrong;

    for (const holder of route.idle) this.assign(holder, values.idleValue(holder), faults);
    for (const slot of route.slots) {
      const outcome = values.outcomes[slot.index];
      if (outcome && !outcome.faults && !outcome.missing) {
        for (const holder of slot.holders) this.assign(holder, outcome.value, faults);
      }
    }
    return faults;
  }

  /** What a method command is called with: its arguments, then its own options. */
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

  /** The text of every secret value: as it was given, as it was converted, and each item of a list or a plain object. */
  secrets(): string[] {
    const found = new Set<unknown>(this.call.otherSecrets);
    for (const { parameter, index } of this.route?.slots ?? []) {
      const outcome = parameter.settings.secret ? this.values.outcomes[index] : undefined;
      found.add(outcome?.value);
      for (const { text } of outcome?.givens ?? []) found.add(text);
    }
    // The loop also visits what it adds, and visits each value once, so a cycle ends.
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

  private assign({ parameter: { field }, depth }: Holder, value: unknown, faults: readonly ParseIssue[]): void {
    const instance = this.instances[depth] as object;
    if (field && faults.length) this.overwritten.push({ field, instance, value: field.get(instance) });
    field?.set(instance, value);
  }

  private attach(instance: Partial<Command>, depth: number): object {
    instance[ATTACH]?.(new RunContext(this, depth));
    return instance;
  }
}

addOldFields(Invocation.prototype);

/** The invocation that a context belongs to, whichever copy of thrud made it. */
export function invocationOf(context: Context): Invocation {
  return upgraded(Reflect.get(context, INVOCATION));
}

class RunContext implements Context {
  readonly #invocation: Invocation;
  readonly #depth: number;

  constructor(invocation: Invocation, depth: number) {
    this.#invocation = invocation;
    this.#depth = depth;
    // A computed member would keep this class, and all that it uses, in every file that only needs `invocationOf`.
    Object.defineProperty(this, INVOCATION, { value: invocation });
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

  // These are functions of their own, so that they can be destructured or passed on.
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

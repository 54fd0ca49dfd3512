import type { Route } from "../../../core/model/routes/route.js";
import { isRequired } from "../../../core/model/specs/spec.js";
import { ParsedArgs } from "../../../core/parse/parsed-args.js";
import { MASK, printable } from "../../../support/text/escape.js";
import { canonical, normalize, type Target } from "../../engine/index.js";
import { traitsOf } from "../api/traits.js";
import { taskName } from "./task.js";

/** An extra property on the listing of a class that the program does not list. It keeps task ids unique. */
export interface Namesake {
  /** How many earlier tasks have the same name. */
  readonly namesakes?: number;
}

/** A task that someone has asked for, before it is planned. */
export class TaskRequest {
  /**
   * Whether the dependency was only inferred from overlapping paths. If so, it is dropped when it would close a cycle.
   */
  isInferred = false;
  /** Whether `@needs` names the task itself, rather than a file that it makes. */
  isNamed = false;
  /** The output file by which the user named the task. The file has to exist after the run. */
  requestedOutput: string | undefined;

  constructor(
    readonly route: Route,
    readonly target?: Target,
    private parsedArgs?: ParsedArgs,
  ) {}

  /** Returns a request for the task that parsed arguments name, with its `@file` target if it has one. */
  static of(parsed: ParsedArgs): TaskRequest {
    return new TaskRequest(parsed.route, targetOf(parsed.route), parsed);
  }

  static at(route: Route, args: readonly string[] = []): TaskRequest {
    const request = new TaskRequest(route, targetOf(route));
    for (const arg of args) request.parsed.takePositional(arg);
    return request;
  }

  /** Returns a copy of this request with the arguments and options that were typed for it. */
  with(parsed: ParsedArgs): TaskRequest {
    return Object.assign(new TaskRequest(parsed.route, this.target, parsed), { requestedOutput: this.requestedOutput });
  }

  /**
   * The task's arguments and options. They are created on demand, since most tasks of a large build have none. See
   * `Rules.matchesFor` for the gain.
   */
  get parsed(): ParsedArgs {
    this.parsedArgs ??= new ParsedArgs(this.route, []);
    return this.parsedArgs;
  }

  get hasParsedArgs(): boolean {
    return this.parsedArgs !== undefined;
  }

  /** Identifies the task by its target, or else by its name and arguments. */
  get id(): string {
    if (this.target) return this.target.path.endsWith("/") ? canonical(this.target.path) : this.target.path;
    const args = this.parsedArgs?.positionals;
    const { path, trail } = this.route;
    const { namesakes = "" } = (trail[1]?.listing ?? {}) as Namesake;
    return path.with(0, `\0${namesakes}`).join("\0") + (args?.length ? JSON.stringify(args) : "");
  }

  /** The name to show in messages. A `@file` or `@rule` without a `@command` is named after its target. */
  get name(): string {
    if (this.target && this.route.spec.name === undefined) return printable(this.target.path);
    const slots = this.route.positionals;
    const shown = (this.parsedArgs?.positionals ?? []).map((word, at) =>
      (slots[at] ?? slots.at(-1))?.parameter.settings.secret ? MASK : word,
    );
    return printable(taskName(this.route) + (shown.length ? `[${shown.join(",")}]` : ""));
  }
}

/** Whether a task can run without arguments. */
export function canRunBare({ route }: TaskRequest): boolean {
  return !route.positionals.some(({ parameter }) => isRequired(parameter) && parameter.settings.default === undefined);
}

function targetOf(route: Route): Target | undefined {
  const trait = traitsOf(route.spec.steps, "file").at(-1);
  return trait && { path: normalize(trait.target), trait };
}

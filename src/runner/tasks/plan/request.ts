import type { Route } from "../../../core/model/routes/route.js";
import { isRequired } from "../../../core/model/specs/spec.js";
import { ParsedArgs } from "../../../core/parse/parsed-args.js";
import { MASK, printable } from "../../../support/text/escape.js";
import { canonical, normalize, type Target } from "../../engine/index.js";
import { traitsOf } from "../api/traits.js";
import { taskName } from "./task.js";

/** What the listing of a class that the program does not list may have besides. */
export interface Namesake {
  /** How many tasks had its name before it. */
  readonly namesakes?: number;
}

/** A task that someone has asked for, before it is planned. */
export class TaskRequest {
  /** Whether it was only guessed from overlapping paths, and so gives way if it would close a cycle. */
  soft = false;
  /** The output by which it was named, which has to be there afterwards. */
  wanted: string | undefined;

  constructor(
    readonly route: Route,
    readonly target?: Target,
    private given?: ParsedArgs,
  ) {}

  /** The task that a line names, with the file that it builds if it has one. */
  static of(line: ParsedArgs): TaskRequest {
    return new TaskRequest(line.route, targetOf(line.route), line);
  }

  static at(route: Route, args: readonly string[] = []): TaskRequest {
    const request = new TaskRequest(route, targetOf(route));
    for (const arg of args) request.line.takePositional(arg);
    return request;
  }

  /** The same task, with the words that were typed for it. */
  with(line: ParsedArgs): TaskRequest {
    return Object.assign(new TaskRequest(line.route, this.target, line), { wanted: this.wanted });
  }

  /** Holds its arguments and options. Most of a large build's tasks never need one. */
  get line(): ParsedArgs {
    this.given ??= new ParsedArgs(this.route, []);
    return this.given;
  }

  get hasLine(): boolean {
    return this.given !== undefined;
  }

  /** Its file, or its name and arguments. */
  get id(): string {
    if (this.target) return this.target.path.endsWith("/") ? canonical(this.target.path) : this.target.path;
    const args = this.given?.positionals;
    const { path, trail } = this.route;
    const { namesakes = "" } = (trail[1]?.listing ?? {}) as Namesake;
    return path.with(0, `\0${namesakes}`).join("\0") + (args?.length ? JSON.stringify(args) : "");
  }

  /** A `@file` or `@rule` without a `@command` goes by its target. */
  get name(): string {
    if (this.target && this.route.spec.name === undefined) return printable(this.target.path);
    const slots = this.route.positionals;
    const shown = (this.given?.positionals ?? []).map((word, at) =>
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

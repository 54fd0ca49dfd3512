import { normalize } from "../build/disk.js";
import type { Route } from "../model/routes/route.js";
import { Line } from "../parse/line.js";
import { MASK, printable } from "../text/escape.js";
import { type Target, taskName } from "./task.js";
import { traitsOf } from "./traits.js";

/** A task that someone has asked for, before it is planned. */
export class Wish {
  constructor(
    readonly route: Route,
    readonly target?: Target,
    private given?: Line,
  ) {}

  /** The task that a line names, with the file that it builds if it has one. */
  static of(line: Line): Wish {
    const trait = traitsOf(line.route.spec.steps, "file").at(-1);
    return new Wish(line.route, trait && { path: normalize(trait.target), trait }, line);
  }

  static at(route: Route, args: readonly string[] = []): Wish {
    const line = new Line(route, []);
    for (const arg of args) line.takePositional(arg);
    return Wish.of(line);
  }

  /** Holds its arguments and options. Most of a large build's targets never need one. */
  get line(): Line {
    this.given ??= new Line(this.route, []);
    return this.given;
  }

  get hasLine(): boolean {
    return this.given !== undefined;
  }

  /** What tells one task from another within a run: its file, or its name and arguments. */
  get identity(): string {
    return this.target?.path ?? `\0${JSON.stringify([this.route.path, this.line.positionals])}`;
  }

  /** A `@file` or `@rule` without a `@command` goes by its target. */
  get name(): string {
    if (this.target && this.route.spec.name === undefined) return printable(this.target.path);
    const slots = this.route.positionals;
    const shown = this.line.positionals.map((word, at) =>
      (slots[at] ?? slots.at(-1))?.parameter.settings.secret ? MASK : word,
    );
    return printable(taskName(this.route) + (shown.length ? `[${shown.join(",")}]` : ""));
  }
}

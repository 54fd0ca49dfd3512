import { stating } from "../decorators/dialects.js";
import type { Decorator } from "../decorators/types.js";
import type { Invocation } from "../dispatch/invocation.js";
import { siteOf } from "../model/declared/declarations.js";
import { sessionOf } from "./connect.js";
import type { TaskStep, Trait } from "./traits.js";
import type { FileSettings, Need } from "./types.js";

const run: TaskStep["run"] = async (invocation, next) =>
  (await sessionOf(invocation as Invocation)).step(invocation as Invocation, next);

function withTrait(trait: Trait, problem?: string | false): Decorator {
  const step: TaskStep = { run, trait };
  return stating(problem ? { kind: "mistake", problem } : { kind: "step", step });
}

/**
 * Names what must have run before this command: tasks (`"build"`, `"db:migrate[3]"`, `":root"`), files, command
 * classes, or a function that is given the filled instance and returns a list of them. They run in the order written,
 * each once. On an override, it adds to the inherited list.
 *
 * @example @command("test") @needs("build", "dist/fixtures.json") test() {}
 */
export function needs<Task>(
  ...list: readonly (Need | ((task: Task) => readonly Need[] | Promise<readonly Need[]>))[]
): Decorator {
  return withTrait({ kind: "needs", needs: list });
}

/**
 * Makes a method the way to build a file. It is called with a `Build`, and only when the target is stale.
 *
 * @param sources Files, globs or other targets, relative to the task file's folder.
 * @example @file("dist/app.js", ["src/*.ts"]) async bundle({ target }: Build) {}
 */
export function file(target: string, sources: string | readonly string[] = [], settings?: FileSettings): Decorator {
  const trait = { ...settings, kind: "file", target, sources: [sources].flat(), site: siteOf(file) } as const;
  return withTrait(trait, pathsProblem(trait));
}

/**
 * Like `@file`, for every target that fits a pattern. `%` is the stem, and stands for the same text in the sources.
 *
 * @example @rule("out/%.o", ["src/%.c", "src/*.h"]) async compile({ target, sources }: Build) {}
 */
export function rule(pattern: string, sources: string | readonly string[], settings?: FileSettings): Decorator {
  const trait = { ...settings, kind: "rule", target: pattern, sources: [sources].flat(), site: siteOf(rule) } as const;
  const stemless =
    String(pattern).split("%").length !== 2 && 'a rule\'s pattern needs exactly one "%". For one target, use @file.';
  return withTrait(trait, pathsProblem(trait) || stemless);
}

/**
 * Skips a task when `check` says that there is nothing to do. It is asked after the prerequisites have run.
 *
 * @example @upToDate(() => existsSync("node_modules"))
 */
export function upToDate<Task>(check: (task: Task) => boolean | Promise<boolean>): Decorator {
  return withTrait({ kind: "upToDate", check }, typeof check !== "function" && "@upToDate takes a function. Pass one.");
}

function pathsProblem({
  target,
  sources,
  by = "time",
}: { target: unknown; sources: readonly unknown[] } & FileSettings) {
  if (by !== "time" && by !== "content") return `"${by}" is no way to compare files. Use "time" or "content".`;
  return (
    [target, ...sources].some((path) => typeof path !== "string" || !path) &&
    "a target and its sources are paths. Pass text."
  );
}

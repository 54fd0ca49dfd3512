import { annotate } from "../../../core/decorators/dialects.js";
import type { Decorator } from "../../../core/decorators/types.js";
import type { Invocation } from "../../../core/dispatch/invocation.js";
import { siteOf } from "../../../core/model/declared/declarations.js";
import type { ShSettings } from "../../shell/index.js";
import { sessionOf } from "./connect.js";
import { type FileTrait, settingStep, type TaskStep, type Trait } from "./traits.js";
import type { CacheSettings, FileSettings, InputSettings, Need, OutputSettings, ServiceSettings } from "./types.js";

const SHELL_SETTINGS: Partial<Record<keyof ShSettings, string>> = {
  strict: "boolean",
  capture: "boolean",
  check: "boolean",
  quiet: "boolean",
  cwd: "string",
  env: "object",
};

const run: TaskStep["run"] = async (invocation, next) =>
  (await sessionOf(invocation as Invocation)).step(invocation as Invocation, next);

function withTrait(trait: Trait, problem?: string | false): Decorator {
  const step: TaskStep = { run, trait };
  return annotate(problem ? { kind: "mistake", problem } : { kind: "step", step });
}

/** A setting alone does not make a command a task, so its step needs no session. */
function asSetting(trait: Trait, problem: string | false | undefined): Decorator {
  return annotate(problem ? { kind: "mistake", problem } : { kind: "step", step: settingStep(trait) });
}

/**
 * Declares what must run before this command: tasks (`"build"`, `"db:migrate[3]"`, `":root"`), files or globs, command
 * classes, or a function that returns a list of those. The function receives the instance, with its values set.
 * Prerequisites run in the order written, each once. On an override, `@needs` adds to the inherited list.
 *
 * Example: `@needs("build", "dist/fixtures.json")`
 */
export function needs<Task>(
  ...list: readonly (Need | ((task: Task) => readonly Need[] | Promise<readonly Need[]>))[]
): Decorator {
  return withTrait({ kind: "needs", needs: list });
}

/**
 * Declares that a method builds a file. The method is called with a `Build`, and only when the target is stale.
 *
 * Example: `@file("dist/app.js", ["src/*.ts"]) async bundle({ target }: Build) {}`
 *
 * @param sources Files, globs or other targets, relative to the task file's folder.
 */
export function file(target: string, sources: string | readonly string[] = [], settings?: FileSettings): Decorator {
  const trait = { ...settings, kind: "file", target, sources: [sources].flat(), site: siteOf(file) } as const;
  return withTrait(trait, pathsProblem(trait));
}

/**
 * Like `@file`, for every target that matches a pattern. `%` is the stem, and stands for the same text in the sources.
 *
 * Example: `@rule("out/%.o", ["src/%.c", "src/*.h"]) async compile({ target, sources }: Build) {}`
 */
export function rule(pattern: string, sources: string | readonly string[], settings?: FileSettings): Decorator {
  const trait = { ...settings, kind: "rule", target: pattern, sources: [sources].flat(), site: siteOf(rule) } as const;
  const stemless =
    String(pattern).split("%").length !== 2 && 'a rule\'s pattern needs exactly one "%". For one target, use @file.';
  return withTrait(trait, pathsProblem(trait) || stemless);
}

/**
 * Declares the files, folders and globs that a task reads. The task is then skipped until their content, its code, its
 * values or the outputs of its prerequisites change. On an override, `@inputs` adds to the inherited list.
 *
 * Example: `@inputs("src", "spec", "!spec/slow", { env: ["NODE_ENV"] })`
 */
export function inputs(...list: readonly string[] | readonly [...string[], InputSettings]): Decorator {
  const [paths, settings] = withSettings<InputSettings>(list);
  const { env = [], gitignore = false } = settings;
  const envProblem =
    (!Array.isArray(env) || !env.every(isPath)) && "env takes names of variables. Pass a list of text.";
  const gitignoreProblem = typeof gitignore !== "boolean" && "gitignore is a switch. Pass true or false.";
  const problem = listProblem("@inputs", paths, settings, "env", "gitignore") || envProblem || gitignoreProblem;
  return withTrait({ kind: "inputs", paths, env, gitignore }, problem);
}

/**
 * Declares the files, folders and globs that a task makes. The task runs again when an output is missing or changed.
 * The outputs count as inputs of the tasks that need this task, and `--clean` removes them.
 *
 * Example: `@outputs("dist", { clean: "all" })`
 */
export function outputs(
  ...list: readonly [string, ...string[]] | readonly [string, ...string[], OutputSettings]
): Decorator {
  const [paths, settings] = withSettings<OutputSettings>(list);
  const problem = paths.length
    ? listProblem("@outputs", paths, settings, "clean")
    : "@outputs names no file. Pass one.";
  const { clean } = settings;
  const cleanProblem = typeof clean === "string" && clean !== "all" && `clean cannot be "${clean}". Use true or "all".`;
  return withTrait({ kind: "outputs", paths, clean }, problem || cleanProblem);
}

/**
 * Restores a stale task instead of running it, if a run with the same inputs has been stored. On a class, it applies to
 * the tasks that have inputs and outputs, and `@cache(false)` exempts one of them. It implies `clean: true`. The task's
 * shell lines are strict, and see only the variables that it declares.
 *
 * Example: `@cache({ pass: ["NPM_TOKEN"] })`
 */
export function cache(settings: CacheSettings | false = {}): Decorator {
  return asSetting({ kind: "cache", settings }, settings !== false && cacheProblem(settings));
}

function cacheProblem(settings: CacheSettings): string | false {
  if (typeof settings !== "object" || !settings) return "@cache takes settings or false. Write @cache().";
  const { pass = [], portable = false } = settings;
  if (!Array.isArray(pass) || !pass.every(isPath)) return "pass takes names of variables. Pass a list of text.";
  if (typeof portable !== "boolean") return "portable is a switch. Pass true or false.";
  return listProblem("@cache", [], settings, "pass", "portable");
}

/**
 * Skips a task when `check` returns `true`. `check` is called after the prerequisites have run.
 *
 * Example: `@upToDate(() => existsSync("node_modules"))`
 */
export function upToDate<Task>(check: (task: Task) => boolean | Promise<boolean>): Decorator {
  return withTrait({ kind: "upToDate", check }, typeof check !== "function" && "@upToDate takes a function. Pass one.");
}

/**
 * Sets defaults for `this.sh`, for all the tasks of a class or for one task. Subclasses and overrides inherit the
 * defaults. A method's defaults override its class's, and `this.sh(settings)` overrides both.
 *
 * Example: `@shell({ strict: true, env: { CI: "1" } }) export default class extends Tasks {}`
 */
export function shell(settings: ShSettings): Decorator {
  return asSetting({ kind: "shell", settings }, shellProblem(settings));
}

function shellProblem(settings: ShSettings): string | undefined {
  if (typeof settings !== "object" || !settings) return "@shell takes settings. Write @shell({ strict: true }).";
  for (const [key, value] of Object.entries(settings)) {
    const type = SHELL_SETTINGS[key as keyof ShSettings];
    if (!type) return `@shell has no setting "${key}". Use one of: ${Object.keys(SHELL_SETTINGS).join(", ")}.`;
    if (value !== undefined && typeof value !== type) return `@shell's "${key}" is no ${type}. Pass one.`;
  }
  return undefined;
}

/**
 * Marks a task that keeps running, such as a server. The task counts as done once it is ready, and is stopped when the
 * last task that needs it has ended. If it is named on the command line, it runs until Ctrl-C.
 *
 * Example: `@service({ port: 3000 })`
 */
export function service(settings: ServiceSettings = {}): Decorator {
  return withTrait({ kind: "service", settings }, serviceProblem(settings));
}

function serviceProblem(settings: ServiceSettings): string | false {
  const { port = 1, line = "", timeout = 1, ...others } = settings;
  const [unknown] = Object.keys(others);
  const isUpTo = (value: number, most: number) => Number.isInteger(value) && value > 0 && value <= most;
  if (unknown !== undefined) return `@service has no setting "${unknown}". Its settings are port, line and timeout.`;
  if (!isUpTo(port, 65_535)) return `@service cannot wait for port ${port}. Pass a number from 1 to 65535.`;
  if (!isUpTo(timeout, 2 ** 31 - 1)) return `@service cannot wait for ${timeout} ms. Pass a whole number above 0.`;
  return (
    typeof line !== "string" && !(line instanceof RegExp) && "@service's line is neither text nor a pattern. Pass one."
  );
}

function withSettings<Settings>(list: readonly unknown[]): [string[], Partial<Settings>] {
  const last = list.at(-1);
  const hasSettings = typeof last === "object" && last !== null && Object.getPrototypeOf(last) === Object.prototype;
  return hasSettings ? [list.slice(0, -1) as string[], last] : [[...list] as string[], {}];
}

function isPath(path: unknown): boolean {
  return typeof path === "string" && path !== "";
}

function listProblem(name: string, paths: readonly unknown[], settings: object, ...known: string[]) {
  const unknown = Object.keys(settings).find((key) => !known.includes(key));
  const choices = `${known.length > 1 ? "settings are" : "one setting is"} "${known.join('" and "')}"`;
  if (unknown !== undefined) return `${name} has no setting "${unknown}". Its ${choices}.`;
  return !paths.every(isPath) && `${name} takes paths. Pass text, and spread a list.`;
}

function pathsProblem({ target, sources, by = "time", depfile = "-" }: FileTrait) {
  if (by !== "time" && by !== "content") return `"${by}" is no way to compare files. Use "time" or "content".`;
  if (!isPath(depfile)) return "a depfile is a path. Pass text.";
  return ![target, ...sources].every(isPath) && "a target and its sources are paths. Pass text.";
}

import { lazy } from "../decorators/commands.js";
import { CommandError } from "../errors/index.js";
import type { LazyCommand } from "../model/declared/settings.js";
import { Route } from "../model/routes/route.js";
import { subcommandsOf } from "../model/routes/subcommands.js";
import { specOf } from "../model/specs/merge.js";
import type { Surroundings } from "../parse/values.js";
import { fs, orElse, path } from "../system/node.js";
import { configFolder, nearest } from "../system/places.js";
import type { Project, TaskFile } from "../tasks/index.js";
import { echoPath } from "../text/escape.js";
import { importTaskFile } from "./load.js";

export const TASK_FILES = ["ts", "mts", "js", "mjs", "cts", "cjs"].map((ending) => `Thrudfile.${ending}`);
const MODULE = /(?<!\.d)\.(m?js|[cm]?ts)$/;

/** The tasks that the user can run from a folder. The task file's folder is also the process's from here on. */
export async function loadProject(named: string | undefined, host: Surroundings): Promise<Project> {
  const { cwd, env } = host;
  if (named !== undefined && !isFile(named)) {
    throw new CommandError(`there is no task file ${echoPath(named)}`, { exitCode: 2 });
  }
  const file = named ?? nearest(cwd, TASK_FILES, isFile);
  const folder = file ? path.dirname(file) : cwd;
  const home = configFolder(env);
  const local = file ? modulesIn(path.join(folder, "thrud")) : [];
  const personal = home ? modulesIn(path.join(home, "thrud", "tasks")) : [];
  if (!file && !personal.length) {
    throw new CommandError(`there is no Thrudfile in ${echoPath(cwd)} or above\n  Run "thrud --init" to write one.`, {
      exitCode: 2,
    });
  }

  process.chdir(folder);
  const main = file ? await importTaskFile(file, folder) : undefined;
  const type = main ? main.type : class {};
  if (!type) throw new CommandError(`${echoPath(file ?? "")} has no tasks\n  Make a class its default export.`);
  const spec = specOf(type);
  const { envFile } = spec.settings;
  if (envFile && typeof envFile === "string") {
    const unreadable = (await import("../config/env-file.js")).useEnvFile(envFile, folder, host, ["thrud"]);
    if (unreadable) throw unreadable;
  }
  const own = local.length || personal.length ? subcommandsOf(spec, () => {}) : undefined;
  const namespaces = new Map<string, LazyCommand>();
  const taskFiles = main ? [main] : [];
  for (const module of [...local.filter((other) => other !== file), ...personal]) {
    const taskFile = await importTaskFile(module, local.includes(module) ? folder : path.join(module, "..", ".."));
    const entry = namespaceOf(module, taskFile);
    if (!entry || own?.has(entry.name) || namespaces.has(entry.name)) continue;
    namespaces.set(entry.name, entry);
    taskFiles.push(taskFile);
  }
  const settings = { ...spec.settings, subcommands: [...(spec.settings.subcommands ?? []), ...namespaces.values()] };
  // Whatever the class calls itself, its tasks are typed after `thrud`.
  const root = new Route({ ...spec, settings }, { name: "thrud", summary: spec.summary, settings: {} });
  return { root, folder, taskFiles };
}

/** A module without a default class is taken for a helper of the others. */
function namespaceOf(module: string, { type }: TaskFile): LazyCommand | undefined {
  if (!type) return undefined;
  const { name = path.basename(module).replace(MODULE, ""), summary = "", settings } = specOf(type);
  return lazy(name, summary, async () => ({ default: type }), settings);
}

function modulesIn(folder: string): string[] {
  if (!fs.existsSync(folder)) return [];
  const names = orElse([], () => fs.readdirSync(folder)).filter((name) => MODULE.test(name) && !name.startsWith("."));
  return names.sort().map((name) => path.join(folder, name));
}

function isFile(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isFile();
}

import { CommandError } from "../../../core/errors/index.js";
import { specOf } from "../../../core/model/specs/merge.js";
import type { Surroundings } from "../../../core/parse/paths.js";
import { isFile } from "../../../support/system/files.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { configFolder, nearest } from "../../../support/system/places.js";
import type { Output } from "../../../support/system/streams.js";
import { echoPath } from "../../../support/text/escape.js";
import type { Project } from "../../tasks/index.js";
import { importTaskFile } from "./load.js";
import { modulesIn, Namespaces } from "./namespaces.js";
import { ReadRecorder } from "./read-recorder.js";

export const TASK_FILES = ["ts", "mts", "js", "mjs", "cts", "cjs"].map((extension) => `Thrudfile.${extension}`);

/** Loads the tasks that the user can run from a folder, and changes the process's working folder to the task file's. */
export async function loadProject(
  named: string | undefined,
  host: Surroundings & { stderr?: Output },
): Promise<Project> {
  const { cwd, env } = host;
  if (named !== undefined && !isFile(named)) {
    throw new CommandError(`there is no task file ${echoPath(named)}`, { exitCode: 2 });
  }
  const file = named ?? nearest(cwd, TASK_FILES, isFile);
  const folder = withoutLinks(file ? path.dirname(file) : cwd);
  const home = configFolder(env);
  const local = file ? modulesIn(path.join(folder, "thrud")) : [];
  const personal = home ? modulesIn(path.join(home, "thrud", "tasks")) : [];
  if (!file && !personal.length) {
    throw new CommandError(`there is no Thrudfile in ${echoPath(cwd)} or above\n  Run "thrud --init" to write one.`, {
      exitCode: 2,
    });
  }

  process.chdir(folder);
  const recorder = new ReadRecorder(folder);
  try {
    const main = file ? await importTaskFile(file, folder, recorder) : undefined;
    const type = main ? main.type : class {};
    if (!type) throw new CommandError(`${echoPath(file ?? "")} has no tasks\n  Make a class its default export.`);
    const spec = specOf(type);
    const { envFile } = spec.settings;
    if (envFile && typeof envFile === "string") {
      const unreadable = (await import("../../../core/config/env-file.js")).useEnvFile(envFile, folder, host, [
        "thrud",
      ]);
      if (unreadable) throw unreadable;
    }
    const namespaces = new Namespaces(spec, recorder, (text) => host.stderr?.write(`warning: ${text}\n`));
    for (const module of local) if (module !== file) await namespaces.add(module, folder, "project");
    for (const module of personal) await namespaces.add(module, path.join(module, "..", ".."), "user");
    const taskFiles = [...(main ? [main] : []), ...namespaces.taskFiles];
    return { root: namespaces.root(), folder, taskFiles, reads: recorder.all };
  } finally {
    recorder.close();
  }
}

/** Resolves the links in a folder's path, as Node does for `process.cwd()` and `import.meta.dirname`. */
export function withoutLinks(folder: string): string {
  return orElse(folder, () => fs.realpathSync(folder));
}

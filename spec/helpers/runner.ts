import { join } from "node:path";
import { lines, words } from "./commands.js";
import { IMPORTS, launch, shell } from "./processes.js";
import { project, repository } from "./scratch.js";

export const THRUD = join(repository, "bin/thrud.js");
export const TASK_IMPORTS = `${IMPORTS.replace("\n", "")} import * as fs from "node:fs"; import { cache, file, inputs, needs, outputs, rule, service, Tasks, upToDate } from "thrud/tasks";`;

/** A project with this Thrudfile.ts, whose first line is the second of the file. */
export function tasks(source, files = {}) {
  const cwd = project({ "Thrudfile.ts": `${TASK_IMPORTS}\n${source}`, ...files });
  const start = (line, settings) => launch([process.execPath, THRUD, ...words(line)], { cwd, ...settings });
  const thrud = (line, settings) => start(line, settings).done;
  /** The lines on stdout of a run that must succeed. */
  const said = async (line, settings) => {
    const { exitCode, stdout, stderr } = await thrud(line, settings);
    if (exitCode !== 0) throw new Error(`thrud ${line} exited ${exitCode}\n${stderr}`);
    return lines(stdout);
  };
  /** Runs a shell line in the project, which must succeed. */
  const edit = async (line, env = {}) => {
    const { exitCode, stdout, stderr } = await shell(line, { cwd, env: { THRUD, ...env } });
    if (exitCode !== 0) throw new Error(`${line} exited ${exitCode}\n${stdout}${stderr}`);
    return stdout.trim();
  };
  return { cwd, start, thrud, said, edit };
}

import type { Route } from "../../../core/model/routes/route.js";
import { traitsOf } from "../api/traits.js";
import type { PlannedTask } from "../plan/task.js";

/** The variables that programs need in order to run at all, or that only change how their output looks. */
const ALWAYS = `PATH HOME USER LOGNAME SHELL TMPDIR TMP TEMP LANG LC_* XDG_* TERM COLORTERM NO_COLOR FORCE_COLOR
  THRUD_COLOR THRUD_LOCKS THRUD_RUN_* SYSTEMROOT SYSTEMDRIVE WINDIR COMSPEC PATHEXT USERPROFILE APPDATA LOCALAPPDATA
  PROGRAMFILES`.split(/\s+/);

/**
 * Returns the variables and patterns that the shell lines of a cached task see. Any other could change the task's
 * outputs without changing its key.
 *
 * @param route The command whose line it is: the task's own, or one that it has executed.
 * @param typed The variables that the command line sets.
 */
export function visibleVariables(task: PlannedTask, route: Route, typed: readonly string[]): string[] {
  const declared = traitsOf([...task.route.spec.steps, ...route.spec.steps], "inputs").flatMap(({ env = [] }) => env);
  return [...ALWAYS, ...declared, ...(task.cache?.pass ?? []), ...typed];
}

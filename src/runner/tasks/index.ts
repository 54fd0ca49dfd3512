// What the runner's command line uses from this folder. The public API is in src/tasks.ts.

export type { Watchlist } from "../engine/index.js";
export { attachSession } from "./api/connect.js";
export { CommonOptions } from "./plan/common-options.js";
export { descend, type Gatherer, gatheredBy, type HasManifests, orDefault, splitCall } from "./plan/names.js";
export { copyOptions } from "./plan/options.js";
export type { GoalFilter, Goals, Plan } from "./plan/plan.js";
export { canRunBare, TaskRequest } from "./plan/request.js";
export { type PlannedTask, taskName } from "./plan/task.js";
export { expand } from "./plan/wildcards.js";
export type { Compiled, FileRead, Project, TaskFile } from "./project.js";
export { Session } from "./session.js";

// What the runner may ask of tasks. Users' names are in ../tasks.ts.

export type { Watchlist } from "../build/index.js";
export { CommonOptions } from "./common.js";
export { attachSession } from "./connect.js";
export { descend, orDefault, splitCall } from "./names.js";
export { takeOptions } from "./options.js";
export type { Goals, Plan } from "./plan.js";
export type { Compiled, Project, TaskFile } from "./project.js";
export { canRunBare, Request } from "./request.js";
export { Session } from "./session.js";
export { type PlannedTask, taskName } from "./task.js";
export { expand } from "./wildcards.js";

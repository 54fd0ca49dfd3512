// What the runner may ask of tasks. Users' names are in ../tasks.ts.
export { attachSession } from "./connect.js";
export { descend, orDefault, splitCall } from "./names.js";
export { CommonOptions } from "./options.js";
export { type Order, Request } from "./request.js";
export { type Project, Session } from "./session.js";
export { type Plan, type PlannedTask, taskName } from "./task.js";

// The graph, the scheduler, files and the records of builds. Nothing here knows a command or a decorator.
export { Builds, type Job } from "./builds.js";
export { clean } from "./clean.js";
export { cycleError, type Target, type Task } from "./graph.js";
export { Scheduler } from "./scheduler.js";
export { digest } from "./stamps.js";
export { Disk, normalize } from "./times.js";

// The graph, the scheduler, files and the records of builds. Nothing here knows a command or a decorator.
export { Builds, type Finding, type Recipes } from "./builds.js";
export { clean } from "./clean.js";
export { Files } from "./files.js";
export type { Glob } from "./globs.js";
export { cycleError, type Declared, inOrder, isRecorded, type Target, type Task } from "./graph.js";
export { LOCKS_VARIABLE, type Lock, Locks } from "./locks.js";
export { canonical, looksLikeGlob, normalize, withStem } from "./paths.js";
export type { Selection } from "./patterns.js";
export { reaches } from "./reach.js";
export type { Facts } from "./record.js";
export { Scheduler } from "./scheduler.js";
export { digest, same } from "./stamps.js";
export { Watchlist } from "./watchlist.js";

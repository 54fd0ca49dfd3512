// The output cache: it stores what a task left, under a hash of all that the task read. It knows no command.

export type { LogChunk } from "./entry/header.js";
export type { KeySource } from "./keys/task-keys.js";
export { type CachedTask, OutputCache } from "./output-cache.js";
export type { Restoration } from "./restoration.js";
export { SECRET_VARIABLES } from "./settings.js";

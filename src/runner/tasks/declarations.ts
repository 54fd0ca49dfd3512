// What workspace/ uses from this folder. It is apart from index.ts, so that `thrud/workspace` does not hold the session.

export { settingStep, type TaskStep, type Trait } from "./api/traits.js";
export { type Gatherer, type HasManifests, isComputed, splitCall } from "./plan/names.js";

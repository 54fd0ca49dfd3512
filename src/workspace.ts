export { PackageTasks } from "./runner/workspace/package-tasks.js";
export { packages } from "./runner/workspace/packages.js";
export type { Manifest, WorkspacePackage } from "./runner/workspace/types.js";

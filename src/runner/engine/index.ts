// The build engine: the task graph, the scheduler, file access and build records. It does not depend on commands or
// decorators.

export { Checker, type FingerprintSource, type FreshnessCheck } from "./check/checker.js";
export type { CurrentState } from "./check/current-state.js";
export { lateChanges, type RunTime } from "./check/late-changes.js";
export { countsByInputs, Subgraphs, type Versions } from "./check/subgraphs.js";
export { Watchlist } from "./check/watchlist.js";
export { Backups } from "./cleanup/backups.js";
export { clean } from "./cleanup/clean.js";
export { loadFor, selectionOf } from "./files/discovered.js";
export type { Disk } from "./files/disk.js";
export type { Glob } from "./files/globs.js";
export { mayOverlap } from "./files/overlap.js";
export { canonical, fromFolder, isWithin, looksLikeGlob, normalize, parentOf, withStem } from "./files/paths.js";
export type { Selection } from "./files/patterns.js";
export { contentHasher, digest, isUnknown, type Stamp, stampsMatch } from "./files/stamps.js";
export { cycleError, type DeclaredFiles, isRecorded, type Target, type Task, topologicalOrder } from "./graph/graph.js";
export { Scheduler, type TaskResult } from "./graph/scheduler.js";
export { ProjectFiles } from "./project-files.js";
export { OutputArea } from "./record/output-area.js";
export { outputsLeftByClean, type Restored } from "./record/output-preparation.js";
export { type BodyReport, RecordedBuild } from "./record/recorded-build.js";
export { recordSkipped } from "./record/skipped.js";
export { LOCKS_VARIABLE, type Lock, Locks } from "./state/locks.js";
export {
  type Fingerprint,
  isMadeByTask,
  isUnlistedFolder,
  isUpstreamEntry,
  outputsByPath,
  type TaskRecord,
} from "./state/record.js";

// Whether a task has to run. A run, --dry-run and --trace all ask here, and nothing here changes anything.
import { echoPath } from "../../../support/text/escape.js";
import { isFolder, type Stamp, same } from "../files/stamps.js";
import { type Format1Entry, formerHash } from "../state/format-1.js";
import type { Fingerprint, TaskRecord } from "../state/record.js";
import type { CurrentState } from "./current-state.js";
import { UPSTREAM_FACT } from "./upstream.js";

/** What is known of a task's last build. */
export interface LastBuild {
  readonly record: TaskRecord | undefined;
  /** Without a record, what format 1 knew. */
  readonly former: Format1Entry | undefined;
  readonly trusted: boolean;
}

export interface Staleness {
  readonly reason: string;
  /**
   * Whether it may replace a user's work: it may when a file that it reads has other bytes, or when its target is not
   * there or was left by a kill.
   */
  readonly pressing: boolean;
}

export const DAMAGED = "the record of its last build is damaged";
const pressing = (reason: string): Staleness => ({ reason, pressing: true });
const mild = (reason: string | undefined) => (reason === undefined ? undefined : { reason, pressing: false });

/**
 * Gives `undefined` if the task is fresh.
 *
 * @param discovers Whether its code calls `uses`, so that its declared files are not all.
 */
export function staleness(past: LastBuild, present: CurrentState, discovers: () => boolean): Staleness | undefined {
  const { record, former } = past;
  const { target, upstream, lacks } = present;
  if (lacks !== undefined) return pressing(`${echoPath(lacks)} is missing`);
  if (target !== undefined && !present.exists(target)) return pressing("it is missing");
  if (!past.trusted) return mild(DAMAGED);
  if ((record ?? former)?.status === "started") return pressing("its last build did not finish");
  if (upstream.pending) return pressing(upstream.pending);
  if (!record) return target === undefined ? pressing("it has not run yet") : byTimes(former, present, discovers);

  const input = inputChange(record, present, false);
  const edit = input && inputChange(record, present, true);
  const fact = factChange(record.facts, present.facts, true);
  if (edit || fact) return pressing((edit ?? fact) as string);
  if (record.status === "failed") return mild("its last build did not finish");
  const found = input ?? outputChange(record, present);
  if (found || isMadeOnce(record, present)) return mild(found);
  return mild(orderChange(record.inputs, present.inputs) ?? factChange(record.facts, present.facts, false));
}

/** A target with nothing to be made from, such as a key. Making it again would only lose it. */
export function isMadeOnce(record: TaskRecord | undefined, { task, inputs }: CurrentState): boolean {
  const { target, prerequisites, declared } = task;
  if (!target || inputs.length || prerequisites.length || declared?.inputs || target.trait.depfile) return false;
  return !target.trait.sources.length && !record?.used.length && !record?.watched.length;
}

/** The files of a target that have been changed since its build. */
export function editsOf(record: TaskRecord | undefined, present: CurrentState): string[] {
  if (!record || record.status === "started") return [];
  const isEdited = (stamp: Stamp) => {
    const now = present.inTarget(stamp.path) ? present.output(stamp.path) : undefined;
    return now !== undefined && !isFolder(now) && !same(stamp, now, true);
  };
  return record.outputs.filter(({ stamp }) => isEdited(stamp)).map(({ stamp }) => stamp.path);
}

/** @param onlyBytes Whether to compare by content even the files that the task compares by time. */
function inputChange(record: TaskRecord, present: CurrentState, onlyBytes: boolean): string | undefined {
  const stray = present.strays[0];
  if (stray !== undefined) return `${echoPath(stray)} was added`;
  if (areIdentical(record.inputs, present.inputs) && areIdentical(record.used, present.used)) return undefined;
  const byContent = (file: string) => onlyBytes || present.byContent(file);
  return listChange(record.inputs, present.inputs, byContent) ?? listChange(record.used, present.used, byContent);
}

function listChange(old: readonly Stamp[], now: readonly Stamp[], byContent: (file: string) => boolean) {
  const left = new Map(old.map((stamp) => [stamp.path, stamp]));
  for (const stamp of now) {
    const before = left.get(stamp.path);
    if (!before) return `${echoPath(stamp.path)} was added`;
    if (!same(before, stamp, byContent(stamp.path))) {
      const isNewer = stamp.mtime > before.mtime && same(before, stamp, true);
      return `${echoPath(stamp.path)} ${isNewer ? "is newer" : "changed"}`;
    }
    left.delete(stamp.path);
  }
  const [gone] = left.keys();
  return gone === undefined ? undefined : `${echoPath(gone)} was removed`;
}

export function areIdentical(old: readonly Stamp[], now: readonly Stamp[]): boolean {
  if (old.length !== now.length) return false;
  for (let at = 0; at < old.length; at++) if (old[at] !== now[at]) return false;
  return true;
}

function orderChange(old: readonly Stamp[], now: readonly Stamp[]): string | undefined {
  for (let at = 0; at < old.length; at++) if (old[at]?.path !== now[at]?.path) return "its inputs are in another order";
  return undefined;
}

/** @param upstream Whether to look at what prerequisites hand on, or at the rest. */
function factChange(old: Fingerprint, now: Fingerprint, upstream: boolean): string | undefined {
  if (old === now) return undefined;
  for (const facts of [now, old]) {
    for (const name of facts.keys()) {
      if (old.get(name) === now.get(name) || name.startsWith(UPSTREAM_FACT) !== upstream) continue;
      return `${echoPath(name.replace(/^code /, "the code in ").replace(/^(option|variable) /, "the $&"))} changed`;
    }
  }
  return undefined;
}

function outputChange({ outputs }: TaskRecord, present: CurrentState): string | undefined {
  for (const { stamp } of outputs) {
    const { path } = stamp;
    if (present.inOutputs(path)) {
      const now = present.output(path, stamp);
      if (!now || !same(stamp, now, true)) return `${echoPath(path)} ${now ? "was changed" : "is missing"}`;
    } else if (path !== present.target && present.owns(path) && !present.exists(path)) {
      return `${echoPath(path)} is missing`;
    }
  }
  const missing = present.missingOutput;
  return missing && `${echoPath(missing)} is missing`;
}

/** Without a record, a target is fresh if it is newer than all that it is made from. */
function byTimes(
  former: Format1Entry | undefined,
  present: CurrentState,
  discovers: () => boolean,
): Staleness | undefined {
  const { disk } = present.files;
  const { sources, task } = present;
  const needed = task.prerequisites.flatMap(({ target }) => target?.path ?? []);
  const named = [...new Set([...sources, ...needed])];
  let vouched = new Set<string>();
  if (former?.status === "built") {
    if (former.sources.join("\0") !== sources.join("\0")) return pressing("its list of sources changed");
    if (former.hash && task.target?.trait.by === "content") {
      if (former.hash !== formerHash(named, disk)) return pressing("the content of its sources changed");
      vouched = new Set(named.map((file) => disk.key(file)));
    }
  }
  const listed = present.readDepfile();
  const missing = present.missingOutput ?? (listed ? undefined : present.depfile);
  if (missing !== undefined) return mild(`${echoPath(missing)} is missing`);

  const time = disk.look(present.target as string)?.mtime ?? 0;
  for (const file of [
    ...named.map((path) => disk.key(path)),
    ...present.inputs.map(({ path }) => path),
    ...(listed ?? []),
  ]) {
    if (vouched.has(file) || present.owns(file)) continue;
    const look = disk.look(file);
    if (!look || look.mtime > time) return pressing(`${echoPath(file)} ${look ? "is newer" : "was removed"}`);
  }
  return mild(discovers() ? "the files that it uses are not on record" : undefined);
}

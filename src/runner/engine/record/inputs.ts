// What a task has read. A stamp may only be recorded if the body can have seen no other content.

import type { CurrentState } from "../check/current-state.js";
import { recordKeyOf } from "../check/upstream.js";
import { isFolder, type Stamp, stampsMatch, unknownStamp } from "../files/stamps.js";
import type { Task } from "../graph/graph.js";
import type { TaskRecord } from "../state/record.js";

/** Collects the files that a body turns out to read. */
export class InputTracker {
  private readonly reported = new Set<string>();
  private readonly missing = new Set<string>();

  /** @param began When the body began, by the clock that stamps files. */
  constructor(
    private readonly current: CurrentState,
    private readonly began: number,
  ) {}

  add(paths: Iterable<string>): void {
    for (const path of paths) this.reported.add(this.current.files.disk.canonicalPath(path));
  }

  /** Notes a file that it has read, and that cannot be found. Nothing then shows it to be fresh. */
  markMissing(path: string): void {
    this.missing.add(path);
  }

  /** @param invoked The tasks that the body has run, and all that they need. What they saw and made, it has used. */
  collect(invoked: readonly Task[]): Pick<TaskRecord, "inputs" | "discovered" | "discoveredPatterns"> {
    const { current, reported: told } = this;
    const { disk, store, stamps } = current.files;
    const fromInvoked = new Map<string, Stamp>();
    const watched = new Set([...told].filter((path) => !disk.exists(path) || disk.isFolder(path)));
    for (const task of invoked) {
      const record = store.records.get(recordKeyOf(task, current.files));
      for (const pattern of [...inputPatternsOf(task, current), ...(record?.discoveredPatterns ?? [])])
        watched.add(pattern);
      for (const stamp of record ? [...record.inputs, ...record.discovered] : []) fromInvoked.set(stamp.path, stamp);
      for (const { stamp } of record?.outputs ?? []) if (!isFolder(stamp)) fromInvoked.set(stamp.path, stamp);
    }

    const earlier = new Map(current.discovered.map((stamp) => [stamp.path, stamp]));
    const stampIfUnchanged = (old: Stamp, now: Stamp | undefined) =>
      now && stampsMatch(old, now, current.byContent(old.path)) ? now : unknownStamp(old.path);
    const plain = [...told].filter((path) => !watched.has(path));
    const used = current.stampDiscovered([...plain, ...fromInvoked.keys()], [...watched]).map((now) => {
      const old = fromInvoked.get(now.path) ?? earlier.get(now.path);
      if (old) return stampIfUnchanged(old, now);
      return (disk.stat(now.path)?.ctime ?? Infinity) >= this.began ? unknownStamp(now.path) : now;
    });
    // A file that it read and that has gone since has changed, too.
    const gone = [...watched]
      .filter((path) => told.has(path) && (earlier.has(path) || this.missing.has(path)) && !disk.exists(path))
      .map(unknownStamp);
    const inputs = current.inputs.map((old) =>
      stampIfUnchanged(fromInvoked.get(old.path) ?? old, stamps.ofInput(old.path, current.byContent(old.path))),
    );
    return { inputs, discovered: [...used, ...gone], discoveredPatterns: [...watched] };
  }
}

/** Where a new file would become one of a task's inputs. */
function inputPatternsOf({ target, neededFiles: needed, declared }: Task, { files }: CurrentState): string[] {
  const { disk, patterns } = files;
  const lists = [target?.trait.sources ?? [], needed, declared?.inputs ?? []];
  return lists
    .flatMap((list) => patterns.select(list, target?.stem).included)
    .map((one) => (typeof one === "string" ? disk.canonicalPath(one) : one.resolvedPattern));
}

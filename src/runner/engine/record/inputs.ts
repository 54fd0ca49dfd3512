// What a task has read. A stamp may only be recorded if the body can have seen no other content.

import type { CurrentState } from "../check/current-state.js";
import { keyOf } from "../check/upstream.js";
import { isFolder, type Stamp, same, unknown } from "../files/stamps.js";
import type { Task } from "../graph/graph.js";
import type { TaskRecord } from "../state/record.js";

/** Collects the files that a body turns out to read. */
export class InputWatch {
  private readonly told = new Set<string>();
  private readonly lost = new Set<string>();

  /** @param began When the body began, by the clock that stamps files. */
  constructor(
    private readonly current: CurrentState,
    private readonly began: number,
  ) {}

  add(paths: Iterable<string>): void {
    for (const path of paths) this.told.add(this.current.files.disk.key(path));
  }

  /** Notes a file that it has read, and that cannot be found. Nothing then shows it to be fresh. */
  lose(path: string): void {
    this.lost.add(path);
  }

  /** @param invoked The tasks that the body has run, and all that they need. What they saw and made, it has used. */
  atEnd(invoked: readonly Task[]): Pick<TaskRecord, "inputs" | "used" | "watched"> {
    const { current, told } = this;
    const { disk, store, stamps } = current.files;
    const vouched = new Map<string, Stamp>();
    const watched = new Set([...told].filter((path) => !disk.exists(path) || disk.isFolder(path)));
    for (const task of invoked) {
      const record = store.records.get(keyOf(task, current.files));
      for (const pattern of [...patternsOf(task, current), ...(record?.watched ?? [])]) watched.add(pattern);
      for (const stamp of record ? [...record.inputs, ...record.used] : []) vouched.set(stamp.path, stamp);
      for (const { stamp } of record?.outputs ?? []) if (!isFolder(stamp)) vouched.set(stamp.path, stamp);
    }

    const earlier = new Map(current.used.map((stamp) => [stamp.path, stamp]));
    const ifStill = (old: Stamp, now: Stamp | undefined) =>
      now && same(old, now, current.byContent(old.path)) ? now : unknown(old.path);
    const plain = [...told].filter((path) => !watched.has(path));
    const used = current.stampUsed([...plain, ...vouched.keys()], [...watched]).map((now) => {
      const old = vouched.get(now.path) ?? earlier.get(now.path);
      if (old) return ifStill(old, now);
      return (disk.look(now.path)?.ctime ?? Infinity) >= this.began ? unknown(now.path) : now;
    });
    // A file that it read and that has gone since has changed, too.
    const gone = [...watched]
      .filter((path) => told.has(path) && (earlier.has(path) || this.lost.has(path)) && !disk.exists(path))
      .map(unknown);
    const inputs = current.inputs.map((old) =>
      ifStill(vouched.get(old.path) ?? old, stamps.of(old.path, current.byContent(old.path))),
    );
    return { inputs, used: [...used, ...gone], watched: [...watched] };
  }
}

/** Where a new file would become one of a task's inputs. */
function patternsOf({ target, needed, declared }: Task, { files }: CurrentState): string[] {
  const { disk, patterns } = files;
  const lists = [target?.trait.sources ?? [], needed, declared?.inputs ?? []];
  return lists
    .flatMap((list) => patterns.select(list, target?.stem).wanted)
    .map((one) => (typeof one === "string" ? disk.key(one) : one.filled));
}

import { CommandError } from "../errors/index.js";
import { fs, orElse, path } from "../system/node.js";
import { echoPath } from "../text/escape.js";
import type { Target, Task } from "./graph.js";
import { type Entry, State } from "./state.js";
import type { Disk } from "./times.js";

/** A file task whose turn has come. */
export interface Job {
  readonly target: Target;
  readonly sources: string[];
  readonly hash: string | undefined;
  /** Why it is stale, if it is. */
  readonly reason: string | undefined;
}

/** Decides whether targets are stale, and records their builds. */
export class Builds {
  private opened: State | undefined;
  /** The tasks whose bodies ran, or in a dry run would have. */
  readonly ran = new Set<Task>();

  constructor(
    readonly disk: Disk,
    private readonly dryRun: boolean,
  ) {}

  get state(): State {
    this.opened ??= new State(this.disk.folder);
    return this.opened;
  }

  examine(prerequisites: readonly Task[], target: Target, sources: string[]): Job {
    const { disk, dryRun } = this;
    const needed = prerequisites.filter((task) => task.target);
    const neededPaths = new Set(needed.map((task) => task.target?.path as string));
    const missing = sources.find((source) => disk.timeOf(source) === undefined && !neededPaths.has(source));
    // In a dry run, a task that did not really run might have made it.
    if (missing !== undefined && !dryRun) {
      throw new CommandError(`its source ${echoPath(missing)} does not exist, and nothing builds it`);
    }

    const inputs = [...new Set([...sources, ...neededPaths])];
    const hash = target.trait.by === "content" ? this.hashOf(inputs) : undefined;
    const rebuilt = needed.find((task) => this.ran.has(task))?.target?.path;
    const reason =
      missing === undefined
        ? this.reason(target.path, sources, inputs, hash, rebuilt)
        : `${echoPath(missing)} is missing`;
    const entry = this.state.entries.get(target.path);
    // A target that is fresh by its times alone is noted, so that a later change in its list of sources shows.
    if (!reason && !dryRun && (entry?.status !== "built" || (hash && !entry.hash))) {
      this.state.note(target.path, {
        at: entry ? entry.at + 1 : 0,
        status: "built",
        owned: entry?.owned ?? false,
        sources,
        hash,
      });
    }
    return { target, sources, hash, reason };
  }

  /** Runs a build between two records. Only a second that says "built" makes the target fresh, and a kill leaves none. */
  async perform<Result>({ target: { path: file }, sources, hash }: Job, build: () => Promise<Result>): Promise<Result> {
    const { disk, state } = this;
    const before = disk.timeOf(file);
    const at = state.nextAt(file);
    const owned = before === undefined || (state.entries.get(file)?.owned ?? false);
    state.record(file, { at, status: "started", owned, sources });
    fs.mkdirSync(path.dirname(disk.locate(file)), { recursive: true });
    let status: Entry["status"] = "started";
    try {
      const result = await build();
      status = "built";
      return result;
    } finally {
      disk.forget();
      const stats = orElse(undefined, () => fs.statSync(disk.locate(file)));
      // A folder's time does not move when a file in it is rewritten.
      if (status === "built" && stats?.isDirectory()) fs.utimesSync(disk.locate(file), new Date(), new Date());
      const made = stats !== undefined && (owned || (status === "built" && stats.mtimeMs !== before));
      state.record(file, { at: at + 1, status, owned: made, sources, hash });
    }
  }

  save(): void {
    if (!this.dryRun) this.opened?.save();
  }

  private reason(file: string, sources: readonly string[], inputs: readonly string[], hash?: string, rebuilt?: string) {
    const time = this.disk.timeOf(file);
    if (time === undefined) return "it is missing";
    if (!this.state.trusts(file)) return "the record of its last build is damaged";
    const entry = this.state.entries.get(file);
    if (entry?.status === "started") return "its last build did not finish";
    if (entry?.status === "built") {
      const sameList =
        entry.sources.length === sources.length && entry.sources.every((source, index) => source === sources[index]);
      if (!sameList) return "its list of sources changed";
      const comparable = hash && entry.hash && !(rebuilt && this.dryRun);
      if (comparable) return hash === entry.hash ? undefined : "the content of its sources changed";
    }
    if (rebuilt !== undefined) return `${echoPath(rebuilt)} ${this.dryRun ? "would be" : "was"} rebuilt`;
    const newer = inputs.find((input) => (this.disk.timeOf(input) ?? Infinity) > time);
    return newer && `${echoPath(newer)} is newer`;
  }

  private hashOf(files: readonly string[]): string {
    const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
    for (const file of files) {
      const full = this.disk.locate(file);
      const stats = fs.statSync(full, { throwIfNoEntry: false });
      hash.update(`${file}\0${stats?.size}\0`);
      if (stats?.isDirectory()) hash.update(fs.readdirSync(full).sort().join("\0"));
      else if (stats) readInPieces(full, (piece) => hash.update(piece));
    }
    return hash.digest("hex");
  }
}

function readInPieces(file: string, take: (piece: Uint8Array) => void): void {
  const buffer = Buffer.allocUnsafe(64 * 1024);
  const descriptor = fs.openSync(file, "r");
  try {
    for (let read = fs.readSync(descriptor, buffer); read > 0; read = fs.readSync(descriptor, buffer)) {
      take(buffer.subarray(0, read));
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

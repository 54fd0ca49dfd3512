import { url } from "../../../support/system/node.js";
import { type CurrentState, type Fingerprint, loadFor, type Subgraphs, type TaskRecord } from "../../engine/index.js";
import { MAGIC } from "../entry/header.js";
import { NotStorable } from "../entry/write.js";
import type { Contents } from "./contents.js";

/** The starts of the names in `Header.reads` that are not entries of a fingerprint. */
const [FILE, PATTERN] = ["file ", "pattern "];
/** The name that a task reads if its outputs hold the path of the checkout. */
export const CHECKOUT = "checkout";

/** What a key needs to know about a task besides its files. The layer that knows commands supplies it. */
export interface KeySource {
  /** Hashes of all that is known before the task runs: its code, arguments, declared variables and shell settings. */
  readonly fingerprint: Fingerprint;
  /** Whether the task's result is the same on every platform. */
  readonly isPortable: boolean;
  /** Returns the present hash for an entry of a fingerprint that only a run can tell is read, or else `undefined`. */
  hashOfRead(entryName: string): string | undefined;
}

/**
 * The keys of one task. The first covers all that is known before a run. The entry there is either a result, or lists
 * names that an earlier run has read. The values of those names then lead to the next key, and so on. So an entry never
 * has to be changed, which some servers do not allow.
 */
export class TaskKeys {
  readonly first: string;
  private readonly inputs: readonly string[];
  private readonly valuesOfRun = new Map<string, string>();

  /** @param subgraphs Must describe files by `contents`. */
  constructor(
    private readonly current: CurrentState,
    private readonly source: KeySource,
    private readonly contents: Contents,
    subgraphs: Subgraphs,
  ) {
    const { task, inputs, depfile } = current;
    const platform = source.isPortable ? [] : [process.platform, process.arch, process.versions.node.split(".")[0]];
    const outputs = [task.declared?.outputs, task.declared?.clean, depfile];
    this.inputs = contents.ofList(inputs);
    const upstream = subgraphs.digestOfNamed(task);
    this.first = keyOf([
      String(MAGIC),
      task.id,
      platform,
      outputs,
      [...source.fingerprint].sort(),
      this.inputs,
      upstream,
    ]);
  }

  /** Returns the key that follows `key`, whose entry lists these names. */
  async after(key: string, names: readonly string[]): Promise<string> {
    await loadFor(splitReads(names).patterns, this.current.files.patterns);
    return keyOf([key, names.map((name) => [name, this.valuesOfRun.get(name) ?? this.presentValueOf(name)])]);
  }

  /** Returns the names of what a run has read beyond the first key. Call it as the run ends, since it fixes their values. */
  readsOf({ inputs, fingerprint, discovered, discoveredPatterns }: TaskRecord): string[] {
    const { valuesOfRun, source, contents } = this;
    if (contents.ofList(inputs).join() !== this.inputs.join())
      throw new NotStorable("its inputs changed after its key was made");
    for (const [name, hash] of fingerprint) if (source.hashOfRead(name) !== undefined) valuesOfRun.set(name, hash);
    for (const stamp of discovered) valuesOfRun.set(FILE + stamp.path, contents.ofFile(stamp));
    for (const pattern of discoveredPatterns)
      valuesOfRun.set(PATTERN + pattern, this.presentValueOf(PATTERN + pattern));
    return [...valuesOfRun.keys()];
  }

  private presentValueOf(name: string): string {
    const { current, contents, source } = this;
    if (name === CHECKOUT) return current.files.disk.folder;
    if (name.startsWith(PATTERN))
      return keyOf(contents.ofList(current.stampDiscovered([], [name.slice(PATTERN.length)])));
    if (!name.startsWith(FILE)) return source.hashOfRead(name) ?? "";
    const stamp = current.files.stamps.ofInput(name.slice(FILE.length), true);
    return stamp ? contents.ofFile(stamp) : "missing";
  }
}

/** Sorts the names in `Header.reads` by their kind. */
export function splitReads(names: readonly string[]) {
  const startingWith = (start: string) =>
    names.flatMap((name) => (name.startsWith(start) ? name.slice(start.length) : []));
  const entries = names.filter((name) => name !== CHECKOUT && !name.startsWith(FILE) && !name.startsWith(PATTERN));
  return { entries, paths: startingWith(FILE), patterns: startingWith(PATTERN) };
}

/** The ways in which a file may hold a folder's path: as it is, with slashes, in JSON, and in a URL. */
export function spellingsOf(folder: string): string[] {
  return [
    folder,
    folder.replaceAll("\\", "/"),
    JSON.stringify(folder).slice(1, -1),
    url().pathToFileURL(folder).pathname,
  ];
}

function keyOf(parts: readonly unknown[]): string {
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(JSON.stringify(parts)).digest("hex");
}

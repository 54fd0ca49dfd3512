import type { Env } from "../../support/system/env.js";
import { fs } from "../../support/system/node.js";
import { quote } from "../../support/text/escape.js";
import { masker } from "../../support/text/mask.js";
import { type FreshnessCheck, type ProjectFiles, Subgraphs, type Task, type TaskRecord } from "../engine/index.js";
import { type Header, MAX_HEADER_BYTES, type Result } from "./entry/header.js";
import type { EntryReader } from "./entry/read.js";
import { NotStorable, TextSearch } from "./entry/write.js";
import { Contents } from "./keys/contents.js";
import { CHECKOUT, type KeySource, spellingsOf, TaskKeys } from "./keys/task-keys.js";
import { Restoration } from "./restoration.js";
import { Scratch } from "./scratch.js";
import { readSettings, SECRET_VARIABLES } from "./settings.js";
import { storableFiles } from "./storable.js";
import { causeOf, Stores } from "./stores/stores.js";

/** How many lists of names may lie between a task's first key and its result. */
const MAX_STEPS = 16;

/** The parts of a run that the cache uses. */
export interface CacheContext {
  readonly files: ProjectFiles;
  readonly host: { readonly env: Env; readonly signal: AbortSignal; readonly aborted: boolean };
  /** Returns the tasks that a task's body has run. */
  ranBy(task: Task): readonly Task[];
  /** Called with the reason why a task's result is not stored. */
  explain(task: Task, reason: string): void;
}

/** One stale task, with its keys. No method throws: a fault is a warning, and the task then runs. */
export interface CachedTask {
  /** Whether a store has a result that fits. It changes nothing. */
  has(): Promise<boolean>;
  /** Unpacks the stored result, if there is one, and has `apply` put it in place. Resolves to `undefined` if that was not done. */
  restore(apply: (restoration: Restoration) => void): Promise<Restoration | undefined>;
  /** @param leftAlone The files in the outputs that the run has not written. */
  store(record: TaskRecord, leftAlone: readonly string[], rest: Omit<Result, "files">): Promise<void>;
}

/** The cache of one run. */
export class OutputCache {
  private readonly scratch: Scratch;
  private readonly stores: Stores;
  private readonly contents: Contents;
  readonly subgraphs: Subgraphs;

  constructor(private readonly run: CacheContext) {
    const { files, host } = run;
    this.scratch = new Scratch(files);
    this.stores = new Stores(
      readSettings(host.env, files.disk.folder, this.warn),
      this.scratch,
      this.warn,
      () => host.signal,
    );
    this.contents = new Contents(files);
    this.subgraphs = new Subgraphs(files, run.ranBy, this.contents);
  }

  /** Returns `undefined` if the task has no key. Call it before the body runs. */
  open(check: FreshnessCheck<Task>, source: KeySource): CachedTask | undefined {
    const { task, current } = check;
    const attempt = <Value>(verb: string, work: () => Promise<Value>) =>
      work().catch((error) => this.report(error, verb, task));
    try {
      const keys = new TaskKeys(current, source, this.contents, this.subgraphs);
      return {
        has: async () => (await attempt("restore", () => this.find(check, keys, undefined))) !== undefined,
        restore: (apply) => attempt("restore", () => this.restore(check, keys, apply)),
        store: (record, leftAlone, rest) =>
          attempt("store", async () => {
            const files = storableFiles(record, current, leftAlone);
            return this.store(task, keys, keys.readsOf(record), { ...rest, files });
          }),
      };
    } catch (error) {
      return this.report(error, "restore", task);
    }
  }

  /** Waits for the uploads, and keeps the local store within its limit. */
  async finish(): Promise<void> {
    await this.stores.finish();
    this.scratch.remove();
  }

  private async restore(check: FreshnessCheck<Task>, keys: TaskKeys, apply: (restoration: Restoration) => void) {
    const staged: string[] = [];
    const newPath = () => staged[staged.push(this.scratch.newPath()) - 1] as string;
    try {
      const restoration = await this.find(check, keys, newPath);
      if (restoration) apply(restoration);
      return restoration;
    } finally {
      // What is left of a failed restore may fill the disk that the body needs.
      for (const path of staged) if (fs.existsSync(path)) this.scratch.remove(path);
    }
  }

  /** @param newPath Returns a path to unpack to. Without it, nothing is unpacked. */
  private async find(check: FreshnessCheck<Task>, keys: TaskKeys, newPath: (() => string) | undefined) {
    const use = async (entry: EntryReader) => {
      const { reads, result } = entry.header;
      if (!result) return reads;
      const restoration = new Restoration(check, result, reads);
      if (newPath) await restoration.unpack(entry, newPath);
      return restoration;
    };
    for (let key = keys.first, step = 0; step < MAX_STEPS; step++) {
      const found = await this.stores.read(key, quote(check.task.name), use, newPath ? "all" : "look");
      if (!found || found instanceof Restoration) return found;
      key = await keys.after(key, found);
    }
    return undefined;
  }

  private async store(task: Task, keys: TaskKeys, reads: readonly string[], result: Result): Promise<void> {
    const { stores } = this;
    const { disk } = this.run.files;
    const lists = await this.listsLeadingTo(task, keys, reads);
    const header: Header = { key: lists.key, reads, result };
    if (Buffer.byteLength(JSON.stringify(header)) > MAX_HEADER_BYTES) throw new NotStorable("it has too many outputs");
    const search = reads.includes(CHECKOUT) ? undefined : new TextSearch(spellingsOf(disk.folder));
    const put = await stores.pack(header, disk, search);
    if (search?.isFound) return this.store(task, keys, [...reads, CHECKOUT], result);
    await put();
    for (const list of lists.headers) await (await stores.pack(list, disk))();
  }

  /** Follows the lists of names that the local store has, and adds one for the names that those lack. */
  private async listsLeadingTo(task: Task, keys: TaskKeys, reads: readonly string[]) {
    const headers: Header[] = [];
    const namesIn = async ({ header }: EntryReader) => (header.result ? undefined : header.reads);
    for (let key = keys.first, unlisted = reads; headers.length < MAX_STEPS; ) {
      const names = (await this.stores.read(key, quote(task.name), namesIn, "local")) ?? unlisted;
      if (!names.length) return { key, headers };
      headers.push({ key, reads: names });
      const listed = new Set(names);
      unlisted = unlisted.filter((name) => !listed.has(name));
      key = await keys.after(key, names);
    }
    throw new NotStorable("what it reads differs too much from run to run");
  }

  private report(error: unknown, verb: string, task: Task): undefined {
    if (error instanceof NotStorable) this.run.explain(task, error.message);
    else this.warn(`cannot ${verb} ${quote(task.name)}: ${causeOf(error)}`);
  }

  private readonly warn = (message: string): void => {
    const { files, host } = this.run;
    if (!host.aborted) files.warn(masker(SECRET_VARIABLES.flatMap((name) => host.env[name] ?? []))(message));
  };
}

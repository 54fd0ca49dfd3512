import { messageOf } from "../../../support/text/escape.js";
import type { Disk } from "../../engine/index.js";
import { BadEntry, type Header } from "../entry/header.js";
import { EntryReader } from "../entry/read.js";
import { type TextSearch, writeEntry } from "../entry/write.js";
import type { Scratch } from "../scratch.js";
import type { StoreSettings } from "../settings.js";
import { LocalStore } from "./local-store.js";
import { SharedStore, StoreFault } from "./shared-store.js";
import type { EntryStore } from "./store.js";

/** The local store in front of the shared one. A fault of either is a warning. */
export class Stores {
  private readonly local: LocalStore;
  private readonly shared: SharedStore | undefined;
  /** Uploads go one after another, while the run goes on. */
  private uploads: Promise<void> = Promise.resolve();

  /** @param getSignal Returns the run's signal. Only a run with a shared store has to listen for signals. */
  constructor(
    private readonly settings: StoreSettings,
    private readonly scratch: Scratch,
    private readonly warn: (message: string) => void,
    getSignal: () => AbortSignal,
  ) {
    const { folder, size, url } = settings;
    this.local = new LocalStore(folder, size);
    this.shared = url === undefined ? undefined : new SharedStore(url, settings, scratch.newPath, getSignal());
  }

  /**
   * Calls `use` with the first sound entry for a key. An entry from the shared store is then kept in the local one.
   *
   * @param subject Names the task in warnings.
   */
  async read<Value>(key: string, subject: string, use: (entry: EntryReader) => Promise<Value>, reach: Reach) {
    const { local, shared, settings, scratch } = this;
    for (const store of shared && reach !== "local" ? [local, shared] : [local]) {
      const file = await store.get(key).catch((error) => this.report(error, store));
      if (file === undefined) continue;
      try {
        const value = await EntryReader.with(file, key, settings.secret, use);
        if (store !== local && reach === "all") await local.put(key, file).catch((error) => this.report(error, local));
        return value;
      } catch (error) {
        if (!(error instanceof BadEntry)) throw error;
        this.warn(`the entry for ${subject} in ${store.name} ${error.message}, so it is not used`);
        if (store === local && reach !== "look") local.remove(key);
      } finally {
        if (store !== local) scratch.remove(file);
      }
    }
    return undefined;
  }

  /** Writes an entry to a temporary file, and returns a function that stores it. */
  async pack(header: Header, disk: Disk, search?: TextSearch): Promise<() => Promise<void>> {
    const { local, shared, scratch } = this;
    const file = scratch.newPath();
    await writeEntry(file, header, disk, this.settings.secret, search).catch((error) => {
      scratch.remove(file);
      throw error;
    });
    return async () => {
      await local.put(header.key, file).catch((error) => this.report(error, local));
      this.uploads = this.uploads.then(async () => {
        await shared?.put(header.key, file).catch((error) => this.report(error, shared));
        scratch.remove(file);
      });
    };
  }

  async finish(): Promise<void> {
    await this.uploads;
    this.local.trim();
  }

  private report(error: unknown, store: EntryStore): undefined {
    this.warn(error instanceof StoreFault ? error.message : `cannot use ${store.name}: ${causeOf(error)}`);
  }
}

/** Which stores to read: `"local"` alone, `"all"`, or all of them without changing any (`"look"`). */
export type Reach = "local" | "all" | "look";

/** Returns the first line of an error's message, without the paths of a system error, which differ each time. */
export function causeOf(error: unknown): string {
  return messageOf(error).split(/\n|, \w+(?: '|$)/)[0] as string;
}

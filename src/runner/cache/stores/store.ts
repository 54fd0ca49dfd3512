/** A place that keeps entries. An entry is one file, and a store knows nothing of what is in it. */
export interface EntryStore {
  /** What messages call the store. */
  readonly name: string;
  /** Resolves to the path of a file that holds the entry, or to `undefined` if the store has none. */
  get(key: string): Promise<string | undefined>;
  /** Stores a copy of a file. */
  put(key: string, file: string): Promise<void>;
}

import type { AsyncLocalStorage } from "node:async_hooks";
import type { Context } from "../dispatch/context.js";
import { type Job, StagedFiles } from "./files.js";
import type { Author, Stage } from "./stage.js";
import type { FileResult, Files } from "./types.js";

const CURRENT = Symbol.for("thrud.generate.batch");

/** A `FileGenerator`, as a run sees it. */
export interface Generator extends Author {
  readonly context: Context;
  readonly dryRun: boolean;
  written: readonly string[];
  generate(files: Files): void | Promise<void>;
}

/** The files of one generator, and of those that it invokes. They are written together or not at all. */
export class Batch {
  isOpen = true;
  /** Resolves once the files are written, and to `undefined` if they never will be. */
  readonly outcome: Promise<readonly FileResult[] | undefined>;
  end!: (results: readonly FileResult[] | undefined) => void;
  /** The hooks of invoked generators. */
  readonly endings: Promise<unknown>[] = [];
  private readonly stagings: Promise<void>[] = [];

  constructor(
    readonly stage: Stage,
    readonly outermost: Generator,
  ) {
    this.outcome = new Promise((resolve) => {
      this.end = resolve;
    });
  }

  /** The batch whose `generate` is running, whichever copy of thrud made it. */
  static current(): Batch | undefined {
    const batch = storage().getStore();
    return batch?.isOpen ? batch : undefined;
  }

  /** Calls a generator's `generate`. */
  add(generator: Generator): Promise<void> {
    const { force, skip, revoke } = generator;
    const job: Job = {
      stage: this.stage,
      author: { force, skip, revoke },
      revoking: this.outermost.revoke,
      isOpen: true,
    };
    const staging = storage().run(this, async () => {
      try {
        await generator.generate(new StagedFiles(job));
      } finally {
        job.isOpen = false;
      }
    });
    this.stagings.push(staging);
    return staging;
  }

  /** Fails if any `generate` did, even one whose caller caught the error: half of its files would be no use. */
  async fill(): Promise<void> {
    try {
      await this.add(this.outermost);
      for (const staging of this.stagings) await staging;
    } finally {
      this.isOpen = false;
    }
  }
}

function storage(): AsyncLocalStorage<Batch> {
  const shared = globalThis as { [CURRENT]?: AsyncLocalStorage<Batch> };
  shared[CURRENT] ??= new (process.getBuiltinModule("node:async_hooks").AsyncLocalStorage)();
  return shared[CURRENT];
}

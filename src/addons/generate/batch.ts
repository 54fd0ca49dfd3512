import type { Context } from "../../core/dispatch/context.js";
import { type Invocation, invocationOf } from "../../core/dispatch/invocation.js";
import { callMethod } from "../../core/model/declared/declarations.js";
import { type GeneratorCall, StagedFiles } from "./files.js";
import type { Author, Stage } from "./stage.js";
import type { Files } from "./types.js";

const BATCH = Symbol.for("thrud.generate.batch");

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
  private readonly invoked: Generator[] = [];
  private readonly stagings: Promise<void>[] = [];

  constructor(
    readonly stage: Stage,
    readonly outermost: Generator,
  ) {
    Reflect.set(invocationOf(outermost.context), BATCH, this);
  }

  /** That of the nearest generator among the callers, whichever copy of thrud made it. */
  static above({ caller }: Invocation): Batch | undefined {
    return caller && (Reflect.get(caller, BATCH) ?? Batch.above(caller));
  }

  /** Stages the files of an invoked generator. Its `@after` hooks need those on the disk, so they wait for `close`. */
  async join(generator: Generator): Promise<void> {
    await this.add(generator);
    invocationOf(generator.context).call.postponed = [];
    this.invoked.push(generator);
  }

  /** Runs the hooks that have waited, and gives the errors that they threw. */
  async close(written: readonly string[]): Promise<unknown[]> {
    const errors: unknown[] = [];
    for (const generator of this.invoked) {
      generator.written = written;
      const { host, path, call: state } = invocationOf(generator.context);
      for (const { instance, member } of state.postponed ?? []) {
        try {
          await host.hold(callMethod(instance, member), path);
        } catch (error) {
          errors.push(error);
        }
      }
    }
    return errors;
  }

  private add(generator: Generator): Promise<void> {
    const { force, skip, revoke } = generator;
    const job: GeneratorCall = {
      stage: this.stage,
      author: { force, skip, revoke },
      revoking: this.outermost.revoke,
      isOpen: true,
    };
    const staging = (async () => {
      try {
        await generator.generate(new StagedFiles(job));
      } finally {
        job.isOpen = false;
      }
    })();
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

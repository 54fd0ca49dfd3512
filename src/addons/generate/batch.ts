import type { Context } from "../../core/dispatch/context.js";
import type { Invocation } from "../../core/dispatch/invocation.js";
import { invocationOf } from "../../core/dispatch/invocation-of.js";
import { callMethod } from "../../core/model/declared/declarations.js";
import { Authors } from "./authors.js";
import { StagedFiles } from "./files.js";
import type { GeneratorOptions, Stage } from "./stage.js";
import { type GeneratorCall, Staging } from "./staging.js";
import type { Files } from "./types.js";

const BATCH = Symbol.for("thrud.generate.batch");

/** The members of a `FileGenerator` that a run uses. */
export interface Generator extends GeneratorOptions {
  readonly context: Context;
  readonly dryRun: boolean;
  written: readonly string[];
  generate(files: Files): void | Promise<void>;
}

/** The files of one generator and of the generators that it invokes. They are written together or not at all. */
export class Batch {
  isOpen = true;
  private readonly authors: Authors;
  private readonly invoked: Generator[] = [];
  private readonly stagings: Promise<void>[] = [];

  constructor(
    readonly stage: Stage,
    readonly outermost: Generator,
  ) {
    this.authors = new Authors(stage);
    Reflect.set(invocationOf(outermost.context), BATCH, this);
  }

  /** Returns the batch of the nearest calling generator. Another copy of thrud may have made that batch. */
  static above({ caller }: Invocation): Batch | undefined {
    return caller && (Reflect.get(caller, BATCH) ?? Batch.above(caller));
  }

  /**
   * Stages the files of an invoked generator. Its `@after` hooks need the files on disk, so the hooks wait for `close`.
   */
  async join(generator: Generator): Promise<void> {
    await this.runGenerate(generator);
    invocationOf(generator.context).call.postponed = [];
    this.invoked.push(generator);
  }

  /** Runs the postponed `@after` hooks, and returns the errors that they threw. */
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

  private runGenerate(generator: Generator): Promise<void> {
    const { force, skip, revoke } = generator;
    const generatorCall: GeneratorCall = {
      stage: this.stage,
      authors: this.authors,
      invocation: invocationOf(generator.context),
      options: { force, skip, revoke },
      revoking: this.outermost.revoke,
      isOpen: true,
    };
    const staging = (async () => {
      try {
        await generator.generate(new StagedFiles(new Staging(generatorCall)));
      } finally {
        generatorCall.isOpen = false;
      }
    })();
    this.stagings.push(staging);
    return staging;
  }

  /**
   * Runs the outermost `generate`. Rejects if any generator failed, even if its caller caught the error, because half
   * of a generator's files would be of no use.
   */
  async fill(): Promise<void> {
    try {
      await this.runGenerate(this.outermost);
      for (const staging of this.stagings) await staging;
    } finally {
      this.isOpen = false;
    }
  }
}

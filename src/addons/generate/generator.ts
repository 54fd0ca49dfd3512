import { Command } from "../../index.js";
import { dryRun, force, revoke, skip } from "./options.js";
import type { FileResult, Files } from "./types.js";

/**
 * A command that writes files. `generate` stages them, then conflicts are resolved, and only then is anything written.
 *
 * @example
 * class Readme extends FileGenerator {
 *   generate(files: Files) { files.create("README.md", "# Hello\n"); }
 * }
 */
export abstract class FileGenerator<Parent = unknown> extends Command<Parent> {
  /** `--force`: a file that has other content is replaced without asking. */
  @force force = false;
  /** `--skip`: a file that has other content is kept without asking. */
  @skip skip = false;
  /** `--dry-run`: the status lines are printed, and nothing is written. */
  @dryRun dryRun = false;
  /** `--revoke`: what `generate` would add is taken out. */
  @revoke revoke = false;

  /**
   * The paths that this run created or changed, for use in `@after` hooks. The hooks also run after a failure or a dry
   * run, and the list is then empty.
   */
  written: readonly string[] = [];

  /**
   * Describes the files by calling the methods of `files`. `--revoke` calls it too, so it should have no other effect.
   * To call `move`, declare the parameter as `GeneratorFiles`.
   */
  abstract generate(files: Files): void | Promise<void>;

  /** Resolves to what was done to each file. */
  async run(): Promise<FileResult[]> {
    this.written = [];
    return (await import("./run.js")).runGenerator(this);
  }
}

import { Command, option } from "../../index.js";
import type { FileResult, Files } from "./types.js";

const GROUP = { group: "Generator options" };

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
  @option("--force", { ...GROUP, desc: "Replace files that have other content", conflicts: ["skip"] }) force = false;
  /** `--skip`: a file that has other content is kept without asking. */
  @option("--skip", { ...GROUP, desc: "Keep files that have other content" }) skip = false;
  /** `--dry-run`: the status lines are printed, and nothing is written. */
  @option("--dry-run", { ...GROUP, desc: "Say what would be done, and write nothing", shared: true }) dryRun = false;
  /** `--revoke`: what `generate` would add is taken out. */
  @option("--revoke", { ...GROUP, desc: "Take out what was generated" }) revoke = false;

  /**
   * The paths that this run created or changed, for use in `@after` hooks. The hooks also run after a failure or a dry
   * run, and the list is then empty.
   */
  written: readonly string[] = [];

  /**
   * Describes the files by calling the methods of `files`. `--revoke` calls it too, so it should have no other effect.
   */
  abstract generate(files: Files): void | Promise<void>;

  /** Resolves to what was done to each file. */
  async run(): Promise<FileResult[]> {
    this.written = [];
    return (await import("./run.js")).runGenerator(this);
  }
}

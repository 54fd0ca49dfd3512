import { Command, option } from "../../index.js";
import type { FileResult, Files } from "./types.js";

const GROUP = { group: "Generator options" };

/**
 * A command that writes files. `generate` stages them, then conflicts are settled, and only then is anything written.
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
   * The paths that this run created or changed, for `@after` hooks. Those run after a failure or a dry run too, when it
   * is empty.
   */
  written: readonly string[] = [];

  /** Says what the files should be. `--revoke` calls it too, so it should do nothing else. */
  abstract generate(files: Files): void | Promise<void>;

  /** Resolves to what was done to each file. */
  async run(): Promise<FileResult[]> {
    this.written = [];
    return (await import("./run.js")).runGenerator(this);
  }
}

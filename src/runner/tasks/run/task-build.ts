import type { Invocation } from "../../../core/dispatch/invocation.js";
import { CommandError } from "../../../core/errors/index.js";
import { path } from "../../../support/system/node.js";
import type { Restoration } from "../../cache/index.js";
import {
  type BodyReport,
  type Fingerprint,
  type FreshnessCheck,
  fromFolder,
  type RecordedBuild,
} from "../../engine/index.js";
import type { Build } from "../api/types.js";
import { type Fingerprinter, optionEntryName } from "../fingerprint/fingerprinter.js";
import { OptionReads } from "../fingerprint/option-reads.js";
import { isDiscoveredVariableEntry } from "../fingerprint/variables.js";
import type { PlannedTask } from "../plan/task.js";

/** What the executor knows about a body that has ended. */
export interface BodyEnd {
  /** The tasks that the body has invoked or executed, and every task that they need or have run in turn. */
  readonly invoked: readonly PlannedTask[];
  /** Whether a shell line failed after the body had returned. */
  readonly hasLateFailure: boolean;
}

/** The build of a task that has a record. It tracks what the body reads, and stores how the body ended. */
export class TaskBuild {
  private reads: OptionReads | undefined;
  /** Whether the run had been interrupted already, so that this task is part of the clean-up. */
  private readonly isCleanUp: boolean;
  /** The hashes of the task's options, from before the body could change them. */
  private readonly values: Fingerprint;

  constructor(
    private readonly build: RecordedBuild,
    private readonly check: FreshnessCheck<PlannedTask>,
    private readonly invocation: Invocation,
    private readonly fingerprinter: Fingerprinter,
  ) {
    this.values = fingerprinter.valuesOf(invocation);
    this.isCleanUp = invocation.host.aborted;
  }

  /** Prepares for the body, and returns the arguments to call it with. */
  begin(): unknown[] {
    const { task, current } = this.check;
    this.build.makeFolders();
    const args = this.invocation.arguments();
    const folder = task.target?.trait.folder;
    const uses: Build["uses"] = (...paths) => this.build.use(pathsOf(paths).map((file) => fromFolder(file, folder)));
    const forBody = (file: string) => seenFrom(folder, file);
    const buildArgs = task.target
      ? [{ target: forBody(task.target.path), sources: current.sources.map(forBody), uses }]
      : [];
    this.reads = new OptionReads(this.invocation, args.at(-1));
    return [...buildArgs, ...args];
  }

  /** Throws if the body returned without doing its work. */
  verify(): void {
    const { host } = this.invocation;
    this.reads?.end();
    // A body that returns early because it was told to stop has not built its target.
    if (host.aborted && !this.isCleanUp) throw host.signal.reason;
    this.build.verify(this.invocation.task.hadNoScript);
  }

  /** Puts a result from the cache in place, and stores the record that its run would have left. */
  restore(restoration: Restoration): void {
    const { entries, paths, patterns } = restoration.reads;
    const hashOf = (name: string) => this.fingerprinter.hashOfRead(name, this.check.task) ?? "";
    const declared = [...this.check.current.fingerprint].filter(
      ([name]) => this.fingerprinter.hashOfRead(name, this.check.task) === undefined,
    );
    const fingerprint = new Map([...declared, ...entries.map((name) => [name, hashOf(name)] as const)]);
    const report = { fingerprint, invoked: [], isSuccessful: true };
    try {
      restoration.apply();
      this.build.use(paths, patterns);
      this.build.verify(restoration.wasIdle);
    } catch (error) {
      this.build.fail(report);
      throw error;
    }
    this.build.finish(report);
  }

  /** Once the build has ended, the files in the outputs that it has not written. */
  get leftAlone(): readonly string[] {
    return this.build.leftAlone;
  }

  finish(end: BodyEnd): void {
    this.build.finish(this.reportOf(end));
  }

  fail(end: BodyEnd): void {
    this.reads?.end();
    this.build.fail(this.reportOf(end));
  }

  private reportOf({ invoked, hasLateFailure }: BodyEnd): BodyReport {
    const read = new Set([...(this.reads?.slots ?? [])].map(optionEntryName));
    // All options count if the body invoked tasks, since options flow down to invoked tasks.
    const countsOption = (name: string) => invoked.length > 0 || read.has(name);
    const discovered = this.fingerprinter.discoveredVariables(this.build.depfileVariables, invoked);
    const counts = ([name]: [string, string]) =>
      name.startsWith("option ") ? countsOption(name) : !isDiscoveredVariableEntry(name) || discovered.has(name);
    // Wrappers of linters and test runners often report a failure only by setting the exit code.
    const hasSetExitCode = this.invocation.host.ownsProcess && Boolean(process.exitCode) && !this.isCleanUp;
    // The hashes from before the body win, because the body may have set a variable itself.
    const fingerprint = new Map([...discovered, ...this.check.current.fingerprint, ...this.values].filter(counts));
    return { fingerprint, invoked, isSuccessful: !hasLateFailure && !hasSetExitCode };
  }
}

/** Returns a path as a body that works in `folder` would write it. */
function seenFrom(folder: string | undefined, file: string): string {
  if (folder === undefined || path.isAbsolute(file)) return file;
  return (path.posix.relative(folder, file) || ".") + (file.endsWith("/") ? "/" : "");
}

function pathsOf(values: readonly unknown[]): string[] {
  const paths = values.flat();
  const invalid = paths.findIndex((file) => typeof file !== "string" || !file);
  if (invalid < 0) return paths as string[];
  throw new CommandError(`uses takes paths, and was given ${JSON.stringify(paths[invalid]) ?? String(paths[invalid])}`);
}
